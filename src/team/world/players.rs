//! The other players. Each shirt has one track, and a sighting without a number goes to the likeliest.

use arrayvec::ArrayVec;

use super::NEVER;
use super::eye::{Eye, Glimpse, turned};
use super::filter::Gaussian;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::SeenPlayer;

/// The share of its last step that an unseen player is taken to repeat, and how much less that is right at the ball.
const PERSISTENCE: [f64; 2] = [0.82, 0.14];
/// The metres a cycle by which it is drawn to where the ball will be played: if it is its team's first there, and if
/// it is right by it. Then the same toward its own goal, for a defender by the ball.
const FIRST_PULL: f64 = 0.2;
const NEAR_PULL: f64 = 0.08;
const GOAL_PULL: f64 = 0.06;
const NEAR_METRES: f64 = 6.0;
/// A team shifts with the play: by these shares of the flow, along the pitch and across it.
const FLOW_PULL: Vector = Vector::new(0.1, 0.07);
/// For each cycle unseen, how far beyond the edge of the view a player is who should have been in it.
const BEYOND_VIEW_METRES: f64 = 0.25;
/// After this long unseen, a player is left to come to a stop.
const DRIFT_CYCLES: u32 = 12;
/// Standard errors of a player's velocity, in metres a cycle: of a forecast, and across the way that it faces.
const FORECAST_DOUBT: f64 = 0.16;
const SIDEWAYS_DOUBT: f64 = 0.08;
const FASTEST: f64 = 0.45;
/// A typical player's velocity after a step, as a share of that step.
const TYPICAL_DECAY: f64 = 0.4;
/// A track older than this says too little to plan with.
const STALE_CYCLES: u32 = 30;
/// The misfit of each metre that a player cannot have run.
const BEYOND_REACH_MISFIT: f64 = 5.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Track {
    pub(crate) number: u8,
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    /// Where it is likely to go in the next cycle.
    step: Vector,
    /// The unit vector of its body's heading, while that is recent.
    pub(crate) facing: Option<Vector>,
    /// Cycles since it was seen or heard of.
    pub(crate) age: u32,
    /// The standard error of the position when it was last seen, in metres.
    pub(crate) seen_error: f64,
    /// A look at its place did not find it.
    pub(crate) is_lost: bool,
    pub(crate) is_booked: bool,
    pub(crate) is_sent_off: bool,
    /// Cycles for which a tackle still keeps it on the ground.
    pub(crate) frozen_cycles: u32,
    pub(crate) type_id: Option<u8>,
    /// Cycles since its number was read.
    number_age: u32,
    is_hearsay: bool,
}

impl Track {
    pub(crate) fn is_known(&self) -> bool {
        self.age <= STALE_CYCLES && !self.is_lost && !self.is_sent_off
    }

    /// Whether the player itself saw it, in this cycle or the last.
    pub(crate) fn is_news(&self) -> bool {
        self.age <= 1 && !self.is_hearsay
    }

    pub(crate) fn is_number_sure(&self) -> bool {
        self.number_age <= 10
    }

    /// Where it is likely to be in one cycle.
    pub(crate) fn next_position(&self) -> Vector {
        self.position + self.step
    }

    pub(crate) fn next_velocity(&self) -> Vector {
        self.step * TYPICAL_DECAY
    }

    /// A belief about its velocity, on finding it at `position`. `error` is the variance of that along `outward`, and across.
    fn velocity_on_finding(&self, position: Vector, outward: Vector, error: [f64; 2]) -> Gaussian<2> {
        let mut belief = Gaussian::new([self.velocity.x, self.velocity.y], [FORECAST_DOUBT.powi(2); 2]);
        if (1..=4).contains(&self.age) {
            let (cycles, rate) = (f64::from(self.age), TYPICAL_DECAY / f64::from(self.age));
            let moved = self.velocity + (position - self.position) * rate;
            let earlier = [self.seen_error.powi(2), 0.3 * self.seen_error.powi(2)];
            for (index, way) in [outward, outward.perpendicular()].into_iter().enumerate() {
                let variance = rate * rate * (error[index] + earlier[index]) + 0.005 * (cycles - 0.8);
                belief.observe([way.x, way.y], moved.dot(way), variance);
            }
        }
        belief
    }

