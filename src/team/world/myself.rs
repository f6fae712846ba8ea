//! The player's own pose, velocity and condition.

use super::depth;
use super::eye::{BEARING_VARIANCE, turned};
use super::filter::{Gaussian, Measurements};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::{Fitness, Motion};
use crate::soccer::physics::pitch::LANDMARKS;
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::physics::{PlayerType, ServerParameters};
use crate::soccer::protocol::{BodyCommand, BodySense, Card, Sight, Sighting};

/// A mean squared surprise above this means that the player is not where it thought: the referee moved it.
const LOST_SURPRISE: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) struct Myself {
    pub(crate) motion: Motion,
    pub(crate) neck: Angle,
    pub(crate) view: ViewWidth,
    /// How far along the gaze it sees best, if the server lets it choose.
    pub(crate) focus_metres: Option<f64>,
    pub(crate) fitness: Fitness,
    /// Cycles until the body obeys again after a tackle or a foul.
    pub(crate) frozen_cycles: u32,
    pub(crate) is_booked: bool,
    /// Cycles since landmarks last confirmed the pose.
    pub(crate) age: u32,
    /// The errors of x, y and heading in radians. The mean is folded into `motion` after each look.
    doubt: Gaussian<3>,
}

/// What a pose is worked out with.
pub(super) struct Bearings<'a> {
    pub(super) server: &'a ServerParameters,
    pub(super) kind: &'a PlayerType,
    /// 1 when the player's frame is the server's, and -1 when it is turned half round.
    pub(super) frame_sign: f64,
}

impl Myself {
    pub(super) fn new(server: &ServerParameters) -> Self {
        Self {
            motion: Motion::default(),
            neck: Angle::ZERO,
            view: ViewWidth::default(),
            focus_metres: None,
            fitness: Fitness::fresh(server, &PlayerType::default()),
            frozen_cycles: 0,
            is_booked: false,
            age: super::NEVER,
            doubt: Gaussian::new([0.0; 3], [1e4, 1e4, 10.0]),
        }
    }

    pub(crate) fn position(&self) -> Vector {
        self.motion.pose.position
    }

    pub(crate) fn face(&self) -> Angle {
        self.motion.pose.heading + self.neck
    }

    pub(super) fn turn_frame(&mut self) {
        let pose = Pose { position: -self.position(), heading: self.motion.pose.heading + Angle::HALF_TURN };
        self.motion = Motion { pose, velocity: -self.motion.velocity };
    }

    /// Moves on one cycle, given the command that the server carried out. Returns how far the landmarks
    /// then shifted the position, so that things known relative to the player can shift with it.
    pub(super) fn advance(
        &mut self,
        bearings: &Bearings,
        body: &BodySense,
        command: Option<BodyCommand>,
        neck_turn_degrees: f64,
        sight: Option<&Sight>,
    ) -> Vector {
        let before = self.motion;
        self.follow_rotation(bearings, command);
        self.read_body(bearings.server, body, neck_turn_degrees);
        let rough_face = sight.and_then(|sight| rough_face(bearings, sight));
        if let Some(face) = rough_face {
            let error = (face - self.face()).radians();
            let (mut heading, variance) = (Gaussian::new([0.0], [self.doubt.covariance[2][2]]), BEARING_VARIANCE);
            let is_lost = heading.observe([1.0], error, variance) > 16.0;
            self.motion.pose.heading =
                self.motion.pose.heading + Angle::from_radians(if is_lost { error } else { heading.mean[0] });
            // The landmarks are about to refine it, and the line is too coarse to count as more than a start.
            self.doubt.covariance[2][2] = if is_lost { 1e-3 } else { self.doubt.covariance[2][2] };
        }
        self.follow_travel(bearings, body, command, before);
        let reckoned = self.position();
        self.age = self.age.saturating_add(1);
        if let Some(sight) = sight.filter(|sight| !sight.landmarks.is_empty()) {
            self.read_landmarks(bearings, sight, rough_face.is_some());
        }
        self.position() - reckoned
    }

    fn follow_rotation(&mut self, bearings: &Bearings, command: Option<BodyCommand>) {
        let Bearings { server, kind, .. } = bearings;
        let degrees = match command {
            Some(command @ (BodyCommand::Turn { .. } | BodyCommand::TwoLegDash(_))) => {
                command.stride(server, kind, &self.fitness, self.motion).rotation_degrees
            }
            _ => 0.0,
        };
        self.motion.pose.heading = self.motion.pose.heading + Angle::from_degrees(degrees);
        self.doubt.covariance[2][2] += (degrees.to_radians() * server.player_rand).powi(2) / 3.0 + 1e-6;
    }

    fn read_body(&mut self, server: &ServerParameters, body: &BodySense, neck_turn_degrees: f64) {
        // The neck obeys exactly, whereas its report is truncated.
        let expected = (self.neck.degrees() + neck_turn_degrees).min(server.maxneckang).max(-server.maxneckang);
        let agrees = (expected - body.neck_degrees).abs() < 1.01;
        self.neck = Angle::from_degrees(if agrees { expected } else { body.neck_degrees });
        (self.view, self.focus_metres) = (body.view, body.focus_metres);
        self.is_booked = body.card != Card::None;
        self.fitness = Fitness { stamina: body.stamina, effort: body.effort, capacity: body.capacity, ..self.fitness };
        self.frozen_cycles = body.tackle_cycles.max(body.fouled_cycles);
    }

