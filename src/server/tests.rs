//! The rules, each from a situation with players who follow a script.

use super::*;
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::{Leg, Motion};
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::PlayMode::*;
use crate::soccer::protocol::Side::{Left, Right};
use crate::soccer::protocol::{Attention, BodyCommand, Call, Card, Commands, Message, PlayMode, Side, Speaker};

/// Gives the commands in `script`, one a cycle, and keeps all that it is told.
#[derive(Default)]
pub(super) struct Scripted {
    script: std::collections::VecDeque<Commands>,
    heard: Vec<Message>,
}

impl PlayerAgent for Scripted {
    fn receive(&mut self, message: &Message) {
        self.heard.push(message.clone());
    }

    fn decide(&mut self) -> Commands {
        self.script.pop_front().unwrap_or_default()
    }
}

/// A match for clients alone.
pub(super) type Host = Match<Scripted>;

/// Runs at the ball and boots it onward.
#[derive(Default)]
pub(super) struct Chaser {
    ball: Option<(f64, f64)>,
}

impl PlayerAgent for Chaser {
    fn receive(&mut self, message: &Message) {
        if let Message::See(sight) = message {
            self.ball = sight.ball.map(|ball| (ball.distance, ball.degrees));
        }
    }

    fn decide(&mut self) -> Commands {
        let body = match self.ball {
            Some((..1.0, _)) => KICK,
            Some((..1.6, -20.0..20.0)) => BodyCommand::Tackle { direction: Angle::ZERO, foul: true },
            Some((_, -15.0..15.0)) => DASH,
            Some((_, moment)) => BodyCommand::Turn { moment },
            None => BodyCommand::Turn { moment: 55.0 },
        };
        Commands { body: Some(body), view: Some(ViewWidth::Narrow), say: Some("mine".into()), ..Commands::default() }
    }
}

pub(super) fn new_match<P: PlayerAgent + Default>(options: &[&str], seed: u64) -> Match<P> {
    let settings = Settings::with(options.iter().map(|option| format!("server::{option}"))).unwrap();
    let lineup =
        |name: &str| Lineup { name: name.into(), players: (0..11).map(|_| P::default()).collect(), coach: None };
    Match::new(&settings, seed, ["Home", "Away"].map(lineup))
}

const KICK: BodyCommand = BodyCommand::Kick { power: 100.0, direction: Angle::ZERO };
const TAP: BodyCommand = BodyCommand::Kick { power: 10.0, direction: Angle::ZERO };
const DASH: BodyCommand = BodyCommand::Dash(Leg { power: 100.0, direction: Angle::ZERO });
const CATCH: BodyCommand = BodyCommand::Catch { direction: Angle::ZERO };
const FOUL: BodyCommand = BodyCommand::Tackle { direction: Angle::ZERO, foul: true };
const WAIT: BodyCommand = BodyCommand::Turn { moment: 0.0 };

/// Side, number, position, heading in degrees, and script.
type Part<'a> = (Side, u8, (f64, f64), f64, &'a [BodyCommand]);

fn standing(position: Vector, heading: Angle) -> Motion {
    Motion { pose: Pose { position, heading }, ..Motion::default() }
}

/// A match without noise, from a ball at rest.
fn scene(options: &[&str], mode: PlayMode, ball: (f64, f64), parts: &[Part]) -> Match<Scripted> {
    let mut game = new_match::<Scripted>(&[&["player_rand=0", "ball_rand=0", "kick_rand=0"], options].concat(), 1);
    let mut situation = Snapshot { mode, ball_position: Vector::new(ball.0, ball.1), ..Snapshot::default() };
    for &(side, number, (x, y), degrees, script) in parts {
        situation.players.push((side, number, standing(Vector::new(x, y), Angle::from_degrees(degrees))));
        game.agent_mut(side, number).unwrap().script =
            script.iter().map(|body| Commands { body: Some(*body), ..Commands::default() }).collect();
    }
    game.start_from(&situation);
    game.step();
    game
}

/// The calls of the next `cycles`, each with the cycle in which it came.
fn calls<P: PlayerAgent>(game: &mut Match<P>, cycles: u32) -> String {
    let mut words = Vec::new();
    for cycle in 1..=cycles {
        let goes_on = game.step();
        words.extend(game.events().iter().filter_map(|(_, event)| match event {
            Event::Call(call) => Some(format!("{cycle}:{call}")),
            _ => None,
        }));
        if !goes_on {
            break;
        }
    }
    words.join(" ")
}