    /// How far from `position` it may be by now.
    fn doubt(&self) -> f64 {
        0.5 + 2.0 * self.seen_error + 0.9 * f64::from(self.age)
    }

    /// How badly a glimpse fits this track: about 1 at the edge of the possible, and less for a fresh track.
    fn misfit(&self, glimpse: &Glimpse) -> f64 {
        let offset = self.position - glimpse.position;
        let outward = (offset.dot(glimpse.outward).abs() - 1.8 * glimpse.distance_variance.sqrt()).max(0.0);
        let across = offset.cross(glimpse.outward);
        let gap = (outward * outward + across * across).sqrt();
        let beyond_reach = (gap - self.doubt()).max(0.0);
        gap / (1.0 + 0.1 * f64::from(self.age.min(60)))
            + 0.05 * f64::from(self.age.min(60))
            + BEYOND_REACH_MISFIT * beyond_reach
    }

    fn see(&mut self, seen: &SeenPlayer, glimpse: &Glimpse, gaze: Vector, tackle_cycles: u32) {
        // The bearing is sharp but the distance is not, so a recent track helps to place it within its interval.
        let prior = self.seen_error.powi(2) + (0.4 * f64::from(self.age)).powi(2);
        let glimpse = &glimpse.near(self.position, prior);
        let trust = glimpse.distance_variance / (glimpse.distance_variance + prior).max(1e-9);
        let half_interval = (3.0 * glimpse.distance_variance).sqrt();
        let pull = (self.position - glimpse.position).dot(glimpse.outward);
        let fits = pull.abs() < half_interval + self.doubt();
        let shift = if fits { (pull * trust).min(half_interval).max(-half_interval) } else { 0.0 };
        let position = glimpse.position + glimpse.outward * shift;
        let errors = [if fits { glimpse.distance_variance } else { f64::MAX }, glimpse.across_variance()];
        let mut belief = self.velocity_on_finding(position, glimpse.outward, errors);
        let mut observe =
            |way: Vector, velocity: Vector, variance| belief.observe([way.x, way.y], velocity.dot(way), variance);
        if let Some(motion) = glimpse.motion {
            observe(glimpse.outward, motion.velocity, motion.outward_variance);
            observe(glimpse.outward.perpendicular(), motion.velocity, motion.across_variance);
        }
        if let Some(facing) = seen.body_degrees.map(|degrees| turned(gaze, degrees)) {
            observe(facing.perpendicular(), Vector::ZERO, SIDEWAYS_DOUBT.powi(2));
            self.facing = Some(facing);
        } else if self.number_age > 2 {
            self.facing = None;
        }
        self.velocity = Vector::new(belief.mean[0], belief.mean[1]).capped(FASTEST);
        self.frozen_cycles = match (seen.is_tackling, self.frozen_cycles) {
            (false, _) => 0,
            (true, 0) => tackle_cycles.saturating_sub(self.age.min(tackle_cycles)).max(1),
            (true, left) => left,
        };
        self.seen_error = (glimpse.distance_variance * (1.0 - 0.5 * trust)).sqrt();
        (self.position, self.age, self.is_lost, self.is_hearsay) = (position, 0, false, false);
    }

    /// The track of a player who has run to `place` in so many cycles, and was seen no more than `oldest` ago.
    pub(super) fn move_to(&mut self, place: Vector, cycles: usize, oldest: u32) {
        let step = ((place - self.position) / cycles.max(1) as f64).capped(1.0);
        (self.position, self.velocity, self.age) = (place, step * TYPICAL_DECAY, self.age.min(oldest));
        self.facing = (step.length() > FASTEST).then(|| step.with_length(1.0));
        self.frozen_cycles = self.frozen_cycles.saturating_sub(cycles as u32);
    }

