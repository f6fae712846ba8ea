//! Who reaches the ball when.

use super::{Athlete, HORIZON, TeamTracks, Track, World};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;

/// The cycles given to a player who cannot reach the ball at all.
const OUT_OF_THE_RACE: f64 = 200.0;
/// Sideways dashes cover about this share of a straight sprint, and need no turn.
const SIDESTEP_SHARE: f64 = 0.45;

/// A player, reduced to what a race needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Racer<'a> {
    pub(crate) number: u8,
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    pub(crate) facing: Option<Vector>,
    pub(crate) athlete: &'a Athlete,
    pub(crate) reach: f64,
    /// Its reach inside the penalty area that it defends, which is at +x if `defends` is 1 and at -x if -1.
    pub(crate) catch_reach: f64,
    pub(crate) defends: f64,
    /// Cycles of running that it is granted, or denied if negative.
    pub(crate) head_start: f64,
    /// The doubt about its position, in metres.
    pub(crate) blur: f64,
}

impl Racer<'_> {
    /// The metres that it has to spare in reaching a ball at `point` after `cycles`; negative when it falls short.
    #[inline(always)]
    pub(crate) fn surplus(&self, point: Vector, cycles: usize) -> f64 {
        let offset = point - self.position - self.velocity * self.athlete.coast[cycles.min(HORIZON)];
        let distance = offset.length();
        let moves = f64::from(cycles as u32) + self.head_start;
        // A turn costs a cycle, less when it is slight, and more when it is right round.
        let turn = match self.facing {
            Some(facing) => {
                let away = 1.0 - facing.dot(offset) / if distance > 1e-6 { distance } else { 1e-6 };
                let (slight, wide) = (3.0 * away, 0.75 + 0.25 * away);
                if slight < wide { slight } else { wide }
            }
            None => 0.7,
        };
        let run = self.athlete.sprint(moves - turn);
        let run = if moves < 3.0 { run.max(SIDESTEP_SHARE * self.athlete.sprint(moves)) } else { run };
        let may_catch = self.catch_reach > self.reach && pitch::in_far_penalty_area(point * self.defends, 0.0);
        run - distance + if may_catch { self.catch_reach } else { self.reach }
    }

    /// False only if `surplus` is below `spare`. It takes no root and no division, so it can sift a whole flight.
    #[inline(always)]
    pub(crate) fn may_reach(&self, point: Vector, cycles: usize, spare: f64) -> bool {
        let offset = point - self.position - self.velocity * self.athlete.coast[cycles.min(HORIZON)];
        let run = self.athlete.top_speed * (f64::from(cycles as u32) + self.head_start);
        let range = if run > 0.0 { run } else { 0.0 } + self.reach.max(self.catch_reach) - spare;
        offset.length_squared() <= range * range
    }

    /// When it first reaches a ball on `path`. The fraction breaks ties between team-mates.
    /// The search gives up once it is sure to be later than `limit`.
    fn arrival(&self, path: &[Vector], ball_speed: f64, limit: f64) -> f64 {
        let searched = &path[..path.len().min(limit as usize + 2)];
        // The ball and the player cannot close their gap sooner than this.
        let mut earliest = ((self.position.distance(path[0]) - 2.0) / (ball_speed + 1.5)) as usize;
        while searched.get(earliest).is_some_and(|point| !self.may_reach(*point, earliest, 0.0)) {
            earliest += 1;
        }
        if earliest >= searched.len() && searched.len() < path.len() {
            return OUT_OF_THE_RACE;
        }
        let mut shortfall = 0.0;
        for (cycle, point) in path.iter().enumerate().skip(earliest.min(path.len()).saturating_sub(1)) {
            let surplus = self.surplus(*point, cycle);
            if surplus >= 0.0 {
                return (cycle as f64 - surplus / (surplus + shortfall).max(1e-9)).max(0.0);
            }
            shortfall = -surplus;
            if cycle >= searched.len() {
                return OUT_OF_THE_RACE;
            }
        }
        path.len() as f64 + shortfall / self.athlete.top_speed.max(0.1)
    }
}

