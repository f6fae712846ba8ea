//! The player at work on the embedded server, one situation at a time.

use super::*;
use crate::agenda::{Content, Outcome};
use crate::geometry::{Angle, Pose};
use crate::physics::body::Motion;
use crate::protocol::Call;
use crate::sim::{Event, Lineup, Match, Settings, Situation};
use crate::skills::{RECEIVE, TAKE_RESTART};
use Side::{Left, Right};

fn builtin() -> Arc<Team> {
    Arc::new(Team::builtin().unwrap())
}

/// The built-in team with the text of some files changed.
fn edited(edit: impl FnOnce(&mut crate::team::Files)) -> Arc<Team> {
    let mut files = builtin().files().clone();
    edit(&mut files);
    Arc::new(Team::from_files(&files).unwrap())
}

fn game(left: &Arc<Team>, seed: u64, settings: &Settings) -> Match<Player> {
    Match::new(settings, seed, [Lineup::of(left, "left", seed), Lineup::of(&builtin(), "right", !seed)])
}

/// Players are side, number, x and y, and all face the ball.
fn drill(
    left: &Arc<Team>,
    seed: u64,
    mode: PlayMode,
    ball: [f64; 4],
    players: &[(Side, u8, f64, f64)],
) -> Match<Player> {
    let (ball_position, ball_velocity) = (Vector::new(ball[0], ball[1]), Vector::new(ball[2], ball[3]));
    let place = |&(side, number, x, y): &(Side, u8, f64, f64)| {
        let position = Vector::new(x, y);
        let heading: Angle = (ball_position - position).direction();
        (side, number, Motion { pose: Pose { position, heading }, velocity: Vector::ZERO })
    };
    let mut game = game(left, seed, &Settings::default());
    game.start_from(&Situation {
        mode,
        ball_position,
        ball_velocity,
        players: players.iter().map(place).collect(),
        ..Situation::default()
    });
    game
}

/// The referee's calls over the next `cycles`.
fn calls(game: &mut Match<Player>, cycles: u32) -> Vec<Call> {
    let mut calls = Vec::new();
    for _ in 0..cycles {
        game.step();
        calls.extend(game.events().iter().filter_map(|(_, event)| match event {
            Event::Call(call) => Some(call.clone()),
            _ => None,
        }));
    }
    calls
}

fn chosen(game: &Match<Player>, number: u8) -> &'static str {
    game.agent(Left, number).unwrap().agenda.winner().map_or("", |act| SKILLS[act.skill].term.name)
}

#[test]
fn editing_one_rule_changes_the_act_chosen() {
    let first_act_on_the_ball = |team: &Arc<Team>| {
        let mut game =
            drill(team, 1, PlayMode::PlayOn, [42.0, 0.0, 0.0, 0.0], &[(Left, 11, 41.3, 0.0), (Right, 1, 44.0, 25.0)]);
        while !game.agent(Left, 11).unwrap().world().has_ball() {
            game.step();
        }
        chosen(&game, 11)
    };
    let shy = edited(|files| {
        let rules = files.get_mut("heuristics/common.heuristics").unwrap();
        *rules =
            rules.replace("if Shot_Edge is Better => Kick_Goal is Up", "if Shot_Edge is Better => Kick_Goal is Down");
        *rules = rules.replace("if Hold_Edge is Worse => Hold is Down", "");
    });
    assert_eq!(first_act_on_the_ball(&builtin()), "Kick_Goal");
    assert_eq!(first_act_on_the_ball(&shy), "Hold");
}

#[test]
fn a_forward_meets_a_rolling_ball_and_scores_past_the_goalie() {
    let scored = (0..20).filter(|&seed| {
        let players = [(Left, 11, 25.0, 0.0), (Right, 1, 50.0, 0.0)];
        let mut game = drill(&builtin(), seed, PlayMode::PlayOn, [22.0, -18.0, 0.4, 1.6], &players);
        calls(&mut game, 80).contains(&Call::Goal { side: Left, total: 1 })
    });
    assert!(scored.count() >= 14);
}

#[test]
fn both_our_goalie_and_the_papers_catch_a_long_shot() {
    let papers = edited(|files| {
        files.insert("players/goalie.adl".into(), include_str!("../../tests/fixtures/goalie/goalie.adl").into());
        files.insert(
            "heuristics/goalie.heuristics".into(),
            include_str!("../../tests/fixtures/goalie/goalie.heuristics").into(),
        );
    });
    for team in [builtin(), papers] {
        for (seed, aim) in (0..).zip([-0.4, -0.2, 0.0, 0.2, 0.4]) {
            let mut game = drill(&team, seed, PlayMode::PlayOn, [-22.0, 0.0, -2.6, aim], &[(Left, 1, -50.0, 0.0)]);
            let calls = calls(&mut game, 110);
            assert!(calls.contains(&Call::GoalieCatch(Left)), "{calls:?}");
            assert!(!calls.contains(&Call::Mode(PlayMode::DropBall)), "{calls:?}");
        }
    }
}