    pub(super) fn turn_frame(&mut self) {
        (self.position, self.velocity, self.step, self.facing) = (-self.position, Vector::ZERO, Vector::ZERO, None);
    }

    /// Exchanges what is known of two players whose numbers turn out to have been confused.
    fn take_place_of(&mut self, other: Self) {
        *self = Self { number: self.number, type_id: self.type_id, is_sent_off: self.is_sent_off, ..other };
    }
}

/// The eleven tracks of one team, in number order.
#[derive(Clone, Debug)]
pub(crate) struct TeamTracks {
    pub(crate) tracks: [Track; 11],
    pub(crate) goalie: u8,
    /// The player who holds this belief, if it plays for this team.
    own_number: Option<u8>,
}

/// What draws one team's players.
pub(super) struct Drift {
    pub(super) is_open: bool,
    /// Where the ball will next be played, and who of the team is first there.
    pub(super) meeting: Vector,
    pub(super) first: u8,
    /// The way in which play is moving, with a length of at most 1.
    pub(super) flow: Vector,
    /// Its own goal, if the other team has the ball.
    pub(super) defended_goal: Option<Vector>,
}

impl TeamTracks {
    /// A team that nobody has seen yet, which defends the goal at `goal`.
    pub(super) fn new(goal: Vector, own_number: Option<u8>) -> Self {
        let tracks = std::array::from_fn(|index| Track {
            number: index as u8 + 1,
            position: goal * if index == 0 { 0.95 } else { 0.4 - 0.03 * index as f64 },
            age: NEVER,
            type_id: Some(0),
            number_age: NEVER,
            ..Track::default()
        });
        Self { tracks, goalie: 1, own_number }
    }

    pub(crate) fn get(&self, number: u8) -> Option<&Track> {
        self.tracks.get(usize::from(number).checked_sub(1)?)
    }

    pub(crate) fn get_mut(&mut self, number: u8) -> Option<&mut Track> {
        self.tracks.get_mut(usize::from(number).checked_sub(1)?)
    }

    /// The tracks worth planning with. The player's own is never among them.
    pub(crate) fn known(&self) -> impl Iterator<Item = &Track> + Clone {
        self.tracks.iter().filter(|track| track.is_known())
    }

    pub(super) fn advance(&mut self) {
        for track in &mut self.tracks {
            track.position = track.next_position();
            track.velocity = track.next_velocity();
            track.age = track.age.saturating_add(1);
            track.number_age = track.number_age.saturating_add(1);
            track.frozen_cycles = track.frozen_cycles.saturating_sub(1);
            if track.age > 3 {
                track.facing = None;
            }
        }
    }

    /// Works out where each is likely to go next.
    pub(super) fn foresee(&mut self, play: &Drift) {
        for track in &mut self.tracks {
            let last_step = track.velocity / TYPICAL_DECAY;
            let to_ball = play.meeting - track.position;
            let near = 1.0 / (1.0 + to_ball.length_squared() / (NEAR_METRES * NEAR_METRES));
            track.step = last_step * (PERSISTENCE[0] - PERSISTENCE[1] * near);
            if track.age > DRIFT_CYCLES || track.frozen_cycles > 0 || !play.is_open {
                continue;
            }
            if track.number != self.goalie {
                track.step += Vector::new(FLOW_PULL.x * play.flow.x, FLOW_PULL.y * play.flow.y);
            }
            if near > 0.1 || track.number == play.first {
                let pull = NEAR_PULL * near + if track.number == play.first { FIRST_PULL } else { 0.0 };
                let retreat = play
                    .defended_goal
                    .map_or(Vector::ZERO, |goal| (goal - track.position).with_length(GOAL_PULL * near));
                track.step = (track.step + to_ball.capped(1.0) * pull + retreat).capped(FASTEST / TYPICAL_DECAY);
            }
        }
    }

