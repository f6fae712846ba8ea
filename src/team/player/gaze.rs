//! Where to look next: the neck and the view width, chosen beside every body command.

use super::{Doing, duel_gaze};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch;
use crate::soccer::physics::vision::{FURTHEST_FOCUS_METRES, ViewWidth};
use crate::team::model::nearness;
use crate::team::skills::watching::*;
use crate::team::world::looks::{SECTORS, half_window, sector_of, sector_toward, wrapped};
use crate::team::world::{Track, World};

/// The focus is this much further off than a ball that others may kick, where the blur of its distance is least.
const BEYOND_BALL_SHARE: f64 = 1.3;

#[derive(Clone, Default)]
pub(super) struct Gaze {
    cycles_since_sight: u32,
}

pub(super) struct Look {
    pub(super) neck_turn_degrees: f64,
    pub(super) view: ViewWidth,
    pub(super) focus_metres: f64,
}

impl Gaze {
    pub(super) fn is_sight_due(&self, view: ViewWidth) -> bool {
        self.cycles_since_sight + 1 >= view.period()
    }

    pub(super) fn note(&mut self, has_seen: bool) {
        self.cycles_since_sight = if has_seen { 0 } else { self.cycles_since_sight.saturating_add(1) };
    }

    pub(super) fn choose(&self, doing: &Doing) -> Look {
        let (world, pose) = (doing.world, doing.next.pose);
        let ball = world.ball.position + doing.intent.play.map_or(world.ball.velocity, |play| play.ball_step);
        let duel = duel_gaze::neck_degrees(doing, ball).map(|neck| (neck, ViewWidth::Narrow));
        let (neck, view) = duel.unwrap_or_else(|| self.most_telling(doing, ball));
        let sees_ball =
            (pose.bearing(ball) - Angle::from_degrees(neck)).abs_degrees() < view.degrees(&world.server) / 2.0;
        let focus_metres = focus_metres(doing, pose.position.distance(ball), sees_ball);
        Look { neck_turn_degrees: neck - world.me.neck.degrees(), view, focus_metres }
    }

    /// The neck's angle in degrees, and the view, that would show most of what the player needs to know.
    fn most_telling(&self, doing: &Doing, ball: Vector) -> (f64, ViewWidth) {
        let (world, next) = (doing.world, doing.next);
        let ball_bearing = next.pose.bearing(ball);
        let ball_need = ball_need(doing, next, ball);

        // The narrow view shows something every cycle. A wider one is for a ball beyond the neck's reach.
        let neck_limit = world.server.maxneckang.abs();
        let reaches =
            |view: &ViewWidth| ball_bearing.abs_degrees() < neck_limit + view.degrees(&world.server) / 2.0 - 6.0;
        let is_overdue = world.knows_ball() && world.ball.age >= 2 && ball_need > 6.0;
        let mut widths = [ViewWidth::Narrow, ViewWidth::Normal, ViewWidth::Wide].into_iter();
        let view = widths.find(|view| !is_overdue || reaches(view)).unwrap_or(ViewWidth::Wide);
        if !self.is_sight_due(view) {
            return (world.me.neck.degrees(), view);
        }

        let interest = self.interest(doing, next.pose.position);
        let half = half_window(view.degrees(&world.server));
        let ball_slack =
            view.degrees(&world.server) / 2.0 - ball_doubt_degrees(world, next.pose.position.distance(ball));
        // Twice round, so that any window is one slice.
        let interest = [interest; 2];
        let score = |neck: f64| {
            let first = wrapped(sector_of(next.pose.heading + Angle::from_degrees(neck)) - half);
            let seen: f64 = interest.as_flattened()[first..][..2 * half as usize + 1].iter().sum();
            let off_ball = (ball_bearing - Angle::from_degrees(neck)).abs_degrees();
            seen + if off_ball <= ball_slack { ball_need } else { 0.0 }
        };
        let steps = (neck_limit / 15.0).min(12.0) as i32;
        let at_ball = [0.0, -ball_slack + 1.0, ball_slack - 1.0].map(|aside| (ball_bearing.degrees() + aside).round());
        let necks = at_ball.into_iter().chain((-steps..=steps).map(|step| f64::from(step) * 15.0));
        let scored = necks.map(|neck| neck.min(neck_limit).max(-neck_limit)).map(|neck| (neck, score(neck)));
        let (neck, _) = scored.fold((0.0, f64::MIN), |best, next| if next.1 > best.1 { next } else { best });
        (neck, view)
    }

