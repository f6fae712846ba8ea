//! What to say each cycle, whom to listen to, and what a team-mate's words mean.

use compact_str::CompactString;

use super::Doing;
use super::codec::{self, BALL_ERRORS, BallNote, Note, OpponentNote, SelfNote};
use crate::engines::agenda::{Agenda, Content, Message};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{Attention, PlayMode};
use crate::team::files::routine::TAKER;
use crate::team::skills::settings::NEWS_BALL_WEIGHT;
use crate::team::skills::{PASS, RECEIVE, SET_PIECE_RUN, TAKE_RESTART};
use crate::team::world::{HeardFact, Track, World};

/// The cycle of a restart in which it is put out to contract, by when everybody has found the ball.
const ANNOUNCEMENT_CYCLE: u32 = 2;
/// Bidders take turns by number over this many cycles, because only one can be heard in each.
const BIDDING_TURNS: u32 = 5;
/// An opponent seen a cycle earlier is as dull to tell of as one this much further off.
const STALE_NEWS_METRES: f64 = 12.0;

/// Hands a team-mate's words to the agenda. Whoever they are meant for, all can learn from what they reveal.
pub(super) fn hear(agenda: &mut Agenda<Note>, sender: u8, words: &str) {
    let Some(message) = codec::decode(sender, words) else { return };
    if let Content::Request { payload: Some(note), .. } = message.content {
        agenda.receive(Message::new(sender, None, Content::Information(note)));
    }
    agenda.receive(message);
}

/// What a note tells the world model.
pub(super) fn take_in(world: &mut World, sender: u8, note: Note, reports: &mut Vec<HeardFact>) {
    let sender_position = world.team_mates.get(sender).map_or(Vector::ZERO, |track| track.position);
    let of_opponent = |note: OpponentNote| HeardFact::Opponent {
        number: note.number,
        position: note.position,
        error: 0.25 + 0.012 * note.position.distance(sender_position).min(40.0),
    };
    let of_speaker = |note: SelfNote| HeardFact::TeamMate {
        number: sender,
        position: note.position,
        heading: note.heading,
        is_running: note.is_running,
    };
    let of_ball =
        |note: BallNote, error: f64| HeardFact::Ball { position: note.position, velocity: note.velocity, error };
    match note {
        Note::Ball { ball, error, opponent } => {
            reports.push(of_ball(ball, BALL_ERRORS[error % BALL_ERRORS.len()]));
            reports.extend(opponent.map(of_opponent));
        }
        Note::Players { speaker, opponents } => {
            reports.push(of_speaker(speaker));
            reports.extend(opponents.into_iter().flatten().map(of_opponent));
        }
        Note::Pass { ball, .. } => reports.extend([of_ball(ball, BALL_ERRORS[0]), HeardFact::Kick { number: sender }]),
        Note::Call { speaker, opponent } => {
            reports.push(of_speaker(speaker));
            reports.extend(opponent.map(of_opponent));
        }
        Note::Taker => world.history.restart_award = Some(sender),
        // The speaker may only be passing the call on.
        Note::Routine(call) => world.history.restart_award = Some(call.holders[TAKER]),
    }
}

/// Queues this cycle's speech acts, and returns the words of the most urgent.
pub(super) fn speak(agenda: &mut Agenda<Note>, doing: &Doing) -> Option<CompactString> {
    let world = doing.world;
    let step = doing.intent.play.map_or(world.ball.velocity, |play| play.ball_step);
    let ball = BallNote { position: world.ball.position + step, velocity: step * world.server.ball_decay };
    let next = doing.next;
    let is_running = next.velocity.dot(Vector::polar(1.0, next.pose.heading)) > 0.22;
    let speaker = SelfNote { position: next.pose.position, heading: next.pose.heading, is_running };

    if let Some((play, receiver)) = doing.intent.play.and_then(|play| Some((play, play.receiver?))) {
        agenda.request(receiver, RECEIVE, Some(Note::Pass { point: play.point, ball, is_set_up: play.is_set_up }));
    }
    if let Some(call) = super::routine::call_to_repeat(doing.brief, world) {
        agenda.request_of_all(SET_PIECE_RUN, Some(Note::Routine(call)));
    }
    if world.referee.mode_age == ANNOUNCEMENT_CYCLE && contract_manager(doing) == Some(world.number) {
        agenda.announce(TAKE_RESTART, None, u64::from(BIDDING_TURNS) + 2);
    }
    if world.history.restart_award == Some(world.number) && world.referee.mode_age < 16 {
        agenda.supply_information(None, Note::Taker);
    }
    let opponent = most_newsworthy(doing, None);
    if doing.intent.wants_ball && world.race.team_mate.cycles < 2.0 && world.cycle.is_multiple_of(2) {
        agenda.request(world.race.team_mate.number, PASS, Some(Note::Call { speaker, opponent }));
    }
    agenda.supply_information(None, news(doing, ball, speaker, opponent));

    let is_bidding_turn = u32::from(world.number) % BIDDING_TURNS == world.referee.mode_age % BIDDING_TURNS;
    let message =
        agenda.next_message_where(|message| is_bidding_turn || !matches!(message.content, Content::Bid { .. }))?;
    codec::encode(&message).filter(|words| words.len() as i64 <= i64::from(world.server.say_msg_size))
}