fn assert_ball_at<P: PlayerAgent>(game: &Match<P>, x: f64, y: f64) {
    let ball = game.stadium().ball.position;
    assert!(ball.distance(Vector::new(x, y)) < 1e-6, "the ball is at {ball:?}");
}

#[test]
fn a_goal_stops_the_clock_until_the_other_team_kicks_off() {
    let mut game = scene(&[], PlayOn, (50.5, 0.0), &[(Left, 9, (50.0, 0.0), 0.0, &[KICK])]);
    assert_eq!(calls(&mut game, 52), "1:goal_l_1 52:kick_off_r");
    assert_eq!((game.stadium().clock.time, game.stadium().scoreline().goals), (3, [1, 0]));
    assert!(game.stadium().player(Left, 9).unwrap().position().x < 0.0);
}

#[test]
fn a_ball_that_goes_out_is_given_to_the_other_team() {
    for (side, (x, y), degrees, call, restart) in [
        (Left, (51.0, 20.0), 0.0, "1:goal_kick_r", (47.0, 9.16)),
        (Right, (51.0, -20.0), 0.0, "1:corner_kick_l", (51.5, -33.0)),
        (Left, (10.0, 33.0), 90.0, "1:kick_in_r", (10.0, 34.0)),
    ] {
        let ball = Vector::new(x, y) + Vector::polar(0.5, Angle::from_degrees(degrees));
        let mut game = scene(&[], PlayOn, (ball.x, ball.y), &[(side, 9, (x, y), degrees, &[KICK])]);
        assert_eq!(calls(&mut game, 2), call);
        assert_ball_at(&game, restart.0, restart.1);
    }
}

#[test]
fn offside_is_called_only_beyond_the_second_last_defender_and_never_from_a_kick_in() {
    for (mode, defender_x, expected) in [
        (PlayOn, 24.0, "3:offside_l 33:free_kick_r"),
        (PlayOn, 26.0, "20:goal_l_1"),
        (KickIn(Left), 24.0, "1:play_on 20:goal_l_1"),
    ] {
        let mut game = scene(
            &[],
            mode,
            (20.0, 0.0),
            &[
                (Left, 8, (19.5, 0.0), 0.0, &[KICK]),
                (Left, 9, (25.0, 0.7), 0.0, &[WAIT, WAIT, TAP]),
                (Right, 1, (50.0, 20.0), 0.0, &[]),
                (Right, 2, (defender_x, 20.0), 0.0, &[]),
            ],
        );
        assert_eq!(calls(&mut game, 40), expected);
    }
}

#[test]
fn a_taker_may_kick_twice_but_not_run_after_the_ball() {
    for (middle, expected) in [(WAIT, "1:play_on"), (DASH, "1:play_on 2:free_kick_fault_l 32:free_kick_r")] {
        let mut game = scene(&[], FreeKick(Left), (0.0, 0.0), &[(Left, 5, (-0.4, 0.0), 0.0, &[TAP, middle, TAP])]);
        assert_eq!(calls(&mut game, 40), expected);
    }
}

#[test]
fn an_indirect_free_kick_cannot_score_by_itself() {
    let mut game = scene(&[], IndirectFreeKick(Left), (50.5, 0.0), &[(Left, 9, (50.0, 0.0), 0.0, &[KICK])]);
    assert_eq!(calls(&mut game, 2), "1:play_on 1:goal_kick_r");
}

#[test]
fn opponents_are_kept_back_and_an_idle_restart_becomes_a_drop_ball() {
    let mut game = scene(&[], FreeKick(Left), (0.0, 0.0), &[(Right, 5, (1.0, 0.0), 180.0, &[DASH; 20])]);
    assert_eq!(calls(&mut game, 20), "");
    assert!((game.stadium().player(Right, 5).unwrap().position().x - 9.45).abs() < 1e-3);
    assert_eq!(calls(&mut game, 80), "80:drop_ball 80:play_on");
}

#[test]
fn a_catch_is_fair_only_in_the_area_and_from_an_opponent() {
    for (kicker, x, expected) in [
        (Right, -45.0, "3:goalie_catch_ball_l 3:free_kick_l"),
        (Left, -45.0, "3:goalie_catch_ball_l 3:back_pass_l 33:indirect_free_kick_r"),
        (Right, -30.0, "3:goalie_catch_ball_l 3:catch_fault_l 33:free_kick_r"),
    ] {
        let mut game = scene(
            &[],
            PlayOn,
            (x + 1.5, 0.0),
            &[(kicker, 4, (x + 2.0, 0.0), 180.0, &[TAP]), (Left, 1, (x, 0.0), 0.0, &[WAIT, WAIT, CATCH])],
        );
        assert_eq!(calls(&mut game, 40), expected);
    }
}