    /// Forgets where everybody is, as when they have all been moved.
    pub(super) fn forget(&mut self) {
        self.tracks.iter_mut().for_each(|track| track.age = track.age.max(STALE_CYCLES + 1));
    }

    /// Takes a team-mate's word for where a player is. Returns its track, if the word was better than what was known.
    pub(super) fn hear(&mut self, number: u8, position: Vector, error: f64) -> Option<&mut Track> {
        if Some(number) == self.own_number {
            return None;
        }
        let glimpse = Glimpse { position, outward: Vector::new(1.0, 0.0), ..Glimpse::default() };
        let index = self.claim(number, &glimpse)?;
        let track = &mut self.tracks[index];
        track.is_hearsay = true;
        if !track.is_lost && track.age <= 4 && track.position.distance(position) < track.doubt() + error {
            let (own, heard) = (track.seen_error.powi(2) + (0.3 * f64::from(track.age)).powi(2), error * error);
            let belief = track.velocity_on_finding(position, Vector::new(1.0, 0.0), [heard; 2]);
            track.velocity = Vector::new(belief.mean[0], belief.mean[1]).capped(FASTEST);
            track.position += (position - track.position) * (own / (own + heard));
            if own > heard {
                (track.age, track.seen_error) = (1, error.min(track.seen_error + 0.2 * f64::from(track.age)));
            }
            return (own > heard).then_some(track);
        }
        if track.is_lost || track.seen_error + 0.4 * f64::from(track.age) > error + 0.4 {
            if track.age > 3 {
                track.velocity = Vector::ZERO;
            }
            (track.position, track.age, track.seen_error, track.is_lost) = (position, 1, error, false);
            return Some(track);
        }
        None
    }

    /// The index of `number`'s track, after giving it any guessed track that fits the glimpse much better.
    fn claim(&mut self, number: u8, glimpse: &Glimpse) -> Option<usize> {
        let index = usize::from(number).checked_sub(1).filter(|index| *index < 11)?;
        let own_misfit = self.tracks[index].misfit(glimpse);
        if own_misfit > 1.5 {
            let guessed = self.unmatched().filter(|(_, track)| track.number_age > track.age);
            let rival = guessed.map(|(at, track)| (at, track.misfit(glimpse))).min_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((at, _)) = rival.filter(|(_, misfit)| *misfit < (own_misfit - 1.0).min(4.0)) {
                let (mine, theirs) = (self.tracks[index], self.tracks[at]);
                self.tracks[index].take_place_of(theirs);
                self.tracks[at].take_place_of(mine);
                self.tracks[at].number_age = NEVER;
            }
        }
        self.tracks[index].number_age = 0;
        Some(index)
    }

    fn unmatched(&self) -> impl Iterator<Item = (usize, &Track)> {
        let is_free = |track: &Track| track.age > 0 && !track.is_sent_off && Some(track.number) != self.own_number;
        self.tracks.iter().enumerate().filter(move |(_, track)| is_free(track))
    }