/// One player's place in the race.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    pub(crate) number: u8,
    pub(crate) cycles: f64,
}

const NOBODY: Arrival = Arrival { number: 0, cycles: OUT_OF_THE_RACE };

#[derive(Clone, Debug)]
pub(crate) struct Race {
    /// The ball now and in each coming cycle, until it leaves the pitch.
    pub(crate) path: Vec<Vector>,
    pub(crate) own_cycles: f64,
    /// The first of the other team-mates. A goalie counts only where it can catch.
    pub(crate) team_mate: Arrival,
    pub(crate) opponent: Arrival,
}

impl Default for Race {
    fn default() -> Self {
        Self { path: vec![Vector::ZERO], own_cycles: OUT_OF_THE_RACE, team_mate: NOBODY, opponent: NOBODY }
    }
}

impl Race {
    pub(super) fn run(world: &World) -> Self {
        let roll = |&(point, velocity): &(Vector, Vector)| Some((point + velocity, velocity * world.server.ball_decay));
        let rolling = std::iter::successors(Some((world.ball.position, world.ball.velocity)), roll);
        let coming = rolling.skip(1).take(HORIZON).map(|(point, _)| point);
        let mut path = Vec::with_capacity(HORIZON + 1);
        path.push(world.ball.position);
        path.extend(coming.take_while(|point| pitch::contains(*point, -0.3)));
        let speed = world.ball.velocity.length();
        let better = |best: Arrival, racer: Racer| {
            let cycles = racer.arrival(&path, speed, best.cycles);
            let is_stranded_goalie = racer.catch_reach > 0.0
                && racer.defends < 0.0
                && !pitch::in_far_penalty_area(-point_after(&path, cycles), 1.0);
            let is_sooner = (cycles, racer.number) < (best.cycles, best.number);
            if is_sooner && !is_stranded_goalie { Arrival { number: racer.number, cycles } } else { best }
        };
        let likely_meeting = point_after(&path, 4.0);
        let first = |squad: &TeamTracks, barred: Option<u8>, is_ours: bool| {
            let racer = |track: &Track| {
                let unseen = f64::from(track.age.min(6));
                if is_ours {
                    world.team_mate_racer(track, -0.15 * unseen)
                } else {
                    world.opponent_racer(track, 0.3 * unseen)
                }
            };
            // The nearest goes first, and its time rules most of the others out at a glance.
            let runners = squad.known().filter(|track| Some(track.number) != barred);
            let gap = |track: &Track| track.position.distance_squared(likely_meeting);
            let Some(nearest) = runners.clone().min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return NOBODY };
            runners.filter(|track| track.number != nearest.number).fold(
                better(NOBODY, racer(nearest)),
                |best, track| {
                    let furthest = (best.cycles + 2.0) * (speed + 1.2) + 3.0;
                    if track.position.distance_squared(path[0]) > furthest * furthest {
                        best
                    } else {
                        better(best, racer(track))
                    }
                },
            )
        };
        let barred = world.referee.barred_taker();
        let own_cycles = world.own_racer().arrival(&path, speed, OUT_OF_THE_RACE);
        Self {
            own_cycles: if barred == Some(world.number) { OUT_OF_THE_RACE } else { own_cycles },
            team_mate: first(&world.team_mates, barred, true),
            opponent: first(&world.opponents, None, false),
            path,
        }
    }

    /// The same race a cycle later, for a player that takes no part in it.
    pub(super) fn roll_on(&mut self) {
        if self.path.len() > 1 {
            self.path.remove(0);
        }
        for arrival in [&mut self.team_mate, &mut self.opponent].into_iter().filter(|arrival| arrival.cycles >= 2.0) {
            arrival.cycles -= 1.0;
        }
    }

    pub(crate) fn our_cycles(&self) -> f64 {
        self.own_cycles.min(self.team_mate.cycles)
    }

    pub(crate) fn ball_after(&self, cycles: f64) -> Vector {
        point_after(&self.path, cycles)
    }

    /// Where the ball will next be played.
    pub(crate) fn meeting_point(&self) -> Vector {
        self.ball_after(self.our_cycles().min(self.opponent.cycles))
    }
}