#[test]
fn a_goalie_carries_the_ball_for_two_moves() {
    let moves = [-40.0, -41.0, -42.0].map(|x| BodyCommand::Move(Vector::new(x, 5.0)));
    let script = [&[CATCH], moves.as_slice()].concat();
    let mut game = scene(&[], PlayOn, (44.0, 0.0), &[(Right, 1, (45.0, 0.0), 180.0, &script)]);
    calls(&mut game, 5);
    assert_ball_at(&game, 41.0 - 0.385, -5.0);
    assert!(game.agent(Right, 1).unwrap().heard.contains(&Message::Error("too_many_moves".into())));
}

#[test]
fn a_second_booking_sends_the_player_off() {
    let parts: [Part; 2] = [(Left, 4, (-0.7, 0.0), 0.0, &[WAIT, FOUL]), (Right, 9, (-0.6, 0.0), 0.0, &[])];
    let mut game = scene(&["foul_detect_probability=1"], PlayOn, (0.6, 0.0), &parts);
    for expected in ["foul_charge_l 1:yellow_card_l_4", "foul_charge_l 1:yellow_card_l_4 1:red_card_l_4"] {
        let at = |x| standing(Vector::new(x, 0.0), Angle::ZERO);
        let players = vec![(Left, 4, at(-0.7)), (Right, 9, at(0.0))];
        game.start_from(&Snapshot { ball_position: Vector::new(0.4, 0.0), players, ..Snapshot::default() });
        let stroll = BodyCommand::Dash(Leg::default());
        for (side, number, script) in [(Left, 4, [WAIT, FOUL]), (Right, 9, [stroll, stroll])] {
            game.agent_mut(side, number).unwrap().script =
                script.map(|body| Commands { body: Some(body), ..Commands::default() }).into();
        }
        calls(&mut game, 2);
        assert_eq!(calls(&mut game, 10), format!("1:{expected}"));
    }
    assert!(game.stadium().player(Left, 4).is_none());
    assert_eq!(game.stadium().players[3].card, Card::Red);
}

#[test]
fn packing_the_area_is_punished_when_the_rule_is_on() {
    let parts: [Part; 3] =
        [(Left, 9, (20.0, 0.0), 0.0, &[TAP]), (Right, 2, (45.0, 5.0), 0.0, &[]), (Right, 3, (45.0, -5.0), 0.0, &[])];
    for (option, expected) in
        [("illegal_defense_number=2", "20:illegal_defense_r 51:free_kick_l"), ("illegal_defense_number=3", "")]
    {
        assert_eq!(calls(&mut scene(&[option], PlayOn, (20.5, 0.0), &parts), 60), expected);
        let mut game = scene(&[option], PlayOn, (20.5, 0.0), &parts);
        game.step();
        let flagged = game.stadium().frame().players.map(|player| player.flags.0 & 0x10_0000 != 0);
        let flagged: Vec<_> = (0..22).filter(|slot| flagged[*slot]).collect();
        assert_eq!(flagged, if expected.is_empty() { vec![] } else { vec![12, 13] });
    }
}

#[test]
fn a_level_match_goes_to_extra_time_and_a_shoot_out() {
    let mut game =
        new_match::<Scripted>(&["half_time=1", "extra_half_time=1", "kick_off_wait=2", "pen_setup_wait=1"], 3);
    let words = calls(&mut game, 2000);
    let words: Vec<_> = words.split(' ').filter_map(|word| Some(word.split_once(':')?.1)).collect();
    let start = "kick_off_l half_time before_kick_off kick_off_r time_extended before_kick_off kick_off_l \
                 time_extended before_kick_off kick_off_r penalty_onfield_";
    assert!(words.join(" ").starts_with(start), "{words:?}");
    assert_eq!(words.iter().filter(|word| word.starts_with("penalty_miss")).count(), 21);
    assert_eq!(words[words.len() - 2..], ["penalty_draw", "time_over"]);
}