    /// The unmatched track that fits best, if its misfit is below `limit`.
    fn best_fit(&self, glimpse: &Glimpse, limit: f64) -> Option<(usize, f64)> {
        let misfits = self.unmatched().map(|(index, track)| (index, track.misfit(glimpse)));
        misfits.filter(|(_, misfit)| *misfit < limit).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// Matches one look's players with the tracks of `[ours, theirs]`.
pub(super) fn see(mut squads: [&mut TeamTracks; 2], eye: &Eye, seen: &[SeenPlayer], tackle_cycles: u32) {
    let mut nameless: ArrayVec<(&SeenPlayer, Glimpse), 22> = ArrayVec::new();
    for player in seen {
        let glimpse = eye.glimpse(&player.sighting);
        let (Some(is_team_mate), Some(number)) = (player.is_team_mate, player.number) else {
            // A garbled look may list more players than there are.
            _ = nameless.try_push((player, glimpse));
            continue;
        };
        let squad = &mut squads[usize::from(!is_team_mate)];
        if let Some(index) = squad.claim(number, &glimpse)
            && Some(number) != squad.own_number
        {
            squad.tracks[index].see(player, &glimpse, eye.gaze, tackle_cycles);
            squad.goalie = if player.is_goalie { number } else { squad.goalie };
        }
    }
    // The clear matches go first, so that a stranger does not take a track that fits somebody else better.
    for limit in [1.5, 4.0, f64::INFINITY] {
        nameless.retain(|(player, glimpse)| {
            let may_be = |team: &usize| player.is_team_mate.is_none_or(|is_ours| is_ours == (*team == 0));
            let fits = (0..2).filter(may_be).filter_map(|team| Some((team, squads[team].best_fit(glimpse, limit)?)));
            let Some((team, (index, _))) = fits.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else { return true };
            squads[team].tracks[index].see(player, glimpse, eye.gaze, tackle_cycles);
            false
        });
    }
    let unseen = squads.iter_mut().flat_map(|squad| &mut squad.tracks).filter(|track| track.age > 0 && !track.is_lost);
    for track in unseen {
        let Some(way_out) = eye.way_out(track.position) else { continue };
        // A player that did not show is most likely just outside the view, if it can have got there.
        track.is_lost = way_out.length() > 0.6 + 0.35 * f64::from(track.age.min(10));
        if !track.is_lost {
            track.position += way_out + way_out.with_length(BEYOND_VIEW_METRES * f64::from(track.age.min(6)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::geometry::Angle;
    use crate::soccer::physics::vision::Blur;

    /// One opponent, last seen at `position` three cycles ago.
    fn opponents(position: Vector) -> TeamTracks {
        let mut squad = TeamTracks::new(Vector::new(52.5, 0.0), None);
        (squad.tracks[4].position, squad.tracks[4].age) = (position, 3);
        squad
    }

    #[test]
    fn a_player_that_does_not_show_is_just_out_of_view_if_it_can_be_and_else_lost() {
        let (blur, edge) = (Blur::new(0.1), Vector::polar(1.0, Angle::from_degrees(30.0)));
        let (position, velocity, gaze) = (Vector::ZERO, Vector::ZERO, Vector::new(1.0, 0.0));
        let eye = Eye { position, velocity, gaze, edge, feel_distance: 3.0, focus_metres: 0.0, blur: &blur };
        let after_a_look = |degrees: f64| {
            let mut squad = opponents(Vector::polar(10.0, Angle::from_degrees(degrees)));
            see([&mut TeamTracks::new(Vector::ZERO, Some(1)), &mut squad], &eye, &[], 10);
            squad.tracks[4].is_known().then(|| squad.tracks[4].position.direction().degrees().round())
        };
        assert_eq!([-25.0, 0.0, 25.0, 60.0].map(after_a_look), [Some(-34.0), None, Some(34.0), Some(60.0)]);
    }

    #[test]
    fn the_first_to_the_ball_is_expected_to_run_for_it_unseen() {
        let metres_gained = |first: u8| {
            let mut squad = opponents(Vector::new(15.0, 0.0));
            for _ in 0..6 {
                squad.foresee(&Drift {
                    is_open: true,
                    meeting: Vector::ZERO,
                    first,
                    flow: Vector::ZERO,
                    defended_goal: None,
                });
                squad.advance();
            }
            15.0 - squad.tracks[4].position.x
        };
        assert!(metres_gained(5) > 3.0 && metres_gained(6) < 0.3, "{} and {}", metres_gained(5), metres_gained(6));
    }
}