fn point_after(path: &[Vector], cycles: f64) -> Vector {
    path[(cycles.ceil() as usize).min(path.len() - 1)]
}

impl World {
    pub(crate) fn team_mate_racer(&self, track: &Track, head_start: f64) -> Racer<'_> {
        self.racer(track, track.number == self.team_mates.goalie, -1.0, head_start)
    }

    pub(crate) fn opponent_racer(&self, track: &Track, head_start: f64) -> Racer<'_> {
        self.racer(track, track.number == self.opponents.goalie, 1.0, head_start)
    }

    pub(crate) fn own_racer(&self) -> Racer<'_> {
        let athlete = self.athlete();
        Racer {
            number: self.number,
            position: self.me.position(),
            velocity: self.me.motion.velocity,
            facing: Some(Vector::polar(1.0, self.me.motion.pose.heading)),
            athlete,
            reach: athlete.kick_reach,
            catch_reach: if self.is_goalie { athlete.kind.sure_catch_reach(&self.server) } else { 0.0 },
            defends: -1.0,
            head_start: -f64::from(self.me.frozen_cycles),
            blur: 0.0,
        }
    }

    #[inline(always)]
    fn racer(&self, track: &Track, is_goalie: bool, defends: f64, head_start: f64) -> Racer<'_> {
        let athlete = self.athlete_of(track.type_id);
        Racer {
            number: track.number,
            position: track.position,
            velocity: track.velocity,
            facing: track.facing,
            athlete,
            reach: if track.frozen_cycles > 1 { athlete.kick_reach / 2.0 } else { athlete.kick_reach },
            catch_reach: if is_goalie { self.server.catchable_area_l * 1.1 } else { 0.0 },
            defends,
            head_start: head_start - f64::from(track.frozen_cycles),
            blur: track.seen_error + 0.25 * f64::from(track.age.min(12)),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::physics::{Random, ServerParameters};

    #[test]
    fn the_short_cuts_find_the_cycle_that_trying_every_one_finds() {
        let (athlete, mut random) = (Athlete::unknown(&ServerParameters::default()), Random::seed_from_u64(1));
        let mut reached = 0;
        for _ in 0..5000 {
            let mut vector =
                |size: f64| Vector::new(random.random_range(-size..size), random.random_range(-size..size));
            let (start, kick) = (Vector::new(40.0, 0.0) + vector(10.0), vector(2.1));
            let (position, velocity, facing) = (start + vector(25.0), vector(0.35), vector(1.0).with_length(1.0));
            let racer = Racer {
                number: 1,
                position,
                velocity,
                facing: random.random::<bool>().then_some(facing),
                athlete: &athlete,
                reach: athlete.kick_reach,
                catch_reach: if random.random() { 1.32 } else { 0.0 },
                defends: 1.0,
                head_start: random.random_range(-10.0..1.8),
                blur: 0.0,
            };
            let path: Vec<Vector> = (0..30).map(|cycle| start + kick * ((1.0 - 0.94_f64.powi(cycle)) / 0.06)).collect();
            let surpluses: Vec<f64> = (0..30).map(|cycle| racer.surplus(path[cycle], cycle)).collect();
            assert!((0..30).all(|cycle| racer.may_reach(path[cycle], cycle, surpluses[cycle] - 1e-9)));
            let cycles = racer.arrival(&path, kick.length(), OUT_OF_THE_RACE);
            match surpluses.iter().position(|surplus| *surplus >= 0.0) {
                Some(first) => assert_eq!(cycles.ceil(), first as f64, "{racer:?} after {start:?} {kick:?}"),
                None => assert!(cycles >= 30.0),
            }
            reached += usize::from(cycles < 30.0);
        }
        assert!((1000..4000).contains(&reached), "{reached}");
    }
}