    /// How much a look into each sector would tell.
    fn interest(&self, doing: &Doing, position: Vector) -> [f64; SECTORS] {
        let world = doing.world;
        let tactics = doing.brief.tactics_of(world.number);
        let is_next_on_ball =
            world.is_attacking && world.race.own_cycles <= world.race.team_mate.cycles.min(tactics[&SCAN_CYCLES]);
        let mut interest =
            world.looks.map(|cycle| tactics[&WATCH_ALL_ROUND] * f64::from((world.cycle - cycle).min(25)));
        if !world.knows_ball() || world.ball.misses > 0 {
            interest = interest.map(|staleness| 40.0 * staleness);
            interest[sector_toward(world.ball.position - position)] *= 2.0;
        }
        let mut add = |place: Vector, age: u32, weight: f64| {
            let sector = sector_toward(place - position);
            let unlooked = (world.cycle - world.looks[sector]).min(age).min(12);
            interest[sector] += weight * (f64::from(unlooked) + 0.3);
        };
        let is_wanted = |track: &&Track| track.age < 60 && !track.is_sent_off;
        for track in world.opponents.tracks.iter().filter(is_wanted) {
            let ahead = if track.position.x > position.x - 3.0 { 1.0 } else { tactics[&SCAN_BEHIND_SHARE] };
            let metres = track.position.distance(position);
            let mut weight = if is_next_on_ball {
                tactics[&SCAN_OPPONENTS] * ahead * nearness(metres, tactics[&SCAN_METRES])
                    + tactics[&SCAN_PRESSERS] * nearness(metres, 4.0)
            } else {
                tactics[if world.is_attacking { &WATCH_DEFENDERS } else { &WATCH_ATTACKERS }] * nearness(metres, 14.0)
            };
            if doing.intent.watched_opponent == Some(track.number) {
                weight += tactics[&WATCH_MARKED];
            }
            // A forward has to know where the offside line is.
            if world.is_attacking
                && (track.position.x - world.offside_line).abs() < 2.0
                && position.x > world.offside_line - 6.0
            {
                weight += tactics[&WATCH_OFFSIDE_LINE];
            }
            add(track.position, track.age, weight);
        }
        for track in world.team_mates.tracks.iter().filter(|track| track.number != world.number && !track.is_sent_off) {
            let place = if track.is_known() { track.position } else { doing.brief.home_of(track.number) };
            let ahead = if place.x > position.x - 8.0 { 1.0 } else { tactics[&SCAN_BEHIND_SHARE] };
            let near = 1.0 / (1.0 + place.distance_squared(position) / 500.0);
            add(
                place,
                track.age,
                near * if is_next_on_ball { tactics[&SCAN_TEAM_MATES] * ahead } else { tactics[&WATCH_TEAM_MATES] },
            );
        }
        if is_next_on_ball && position.distance(pitch::THEIR_GOAL) < 25.0 {
            let goalie = world.opponents.get(world.opponents.goalie).filter(|track| track.is_known());
            add(
                goalie.map_or(pitch::THEIR_GOAL, |track| track.position),
                goalie.map_or(12, |track| track.age),
                tactics[&SCAN_GOALIE],
            );
        }
        if let Some(play) = doing.intent.play.filter(|play| play.is_set_up || play.receiver.is_none()) {
            add(play.point, 3, if play.is_set_up { 3.0 } else { 0.5 });
        }
        interest
    }
}

/// Things are seen best near the focus. It goes just beyond a ball that others may kick, and else among the players.
fn focus_metres(doing: &Doing, ball_metres: f64, sees_ball: bool) -> f64 {
    let world = doing.world;
    let usual = doing.brief.tactics_of(world.number)[&FOCUS_METRES];
    let others_cycles = world.race.team_mate.cycles.min(world.race.opponent.cycles);
    let is_doubtful = others_cycles < 1.0 || world.ball.unwatched_cycles > 0 || world.ball.velocity_error() > 0.15;
    if usual == 0.0 || (is_doubtful && ball_metres < world.server.visible_distance) {
        0.0
    } else if is_doubtful && sees_ball {
        (BEYOND_BALL_SHARE * ball_metres).round().min(FURTHEST_FOCUS_METRES)
    } else {
        usual
    }
}

fn ball_doubt_degrees(world: &World, distance: f64) -> f64 {
    let may_be_kicked = world.race.team_mate.cycles.min(world.race.opponent.cycles) < 1.0;
    let metres = world.ball.position_error() + if may_be_kicked { 2.0 } else { 0.3 };
    (4.0 + (metres / distance.max(1.0)).to_degrees()).min(24.0)
}

/// How much it matters to see the ball next cycle, on the scale of `Gaze::interest`.
fn ball_need(doing: &Doing, next: Motion, ball: Vector) -> f64 {
    let world = doing.world;
    let distance = next.pose.position.distance(ball);
    if !world.knows_ball() || world.ball.misses > 0 {
        return 0.0;
    }
    let others_cycles = world.race.team_mate.cycles.min(world.race.opponent.cycles);
    // Close by, the ball is felt even behind the back. Only its velocity then needs a look.
    if distance < world.server.visible_distance - 0.4 {
        return if world.race.opponent.cycles < 1.0 {
            8.0
        } else {
            60.0 * (world.ball.velocity_error() - 0.1).max(0.0)
        };
    }
    let age = f64::from(world.ball.age) + 1.0;
    if !world.referee.is_open_play() {
        return if world.referee.mode.restart_taker().is_some() && others_cycles < 1.0 { 5.0 * age } else { 1.5 * age };
    }
    let is_chasing = world.race.own_cycles <= world.race.team_mate.cycles + 1.0 || doing.expects_pass;
    let watching = if world.is_attacking { &WATCH_OUR_BALL } else { &WATCH_THEIR_BALL };
    let stake = if world.is_goalie { 60.0 } else { doing.brief.tactics_of(world.number)[watching] } / (distance + 6.0);
    let unsettled = if others_cycles < 1.0 || world.ball.unwatched_cycles > 0 {
        9.0
    } else {
        1.5 + 15.0 * world.ball.velocity_error()
    };
    age * (stake * unsettled + if is_chasing { 2.0 + 50.0 * world.ball.velocity_error() } else { 0.0 })
}
