//! What a player sees: the cone, the blur, and the details that fade with distance.

use rand::Rng;

use super::Settings;
use super::footballer::{Footballer, SLOTS};
use super::hearing::Utterance;
use super::stadium::{Stadium, Stream};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::pitch::{HALF_LENGTH, HALF_WIDTH, LANDMARKS, Line};
use crate::soccer::physics::vision::{Blur, quantise};
use crate::soccer::protocol::{Change, SeenPlayer, Sight, Sighting};

/// Numbers and velocities always show up to the first distance, and never beyond the second.
pub(super) const DETAIL_RANGE: (f64, f64) = (20.0, 40.0);
/// The pitch's diagonal, beyond which nothing is seen.
pub(super) const SIGHT_LIMIT: f64 = 125.096;

/// How well something is made out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clarity {
    /// Close by but outside the cone, and so nameless.
    Felt,
    Distant,
    /// With its velocity and, for a player, its number and facing.
    Detailed,
}

/// Takes in one `see`, as a typed message or as text.
pub(super) trait SightSink {
    fn landmark(&mut self, index: usize, clarity: Clarity, sighting: Sighting);
    fn ball(&mut self, clarity: Clarity, sighting: Sighting);
    fn player(&mut self, seer: &Footballer, seen: &Footballer, clarity: Clarity, sighting: Sighting);
    fn line(&mut self, line: Line, sighting: Sighting);
}

impl SightSink for Sight {
    fn landmark(&mut self, index: usize, clarity: Clarity, sighting: Sighting) {
        if clarity != Clarity::Felt {
            self.landmarks.push((index, sighting));
        }
    }

    fn ball(&mut self, _: Clarity, sighting: Sighting) {
        self.ball = Some(sighting);
    }

    fn player(&mut self, seer: &Footballer, seen: &Footballer, clarity: Clarity, sighting: Sighting) {
        let (is_named, is_detailed) = (clarity != Clarity::Felt, clarity == Clarity::Detailed);
        self.players.push(SeenPlayer {
            is_team_mate: is_named.then_some(seen.side == seer.side),
            number: is_detailed.then_some(seen.number),
            is_goalie: is_detailed && seen.is_goalie,
            sighting,
            body_degrees: is_detailed.then(|| whole_degrees(seen.heading() - seer.gaze())),
            is_tackling: is_named && seen.tackle_cycles > 0,
            has_kicked: is_named && seen.tackle_cycles == 0 && seen.last.has_kicked,
        });
    }

    fn line(&mut self, line: Line, sighting: Sighting) {
        self.lines.push((line, sighting));
    }
}

pub(super) fn whole_degrees(angle: Angle) -> f64 {
    angle.degrees().round_ties_even()
}

/// A standard normal draw, by the method of Box and Muller.
pub(super) fn gaussian(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

/// The state behind all players' senses, which has no effect on the truth.
#[derive(Clone)]
pub(super) struct Senses {
    pub(super) random: Random,
    pub(super) cycles_unseen: [u32; SLOTS],
    /// For things that move, and for landmarks.
    blurs: [Blur; 2],
    /// The chance that a listener misses what another player says, and the generator that decides it.
    pub(super) lost_message_share: f64,
    interference: Random,
}

impl Senses {
    pub(super) fn new(settings: &Settings, match_seed: u64) -> Self {
        let blurs = [settings.server.quantize_step, settings.server.quantize_step_l].map(Blur::new);
        let [random, interference] = [Stream::Senses, Stream::Interference].map(|stream| stream.random(match_seed));
        Self { random, cycles_unseen: [0; SLOTS], blurs, lost_message_share: 0.0, interference }
    }

    /// As [`Stadium::listen`], without the messages that are lost.
    pub(super) fn hear(&mut self, stadium: &Stadium, slot: usize, mut hear: impl FnMut(&Utterance, bool)) {
        stadium.listen(slot, &mut self.random, |utterance, has_text| {
            let may_be_lost = self.lost_message_share > 0.0 && utterance.speaker != slot;
            if !(may_be_lost && self.interference.random::<f64>() < self.lost_message_share) {
                hear(utterance, has_text);
            }
        });
    }

    /// Counts a cycle or a tick of the timer, and says whether this is one in which the player sees.
    pub(super) fn is_sight_due(&mut self, stadium: &Stadium, slot: usize) -> bool {
        let cycles = &mut self.cycles_unseen[slot];
        *cycles += 1;
        let is_due = *cycles >= stadium.players[slot].sight_period();
        if is_due {
            *cycles = 0;
        }
        is_due
    }

    pub(super) fn look(&mut self, stadium: &Stadium, slot: usize, sink: &mut impl SightSink) {
        let seer = &stadium.players[slot];
        let mut eye = Eye::new(&stadium.settings, seer, self);
        for (index, landmark) in LANDMARKS.iter().enumerate() {
            if eye.shows(landmark.position) {
                let (clarity, sighting) = eye.measure(landmark.position, None);
                sink.landmark(index, clarity, sighting);
            }
        }
        if eye.shows(stadium.ball.position) {
            let (clarity, sighting) = eye.measure(stadium.ball.position, Some(stadium.ball.velocity));
            sink.ball(clarity, sighting);
        }
        for (other, seen) in stadium.players.iter().enumerate() {
            if other != slot && seen.is_playing && eye.shows(seen.position()) {
                let (clarity, sighting) = eye.measure(seen.position(), Some(seen.motion.velocity));
                sink.player(seer, seen, clarity, sighting);
            }
        }
        for line in [Line::Left, Line::Right, Line::Top, Line::Bottom] {
            if let Some(sighting) = eye.observe_line(line) {
                sink.line(line, sighting);
            }
        }
    }
}

struct Eye<'a> {
    settings: &'a Settings,
    seer: &'a Footballer,
    senses: &'a mut Senses,
    /// The unit vector along the gaze.
    forward: Vector,
    /// The cosine of half the cone, squared but keeping its sign.
    cone: f64,
    /// `None` while the focus is on the player itself.
    focus: Option<Vector>,
}