#[test]
fn the_goalie_does_not_catch_a_ball_that_it_has_seen_a_team_mate_play() {
    for seed in 0..5 {
        let players = [(Left, 1, -50.0, 0.0), (Left, 2, -37.0, 0.3), (Right, 11, -20.0, 0.0)];
        let mut game = drill(&builtin(), seed, PlayMode::PlayOn, [-37.5, 0.0, 0.0, 0.0], &players);
        calls(&mut game, 3);
        assert!(!game.agent(Left, 1).unwrap().thought.mind.may_catch());
    }
}

#[test]
fn every_restart_is_taken_in_time_and_without_a_fault() {
    let team = builtin();
    let ours = team.roles().iter().map(|role| (Left, role.number(), role.home().x, role.home().y));
    let theirs = team.roles().iter().map(|role| (Right, role.number(), 10.0 - 0.8 * role.home().x, role.home().y));
    let players: Vec<_> = ours.chain(theirs).collect();
    for (mode, x, y) in [
        (PlayMode::KickOff(Left), 0.0, 0.0),
        (PlayMode::KickIn(Left), -30.0, 34.0),
        (PlayMode::CornerKick(Left), 51.5, -33.0),
        (PlayMode::GoalKick(Left), -47.0, 9.16),
        (PlayMode::FreeKick(Left), 20.0, 5.0),
        (PlayMode::IndirectFreeKick(Left), 40.0, 0.0),
    ] {
        let calls = calls(&mut drill(&team, 3, mode, [x, y, 0.0, 0.0], &players), 130);
        assert!(calls.contains(&Call::Mode(PlayMode::PlayOn)), "{mode}: {calls:?}");
        for fault in [PlayMode::DropBall, PlayMode::FreeKickFault(Left)] {
            assert!(!calls.contains(&Call::Mode(fault)), "{mode}: {calls:?}");
        }
    }
}

#[test]
fn a_restart_goes_out_to_contract_and_the_pass_is_requested() {
    let players = [(Left, 7, 5.0, -20.0), (Left, 9, 12.0, -27.0), (Left, 4, -8.0, -24.0), (Left, 6, -2.0, -8.0)];
    let mut game = drill(&builtin(), 2, PlayMode::KickIn(Left), [8.0, -34.0, 0.0, 0.0], &players);
    let (mut bids, mut takers, mut receivers) = (0, Vec::new(), Vec::new());
    while game.stadium().clock.time < 100 && receivers.is_empty() {
        game.step();
        for (_, number, ..) in players {
            let player = game.agent(Left, number).unwrap();
            for speech in player.agenda.speech().filter(|speech| speech.outcome == Outcome::Accepted) {
                match speech.message.content {
                    Content::Bid { skill: TAKE_RESTART, .. } => bids += 1,
                    Content::Request { skill: RECEIVE, .. } => receivers.push((speech.message.sender, number)),
                    _ => {}
                }
            }
            takers.extend(player.thought.mind.restart_award);
        }
    }
    takers.dedup();
    assert!(bids > 0);
    let ([taker], [(passer, receiver)]) = (&takers[..], &receivers[..]) else { panic!("{takers:?}, {receivers:?}") };
    assert_eq!(passer, taker);
    assert_eq!(chosen(&game, *receiver), "Receive");
}

#[test]
fn a_drawn_match_is_settled_by_a_shoot_out_without_a_foul() {
    let mut settings = Settings::default();
    (settings.server.half_time, settings.server.extra_half_time) = (1, 1);
    let mut game = game(&builtin(), 4, &settings);
    let calls = calls(&mut game, 6000);
    assert!(calls.iter().all(|call| !call.to_string().starts_with("penalty_foul")), "{calls:?}");
    let [left, right] = game.stadium().outcome().penalties.unwrap();
    assert!(left > 0 && right > 0, "{left}-{right}");
    assert!(game.agent(Left, 1).unwrap().is_finished());
}

#[test]
fn an_opponents_words_are_ignored() {
    let note = Content::Information(Note::Taker);
    let text = codec::encode(&crate::agenda::Message::new(4, None, note)).unwrap();
    for (speaker, is_heard) in [(Speaker::Opponent, false), (Speaker::TeamMate(4), true)] {
        let mut player = Player::new(builtin(), Setup { number: 7, seed: 1, has_two_leg_dash: true });
        player.receive(&Message::Body(Default::default()));
        player.receive(&Message::Speech { time: 0, speaker, text: text.clone() });
        player.decide();
        assert_eq!(player.agenda.speech().any(|speech| speech.name() == "INFORMED"), is_heard);
    }
}