/// The opponent that the speaker has just seen, other than `told`, whom team-mates most need to hear of.
fn most_newsworthy(doing: &Doing, told: Option<OpponentNote>) -> Option<OpponentNote> {
    let world = doing.world;
    let position = world.me.position();
    let (ball_weight, meeting) = (doing.brief.tactics_of(world.number)[&NEWS_BALL_WEIGHT], world.race.meeting_point());
    let dullness = |track: &Track| {
        let goalie_bonus =
            if track.number == world.opponents.goalie && world.ball.position.x > 25.0 { 12.0 } else { 0.0 };
        track.position.distance(position)
            + ball_weight * track.position.distance(meeting)
            + STALE_NEWS_METRES * f64::from(track.age)
            - goalie_bonus
    };
    let fresh = world.opponents.known().filter(|track| track.is_news() && track.is_number_sure());
    let others = fresh.filter(|track| told.is_none_or(|note| note.number != track.number));
    let (_, best) = others.map(|track| (dullness(track), track)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(OpponentNote { number: best.number, position: best.next_position() })
}

/// The ball, from whoever knows it best; otherwise the speaker and the opponents that it has just seen.
fn news(doing: &Doing, ball: BallNote, speaker: SelfNote, first: Option<OpponentNote>) -> Note {
    let world = doing.world;
    let error =
        world.ball.position_error() + 2.0 * world.ball.velocity_error() + f64::from(world.ball.unwatched_cycles);
    let is_closest = world.race.own_cycles <= world.race.team_mate.cycles || world.ball_distance() < 5.0;
    let is_witness = world.ball.age == 0 && (is_closest || (!world.is_attacking && world.ball_distance() < 15.0));
    match BALL_ERRORS.iter().position(|limit| error <= *limit).filter(|_| is_witness) {
        Some(error) => Note::Ball { ball, error, opponent: first },
        None => Note::Players { speaker, opponents: [first, most_newsworthy(doing, first)] },
    }
}

/// Who puts our restart out to contract: the player whose place in the formation is nearest the ball.
fn contract_manager(doing: &Doing) -> Option<u8> {
    let world = doing.world;
    let is_goalies = world.referee.catcher.is_some() || matches!(world.referee.mode, PlayMode::GoalKick(_));
    if !world.is_our_restart() || is_goalies || !world.knows_ball() {
        return None;
    }
    let cost = |number: &u8| doing.brief.restart_cost(world.ball.position, *number, doing.brief.home_of(*number));
    (1..=11).min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

pub(super) fn attention(doing: &Doing) -> Attention {
    let world = doing.world;
    let age = world.referee.mode_age;
    let nearest_to = |point: Vector, is_wanted: &dyn Fn(&Track) -> bool| {
        let wanted = world.team_mates.known().filter(|track| is_wanted(track));
        wanted
            .min_by(|a, b| a.position.distance_squared(point).total_cmp(&b.position.distance_squared(point)))
            .map(|track| track.number)
    };
    let manager = if age < ANNOUNCEMENT_CYCLE + BIDDING_TURNS + 4 { contract_manager(doing) } else { None };
    let is_next_on_ball = world.is_attacking && world.race.own_cycles <= world.race.team_mate.cycles;
    let number = if manager == Some(world.number) {
        nearest_to(world.ball.position, &|track| u32::from(track.number) % BIDDING_TURNS == age % BIDDING_TURNS)
    } else if manager.is_some() {
        manager
    } else if let Some(taker) =
        world.history.restart_award.filter(|taker| *taker != world.number && !doing.brief.routines.is_empty())
    {
        Some(taker)
    } else if is_next_on_ball {
        // Those who might get the next pass are heard in turn, the least well known first.
        let ahead = world.race.meeting_point() + Vector::new(8.0, 0.0);
        let others = world.team_mates.tracks.iter().filter(|track| track.number != world.number && !track.is_sent_off);
        let urgency = |track: &&Track| {
            let place = if track.is_known() { track.position } else { doing.brief.home_of(track.number) };
            (f64::from(track.age.min(8)) + 3.0 * track.seen_error) / (100.0 + place.distance_squared(ahead))
        };
        others.max_by(|a, b| urgency(a).total_cmp(&urgency(b))).map(|track| track.number)
    } else if world.is_attacking && world.race.team_mate.cycles < 3.0 {
        Some(world.race.team_mate.number)
    } else if world.ball.age > 0 || world.cycle.is_multiple_of(2) {
        nearest_to(world.ball.position, &|_| true)
    } else {
        None
    };
    number.filter(|number| (1..=11).contains(number)).map_or(Attention::Off, Attention::TeamMate)
}