#[test]
fn a_shoot_out_ends_once_one_team_cannot_catch_up() {
    let options = ["nr_normal_halfs=0", "nr_extra_halfs=0", "pen_dist_x=20", "pen_setup_wait=1", "kick_off_wait=1"];
    let mut game = new_match::<Scripted>(&options, 3);
    while game.step() {
        // The right team kicks too early every time, which costs it its own turn and gives the left team its goal.
        if matches!(game.stadium().mode, PenaltySetup(_)) && game.stadium().clock.stoppage == 0 {
            let ball = game.stadium().ball.position;
            game.stadium.players[12].stand_at(ball - Vector::new(0.5, 0.0));
            game.stadium.act(12, TAP).unwrap();
        }
    }
    let outcome = game.stadium().scoreline();
    assert_eq!((outcome.penalties, outcome.toss_winner), (Some([3, 0]), None));
}

#[test]
fn types_are_handed_out_at_kick_off_and_three_may_be_changed_later() {
    let mut game = new_match::<Scripted>(&["kick_off_wait=1"], 3);
    game.stadium.substitute(Left, 11, 1).unwrap();
    assert!(game.stadium.substitute(Left, 10, 1).is_err());
    calls(&mut game, 4);
    let types: Vec<_> = game.stadium().players[..11].iter().map(|player| player.kind.id).collect();
    assert_eq!(types, [0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1]);
    assert!(game.agent(Right, 1).unwrap().heard.contains(&Message::ChangePlayerType { number: 11, type_id: None }));
    let tries = [11, 2, 12, 13, 14].map(|type_id| game.stadium.substitute(Left, 2, type_id).is_ok());
    assert_eq!(tries, [true, false, true, true, false]);
}

#[test]
fn a_player_hears_one_team_mate_in_range_and_may_choose_which() {
    let parts: [Part; 4] =
        [2, 3, 4, 5].map(|number| (Left, number, (f64::from(number) * 17.0 - 60.0, 9.0), 0.0, &[][..]));
    let mut game = scene(&[], PlayOn, (0.0, 0.0), &parts);
    for number in 2..=5 {
        let attention = Some(Attention::TeamMate(if number == 2 { 4 } else { 2 }));
        let commands = Commands { say: Some(format!("I am {number}").into()), attention, ..Commands::default() };
        game.agent_mut(Left, number).unwrap().script = vec![commands; 20].into();
    }
    calls(&mut game, 25);
    let count = |listener, from| {
        let heard = game.agent(Left, listener).unwrap().heard.iter();
        heard
            .filter(|message| matches!(message, Message::Speech { speaker, .. } if *speaker == Speaker::TeamMate(from)))
            .count()
    };
    assert_eq!((count(2, 3), count(2, 4), count(5, 2)), (0, 20, 0));
    assert!(count(5, 3) > 0 && count(5, 3) + count(5, 4) == 20);
}

#[test]
fn a_staged_scene_is_told_through_the_senses_and_loses_its_share_of_speech() {
    let mut game = new_match::<Scripted>(&["drop_ball_time=0"], 1);
    let players = [(2, 5.0), (3, 9.0)].map(|(number, y)| (Left, number, standing(Vector::new(0.0, y), Angle::ZERO)));
    let situation = Snapshot { time: 700, players: players.into(), ..Snapshot::default() };
    game.agent_mut(Left, 3).unwrap().script =
        vec![Commands { say: Some("hi".into()), ..Commands::default() }; 1000].into();
    let scene = Scene { situation, goals: [0, 2], lost_message_share: 0.3, ..Scene::default() };
    game.stage(&scene, &mut Network::closed(&|| false)).unwrap();
    calls(&mut game, 1001);
    let heard = &game.agent(Left, 2).unwrap().heard;
    assert!(heard.contains(&Message::Referee { time: 0, call: Call::Goal { side: Right, total: 2 } }));
    let times =
        heard.iter().filter_map(|message| if let Message::Body(body) = message { Some(body.time) } else { None });
    assert!(times.eq(696..=1700));
    let speeches =
        heard.iter().filter(|message| matches!(message, Message::Speech { speaker: Speaker::TeamMate(3), .. }));
    assert!((650..750).contains(&speeches.count()));
}