impl<'a> Eye<'a> {
    fn new(settings: &'a Settings, seer: &'a Footballer, senses: &'a mut Senses) -> Self {
        let cosine = (seer.view_degrees(&settings.server) / 2.0).to_radians().cos();
        let focus = (seer.focus_distance > 0.0 && seer.protocol >= 18).then(|| {
            seer.position() + Vector::polar(seer.focus_distance, seer.gaze() + Angle::from_degrees(seer.focus_degrees))
        });
        Self { settings, seer, senses, forward: Vector::polar(1.0, seer.gaze()), cone: cosine * cosine.abs(), focus }
    }

    fn is_in_cone(&self, offset: Vector) -> bool {
        let ahead = offset.dot(self.forward);
        ahead * ahead.abs() > self.cone * offset.length_squared()
    }

    fn shows(&self, position: Vector) -> bool {
        let offset = position - self.seer.position();
        let range = if self.is_in_cone(offset) { SIGHT_LIMIT } else { self.settings.server.visible_distance };
        offset.length_squared() <= range * range
    }

    /// `velocity` is `None` for a landmark.
    fn measure(&mut self, position: Vector, velocity: Option<Vector>) -> (Clarity, Sighting) {
        let offset = position - self.seer.position();
        let truth = offset.length();
        let distance = self.blurred(truth, self.focus.map(|focus| focus.distance(position)), velocity.is_none());
        let degrees = self.forward.cross(offset).atan2(self.forward.dot(offset)).to_degrees().round_ties_even();
        let clarity = if self.is_in_cone(offset) { self.clarity_at(distance) } else { Clarity::Felt };
        let change = (clarity == Clarity::Detailed).then(|| {
            let relative = velocity.unwrap_or_default() - self.seer.motion.velocity;
            let (radial, tangential) = (offset.dot(relative) / truth, offset.cross(relative) / truth);
            Change {
                distance: if self.seer.has_gaussian_sight {
                    quantise(radial * distance / truth, 0.01)
                } else {
                    distance * quantise(radial / truth, 0.02)
                },
                degrees: quantise((tangential / truth).to_degrees(), 0.1),
            }
        });
        (clarity, Sighting { distance, degrees, change })
    }

    fn clarity_at(&mut self, distance: f64) -> Clarity {
        let (near, far) = DETAIL_RANGE;
        if distance <= near || distance < far && self.senses.random.random::<f64>() * (far - near) >= distance - near {
            Clarity::Detailed
        } else {
            Clarity::Distant
        }
    }

    fn blurred(&mut self, truth: f64, from_focus: Option<f64>, is_landmark: bool) -> f64 {
        let rules = &self.settings.rules;
        if self.seer.has_gaussian_sight {
            let (rate, focus_rate) = if is_landmark {
                (rules.land_dist_noise_rate, rules.land_focus_dist_noise_rate)
            } else {
                (rules.dist_noise_rate, rules.focus_dist_noise_rate)
            };
            let deviation = truth * rate + from_focus.unwrap_or(truth) * focus_rate;
            return (truth + deviation * gaussian(&mut self.senses.random)).max(0.0);
        }
        self.senses.blurs[usize::from(is_landmark)].reported(truth, from_focus)
    }

    /// A line is seen where the gaze itself crosses it.
    fn observe_line(&self, line: Line) -> Option<Sighting> {
        let outward = line.outward();
        let (offset, half_span) = if outward.x == 0.0 { (HALF_WIDTH, HALF_LENGTH) } else { (HALF_LENGTH, HALF_WIDTH) };
        let gap = offset - self.seer.position().dot(outward);
        let normal = if gap < 0.0 { -outward } else { outward };
        let approach = normal.dot(self.forward);
        let distance = gap.abs() / approach;
        // A gaze along the line would meet it at a distance too great for a number.
        if approach <= 1e-30 || outward.cross(self.seer.position() + self.forward * distance).abs() > half_span {
            return None;
        }
        let to_normal = self.forward.cross(normal).atan2(approach).to_degrees();
        Some(Sighting {
            distance: self.senses.blurs[1].reported(distance, None),
            degrees: (if to_normal > 0.0 { to_normal - 90.0 } else { to_normal + 90.0 }).round_ties_even(),
            change: None,
        })
    }
}
