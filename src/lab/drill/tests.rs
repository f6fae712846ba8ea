//! Drills are read, played, judged and cut as the manual says, and the shipped ones hold.

use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::soccer::gamelog::{Frame, GameLogReader};
use crate::team::files::{Files, Team};

fn builtin() -> [Arc<Team>; 2] {
    let team = Arc::new(Team::builtin().unwrap());
    [team.clone(), team]
}

fn edited(edit: impl FnOnce(&mut Files)) -> [Arc<Team>; 2] {
    let [us, them] = builtin();
    let mut files = us.files().clone();
    edit(&mut files);
    [Arc::new(Team::from_files(&files).unwrap()), them]
}

/// `|` stands for a line break.
fn read(text: &str) -> Result<Drill, String> {
    Drill::from_text("a.drill", &text.replace('|', "\n")).map(|(drill, _)| drill).map_err(|error| error.to_string())
}

fn shipped(name: &str) -> Drill {
    let (drill, warnings) = Drill::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("drills").join(name)).unwrap();
    assert_eq!(warnings, []);
    drill
}

fn shipped_names() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("drills").read_dir().unwrap();
    let mut names: Vec<_> = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The report, if an expectation fails.
fn failure(drill: &Drill, teams: &[Arc<Team>; 2]) -> Option<String> {
    let runs = drill.play(teams, 1, 1..drill.runs + 1);
    let report = DrillReport { drill, seed: 1, names: ["us", "them"].map(String::from), runs, rival: None };
    (report.failed_expectations() > 0).then(|| report.to_string())
}