/// The figures are those that rcssserver 19 gave a player at this place.
#[test]
fn sight_is_blurred_as_on_the_real_server() {
    let game = scene(&[], PlayOn, (0.0, 0.0), &[(Left, 1, (-10.0, 0.0), 0.0, &[])]);
    let mut sight = crate::soccer::protocol::Sight::default();
    vision::Senses::new(&Settings::default(), 1).look(game.stadium(), 0, &mut sight);
    let seen = |name: &str| {
        let found =
            sight.landmarks.iter().find(|(index, _)| crate::soccer::physics::pitch::LANDMARKS[*index].name == name);
        found.map(|(_, sighting)| format!("{:.1} {}", sighting.distance, sighting.degrees))
    };
    assert_eq!(sight.landmarks.len(), 24);
    assert_eq!(
        [seen("f r t"), seen("f p r b"), seen("f t r 20")].map(Option::unwrap),
        ["70.8 -29", "50.4 24", "49.4 -52"]
    );
    let lines: Vec<_> =
        sight.lines.iter().map(|(line, at)| format!("{line:?} {:.1} {}", at.distance, at.degrees)).collect();
    assert_eq!(lines, ["Right 62.8 90"]);
}

#[test]
fn a_command_that_is_not_a_number_is_refused() {
    let mut game =
        scene(&[], PlayOn, (9.0, 0.0), &[(Left, 2, (0.0, 0.0), 0.0, &[BodyCommand::Turn { moment: f64::NAN }])]);
    game.step();
    assert_eq!(game.stadium().player(Left, 2).unwrap().heading(), Angle::ZERO);
    assert!(game.agent(Left, 2).unwrap().heard.contains(&Message::Error("illegal_command_form".into())));
}

#[test]
fn a_seed_fixes_both_logs_to_the_byte() {
    let folder = tempfile::tempdir().unwrap();
    let logs = |name: &str, seed| {
        let mut game = new_match::<Chaser>(&["half_time=10", "nr_extra_halfs=0", "penalty_shoot_outs=off"], seed);
        let mut recorder = LogWriter::create(&folder.path().join(name), game.stadium()).unwrap();
        game.play(&mut Network::closed(&|| false), &mut [&mut recorder]).unwrap();
        recorder.finish(&game).unwrap();
        assert!(game.stadium().players.iter().any(|player| player.counts.kick + player.counts.tackle > 0));
        ["rcg", "rcl"].map(|kind| std::fs::read(folder.path().join(format!("{name}.{kind}"))).unwrap())
    };
    let (first, again, other) = (logs("first", 5), logs("again", 5), logs("other", 6));
    assert!(first == again && first[0] != other[0]);
    assert!(first[1].starts_with(b"0,0\tRecv Home_1: (init Home (version 19) (goalie))\n"));
    assert!(String::from_utf8_lossy(&first[1]).contains(&format!("(referee {})", Call::Mode(TimeOver))));
}

#[test]
fn fuzz_settings_and_play_with_them() {
    let defaults = Settings::default();
    let server = defaults.server_entries().into_iter().map(|(name, value)| format!("server::{name}={value}"));
    let player = defaults.types.entries().into_iter().map(|(name, value)| format!("player::{name}={value}"));
    let options: Vec<String> = server.chain(player).collect();
    crate::fuzzing::fuzz_text(&options, play_briefly_with);
}

#[test]
fn no_extreme_setting_breaks_a_match() {
    let defaults = Settings::default();
    let server =
        defaults.server.entries().into_iter().chain(defaults.rules.entries()).map(|(name, _)| ("server", name));
    for (group, name) in server.chain(defaults.types.entries().into_iter().map(|(name, _)| ("player", name))) {
        for value in ["0", "-1000000", "1000000"] {
            play_briefly_with(&format!("{group}::{name}={value}"));
        }
    }
}

/// If `option` is accepted, six players fight for the ball through the last cycles of a match and into the shoot-out.
fn play_briefly_with(option: &str) {
    let Ok(settings) = Settings::with([option]) else { return };
    let lineup =
        |name: &str| Lineup { name: name.into(), players: (0..3).map(|_| Chaser::default()).collect(), coach: None };
    let mut game = Match::new(&settings, 1, ["Home", "Away"].map(lineup));
    let stance = |side: Side, number: u8| {
        let position = Vector::new(-0.5 * side.sign() * f64::from(number), 0.1);
        (side, number, standing(position, (-position).direction()))
    };
    let players = Side::BOTH.into_iter().flat_map(|side| (1..=3).map(move |number| stance(side, number))).collect();
    game.start_from(&Snapshot { time: settings.full_time().saturating_sub(12), players, ..Snapshot::default() });
    calls(&mut game, 25);
    let places = game.stadium().players.iter().map(|player| player.position().length());
    assert!((places.sum::<f64>() + game.stadium().ball.position.length()).is_finite(), "{option}");
}