    fn follow_travel(&mut self, bearings: &Bearings, body: &BodySense, command: Option<BodyCommand>, before: Motion) {
        let untruncated = if body.speed_degrees == 0.0 { 0.0 } else { 0.5_f64.copysign(body.speed_degrees) };
        let velocity = Vector::polar(body.speed, self.face() + Angle::from_degrees(body.speed_degrees + untruncated));
        let mut travel = velocity / bearings.kind.player_decay.max(0.01);
        let mut variance = 1e-4 + travel.length_squared() * self.doubt.covariance[2][2].min(5e-5);
        if body.collisions.ball || body.collisions.player || body.collisions.post {
            // A collision leaves a tenth of the velocity, reversed, and pushes the player part of the way back.
            travel = (travel * -7.0).capped(bearings.kind.player_speed_max);
            variance = 0.06;
        }
        self.motion.velocity = velocity;
        self.motion.pose.position = match command {
            Some(BodyCommand::Move(point)) => point,
            _ => before.pose.position + travel,
        };
        self.doubt.covariance[0][0] += variance;
        self.doubt.covariance[1][1] += variance;
    }

    fn read_landmarks(&mut self, bearings: &Bearings, sight: &Sight, knows_face: bool) {
        let (mut doubt, surprise) = self.weigh_landmarks(bearings, sight);
        if surprise > LOST_SURPRISE || self.age > 100 {
            let nearest = sight.landmarks.iter().min_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
            let Some((place, sighting)) = nearest.and_then(|(index, seen)| Some((place(bearings, *index)?, seen)))
            else {
                return;
            };
            let offset = Vector::polar(sighting.distance, self.face() + Angle::from_degrees(sighting.degrees));
            self.motion.pose.position = place - offset;
            self.doubt = Gaussian::new([0.0; 3], [1.0, 1.0, if knows_face { 1e-4 } else { 1e-2 }]);
            doubt = self.weigh_landmarks(bearings, sight).0;
        }
        let [x, y, radians] = doubt.mean;
        self.motion.pose.position += Vector::new(x, y);
        self.motion.pose.heading = self.motion.pose.heading + Angle::from_radians(radians);
        self.doubt = Gaussian { mean: [0.0; 3], ..doubt };
        self.age = 0;
    }

    /// The corrections that the landmarks call for, and their mean squared surprise.
    fn weigh_landmarks(&self, bearings: &Bearings, sight: &Sight) -> (Gaussian<3>, f64) {
        let (mut evidence, gaze) = (Measurements::default(), Vector::polar(1.0, self.face()));
        let focus = self.focus_metres.filter(|metres| *metres > 0.0).map(|metres| gaze * metres);
        let step = bearings.server.quantize_step_l.max(depth::FINEST_STEP);
        for (index, sighting) in &sight.landmarks {
            let Some(place) = place(bearings, *index) else { continue };
            let offset = place - self.position();
            let distance = offset.length().max(0.05);
            let toward = offset / distance;
            let (range, variance) = match focus {
                Some(focus) => (sighting.distance, depth::focused_variance(offset, focus, step)),
                None => depth::unfocused(sighting.distance, step),
            };
            evidence.add([-toward.x, -toward.y, 0.0], range - distance, variance);
            let (across, seen) = (-toward.perpendicular() / distance, turned(gaze, sighting.degrees));
            evidence.add([across.x, across.y, -1.0], toward.cross(seen), BEARING_VARIANCE);
        }
        let mut doubt = self.doubt;
        let surprise = evidence.teach(&mut doubt);
        (doubt, surprise / (2 * sight.landmarks.len()) as f64)
    }
}

fn place(bearings: &Bearings, landmark: usize) -> Option<Vector> {
    Some(LANDMARKS.get(landmark)?.position * bearings.frame_sign)
}

/// The head's direction from a line, or failing that from two landmarks. Neither needs a known position.
fn rough_face(bearings: &Bearings, sight: &Sight) -> Option<Angle> {
    // From outside the pitch, only the further line is seen from within.
    let line = sight.lines.iter().max_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
    if let Some((line, sighting)) = line.filter(|(_, sighting)| sighting.degrees != 0.0) {
        let to_normal = Angle::from_degrees(sighting.degrees - 90.0_f64.copysign(sighting.degrees));
        return Some((line.outward() * bearings.frame_sign).direction() - to_normal);
    }
    let by_direction = |a: &&(usize, Sighting), b: &&(usize, Sighting)| a.1.degrees.total_cmp(&b.1.degrees);
    let (first, last) = (sight.landmarks.iter().min_by(by_direction)?, sight.landmarks.iter().max_by(by_direction)?);
    let [from, to] = [first.1, last.1].map(|seen| Vector::polar(seen.distance, Angle::from_degrees(seen.degrees)));
    let truth = place(bearings, last.0)? - place(bearings, first.0)?;
    (first.0 != last.0).then(|| truth.direction() - (to - from).direction())
}