#[test]
fn the_shipped_drills_meet_their_expectations() {
    let drills = shipped_names().into_iter().map(|name| shipped(&name)).filter(|drill| !drill.expectations.is_empty());
    let failures: Vec<_> = drills.filter_map(|drill| failure(&drill, &builtin())).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_shipped_drills_expect_every_skill_that_the_team_has() {
    let expectations = shipped_names().into_iter().flat_map(|name| shipped(&name).expectations);
    // The built-in team gives no orders. `order_tests` has those.
    let mut drilled = vec!["Look_for_Team_mate", "Ordered_Run", "Ordered_Press", "Ordered_Pass", "Ordered_Foul"];
    drilled.extend(expectations.filter_map(|wanted| match wanted.subject {
        Subject::Skill(_, skill) if wanted.is_minimum => Some(skill),
        _ => None,
    }));
    let skills = &crate::team::skills::vocabulary().skills;
    let missing: Vec<_> = skills.iter().map(|skill| skill.name).filter(|name| !drilled.contains(name)).collect();
    assert!(missing.is_empty(), "no drill expects {missing:?}");
}

#[test]
fn a_player_who_is_given_the_skill_looks_for_its_team_mates() {
    let text = include_str!("../../../drills/look-for-team-mate.drill").replace("# our 11 plays", "our 11 plays");
    let curious = edited(|files| {
        let role = files.get_mut("players/centre-forward.adl").unwrap();
        let skill = "* Skills\nLook_for_Team_mate 8\n* Initial Skill\nLook_for_Team_mate\n";
        *role = role.replace("* End_of_File", "") + skill;
    });
    assert_eq!(failure(&read(&text).unwrap(), &curious), None);
    assert!(failure(&read(&text).unwrap(), &builtin()).unwrap().contains("FAILED  a.drill:"));
}

#[test]
fn the_papers_goalie_catches_a_long_shot() {
    let papers = edited(|files| {
        files.insert("players/goalie.adl".into(), include_str!("../../../tests/fixtures/goalie/goalie.adl").into());
        let rules = include_str!("../../../tests/fixtures/goalie/goalie.heuristics");
        files.insert("heuristics/goalie.heuristics".into(), rules.into());
    });
    let drill = "* Ball|at -22 0 velocity -2.6 -0.4..0.4|* Our players|1|* Expectations|runs 10|caught at least 90%";
    assert_eq!(failure(&read(drill).unwrap(), &papers), None);
}

#[test]
fn every_ending_is_told_apart() {
    let idle = "* Their players|5 at -50 -33";
    for (text, outcome) in [
        (format!("* Ball|at 50 0 velocity 2 0|{idle}"), "goal"),
        (format!("* Ball|at -50 5 velocity -2 0|{idle}"), "conceded"),
        (format!("* Ball|at 50 20 velocity 2 0|{idle}"), "ball_out"),
        (format!("* Ball|at 0 32 velocity 0 2|{idle}"), "ball_out"),
        (format!("* Ball|at 40 30|{idle}|* Endings|cycles 7"), "time_up"),
        (format!("* Situation|time 2995|* Ball|at 40 30|{idle}"), "time_up"),
        (format!("* Ball|at 40 30|{idle}|* Server options|drop_ball_time=5"), "drop_ball"),
        (format!("* Situation|mirror|* Ball|at 0 0 velocity 1 1|{idle}|* Endings|wing: ball in 0..20 8..34"), "wing"),
        (
            "* Situation|mirror|* Ball|at 0 20|* Our players|10 at -9 20|* Endings|near: our 10 in -5..0 9..30".into(),
            "near",
        ),
        ("* Ball|at 30 0 velocity 2 0|* Their players|1".into(), "caught"),
        ("* Ball|at 0 0|* Their players|9 at 3 0|* Endings|ball_lost, ball_won".into(), "ball_lost"),
        ("* Ball|at 0 0|* Our players|9 at -3 0|* Endings|ball_lost, ball_won".into(), "ball_won"),
        (
            "* Ball|at 44 5|* Our players|9 at 43.3 5|* Their players|1 at 51 -6|* Endings|shot shot_against ball_won"
                .into(),
            "shot",
        ),
        (
            "* Ball|at -44 5|* Their players|9 at -43.3 5|* Our players|1 at -51 -6|* Endings|shot shot_against".into(),
            "shot_against",
        ),
    ] {
        let drill = read(&text).unwrap();
        let runs = drill.play(&builtin(), 1, 0..6);
        assert!(runs.iter().all(|run| drill.outcome(run) == outcome), "{text}: {runs:?}");
    }
}

#[test]
fn an_offence_ends_a_run_under_its_own_name() {
    let drill = read("* Ball|at 0 0|* Our players|9").unwrap();
    let (game, mirroring) = drill.set_up(&builtin(), 1, 1);
    for (mode, outcome) in [
        (PlayMode::Offside(US), "offside"),
        (PlayMode::FreeKickFault(US), "foul"),
        (PlayMode::BackPass(US), "foul"),
        (PlayMode::FoulCharge(THEM), "fouled"),
    ] {
        let call = (Default::default(), crate::server::Event::Call(crate::soccer::protocol::Call::Mode(mode)));
        let ending = judge::Judge::new(&drill, mirroring, game.stadium()).ending(game.stadium(), &[call]);
        assert_eq!(drill.endings[ending.unwrap()].name, outcome);
    }
}

#[test]
fn a_seed_fixes_the_runs_and_a_replay_is_the_same_run() {
    let (drill, teams, folder) = (shipped("one-on-one.drill"), builtin(), tempfile::tempdir().unwrap());
    let play = |seed, numbers| drill.play(&teams, seed, numbers);
    let runs = play(5, 0..12);
    assert!(runs[4..] == play(5, 4..12) && runs != play(6, 0..12));
    assert_eq!(drill.record(&teams, 5, 7, Some(&folder.path().join("run"))), runs[7]);
}

#[test]
fn players_begin_knowing_the_ball_unless_they_are_unaware() {
    let drill = "* Ball|at 10 5 velocity 1 0|* Our players|7 at 0 0|8 at 0 9 facing 180 unaware|9 at 20 5 facing 0";
    let (mut game, _) = read(drill).unwrap().set_up(&builtin(), 1, 1);
    game.step();
    let error =
        |number| game.agent(US, number).unwrap().believed_ball().map(|ball| ball.distance(Vector::new(10.0, 5.0)));
    assert!(error(7).unwrap() < 1.0 && error(9).unwrap() < 2.0 && error(8).is_none(), "{:?}", [7, 8, 9].map(error));
}

#[test]
fn a_scene_has_the_score_the_time_the_stamina_and_the_types_of_a_match() {
    let drill = "* Situation|score 1 3|time 5000|* Ball|at 0 0|* Our players|9 stamina 25%|rest|* Their players|rest";
    let (game, _) = read(drill).unwrap().set_up(&builtin(), 1, 1);
    let frame = game.stadium().frame();
    assert_eq!((frame.scores.map(|score| score.goals), frame.moment.time), ([1, 3], 5000));
    assert_eq!([frame.players[8].stamina, frame.players[9].stamina], [2000.0, 8000.0]);
    let types: std::collections::BTreeSet<_> = frame.players[..11].iter().map(|player| player.type_id).collect();
    assert!(types.len() == 11 && types.last() > Some(&10), "the coach has not picked {types:?}");
}

#[test]
fn players_with_no_place_stand_in_their_formation() {
    let drill =
        read("* Ball|at -10 15|* Our players|rest|* Their players|9 by_ball 0.7 0|2 at 50 0|3 at 50 5").unwrap();
    let (teams, ball) = (builtin(), Vector::new(-10.0, 15.0));
    let places = drill.set_up(&teams, 1, 1).0.stadium().frame().players.map(|player| player.position);
    let formation = teams[0].role(2).formation(crate::team::files::FormationSlot::Defence).unwrap().positions(ball);
    assert!((1..5).all(|slot| places[slot].distance(formation[slot]) < 1e-6), "{places:?} for {formation:?}");
}

#[test]
fn a_run_counts_each_side_s_passes_and_the_cycles_to_its_first_kick() {
    let drill =
        read("* Situation|mode kick_in them|* Ball|at 0 34|* Their players|rest|* Our players|1|* Endings|cycles 60");
    let folder = tempfile::tempdir().unwrap();
    let run = drill.unwrap().record(&builtin(), 1, 1, Some(&folder.path().join("run")));
    let events = crate::soccer::gamelog::Statistics::of_log(&folder.path().join("run.rcg")).unwrap().events;
    // The first pass is the kick-in, which is taken in the cycle before it shows.
    assert_eq!(run.first_kick_cycles, [None, Some(events[0].moment.time + 1 - 1000)]);
    assert!(run.passes[0] == 0 && (1..=run.passes[1]).contains(&run.passes_completed[1]), "{run:?}");
}

fn first_frame(log: &Path) -> Frame {
    GameLogReader::open(log).unwrap().next_frame().unwrap().unwrap().clone()
}

#[test]
fn a_cut_drill_starts_as_the_log_was_for_either_side() {
    let (folder, teams) = (tempfile::tempdir().unwrap(), builtin());
    let log = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/replay/rcssserver-19.rcg.gz");
    let head = std::io::read_to_string(flate2::read::GzDecoder::new(std::fs::File::open(&log).unwrap())).unwrap();
    let mut reader = GameLogReader::open(&log).unwrap();
    while let Some(frame) = reader.next_frame().unwrap() {
        let time = frame.moment.time;
        if frame.moment.stoppage > 0 || ![1, 100, 180, 393].contains(&time) {
            continue;
        }
        for (us, side) in [("A", US), ("right", THEM)] {
            let drill = read(&cut(&log, CutPoint::Cycle(time), Some(us)).unwrap()).unwrap();
            let (scene, _) = drill.draw_scene(&teams, &Default::default(), &mut rand::SeedableRng::seed_from_u64(1));
            let turned = |other: Side| if side == US { other } else { other.other() };
            let taker = frame.mode.restart_taker().or(frame.mode.offender().map(Side::other));
            assert_eq!((scene.situation.time, scene.situation.mode.restart_taker()), (time, taker.map(turned)));
            assert!(scene.situation.ball_position.distance(frame.ball * side.sign()) < 0.01);
            assert_eq!((scene.situation.players.len(), scene.types.len(), drill.types.len()), (22, 22, 18));
            let (game, _) = drill.set_up(&teams, 1, 1);
            for player in &game.stadium().players {
                let logged = frame.players[Frame::index(turned(player.side), player.number).unwrap()];
                let line = head.lines().find(|line| line.starts_with(&format!("(player_type (id {})", logged.type_id)));
                assert!(line.unwrap().contains(&format!("(player_decay {})", player.kind.player_decay)));
            }
            for (team, number, motion) in scene.situation.players {
                let logged = frame.players[Frame::index(turned(team), number).unwrap()];
                let facing =
                    Vector::polar(side.sign(), crate::soccer::geometry::Angle::from_degrees(logged.body_degrees));
                assert!(motion.pose.position.distance(logged.position * side.sign()) < 0.01);
                assert!(Vector::polar(1.0, motion.pose.heading).distance(facing) < 0.02);
            }
        }
    }
    let message = |point| cut(&log, point, None).unwrap_err().to_string();
    assert!(message(CutPoint::Cycle(999)).ends_with("it runs from 1 to 400"));
    assert!(message(CutPoint::Cycle(400)).contains("the match is over"));
    assert!(message(CutPoint::BeforeGoal(1)).contains("has no goal 1"));

    // Every start that a file can have survives being played, logged and cut again.
    for (word, _) in Start::SIDED {
        let ball = if word.contains("free") || word == "kick_in" { "* Ball|at 10 34" } else { "" };
        let drill = read(&format!(
            "* Situation|mode {word} them|{ball}|* Our players|rest|* Their players|rest|* Endings|cycles 1"
        ));
        let (drill, log) = (drill.unwrap(), folder.path().join(word).with_extension("rcg"));
        drill.record(&teams, 1, 1, Some(&folder.path().join(word)));
        let again = read(&cut(&log, CutPoint::Cycle(first_frame(&log).moment.time), None).unwrap()).unwrap();
        assert_eq!(again.start, drill.start);
    }
}

#[test]
fn a_mistake_gets_its_line_its_cause_and_the_nearest_name() {
    for (text, message) in [
        (
            "* Situation|mode corner_kik us",
            "a.drill:2: error: expected a play mode, found `corner_kik`; did you mean `corner_kick`?",
        ),
        ("* Situation|mode free_kick", "a.drill:2: error: `us` or `them` is missing"),
        ("* Situation|mirorr yes", "did you mean `mirror`?"),
        ("* Situation|time 1,000", "could be one number or several"),
        ("* Situation|time 6000", "a.drill:2: error: the match is over at cycle 6000"),
        ("* Situation|wait 5", "a.drill:2: error: only a kick-in"),
        ("* Situation|lost_messages 30", "from 0% to 100%, not 30"),
        ("* Situation|mode kick_in them", "the team that has the ball has no players"),
        ("* Situation|mode kick_in us|* Ball|velocity 1 0", "a.drill:4: error: the ball lies still"),
        ("* Our players|7 at 90 0", "the x of a place is from -57.5 to 57.5, not 90"),
        ("* Our players|7 at 0 0 facin 9", "did you mean `facing`?"),
        ("* Our players|7 30 0", "a place comes after `at`"),
        ("* Our players|9", "player 9 is already placed on line 2"),
        ("* Our players|7 type 18", "a.drill:2: error: there is no type 18; the last is 17"),
        ("* Player types|0|2", "a.drill:3: error: types are numbered in order"),
        ("* Player types|0 player_decy 0.5", "did you mean `player_decay`?"),
        ("* Player types|0 player_decay 1", "no player can be of this type"),
        ("* Endings|bal_lost", "did you mean `ball_lost`?"),
        ("* Endings|goal: ball in 0..1 0..1", "the name `goal` is taken"),
        ("* Endings|spot: ball in 0 0..1", "needs a range"),
        ("* Endings|cycles 0", "from 1 to 6000"),
        ("* Expectations|gaol at least 5%", "did you mean `goal`?"),
        ("* Expectations|shot at least 5%", "list it under `* Endings`"),
        ("* Expectations|our 9 plays Kik_Goal in at least 5%", "did you mean `Kick_Goal`?"),
        ("* Expectations|our 3 plays Pass in at least 5%", "this player takes no part"),
        ("* Server options|ball_rnd=0", "did you mean `ball_rand`?"),
        ("* Format version|2", "update abc2"),
    ] {
        let error = read(&format!("{text}|* Ball|at 0 0|* Our players|9")).unwrap_err();
        assert!(error.starts_with("found 1 error") && error.contains(message), "{error}");
    }
    assert!(read("").unwrap_err().contains("nobody takes part"));
    assert!(read("* Our players|9").unwrap_err().contains("the ball has no place"));
}

const VERSION_1: &str = include_str!("../../../tests/fixtures/drill-1/everything.drill");

#[test]
fn format_version_1_keeps_its_meaning() {
    let drill = read(VERSION_1).unwrap();
    assert_eq!((drill.start.to_string().as_str(), drill.goals, drill.time), ("free_kick us", [1, 2], 4500));
    assert_eq!((drill.wait_cycles, drill.cycles, drill.runs, drill.lost_message_share), (3, 8, 2, 0.3));
    assert_eq!(drill.outcomes().skip(9).collect::<Vec<_>>(), ["ball_lost", "shot", "box", "overlap"]);
    assert_eq!(drill.squads.map(|squad| squad.iter().flatten().count()), [11, 3]);
    let bounds: Vec<_> = drill.expectations.iter().map(|wanted| (wanted.is_minimum, wanted.share)).collect();
    assert_eq!((bounds, drill.successes), (vec![(true, 0.25), (false, 0.5), (true, 0.1)], vec![0, 11]));
}

#[test]
fn fuzz_drills_and_play_some() {
    let (teams, mut accepted) = (builtin(), 0);
    let samples = [
        VERSION_1,
        include_str!("../../../drills/our-penalty.drill"),
        include_str!("../../../drills/goalie-distributes.drill"),
    ];
    crate::fuzzing::fuzz_text(&samples, |text| {
        let Ok((drill, _)) = Drill::from_text("a.drill", text) else { return };
        accepted += 1;
        if accepted % 8 == 0 {
            Drill { cycles: 2, wait_cycles: drill.wait_cycles.min(1), ..drill }.play(&teams, 1, 0..1);
        }
    });
    assert!(accepted > 0);
}
