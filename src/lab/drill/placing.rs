//! Draws one run's scene from a drill: who stands where, and on which wing.

use std::sync::Arc;

use rand::Rng;

use super::words::GROUND;
use super::{Drill, Placement, Start, US, Who};
use crate::server::{Match, Scene, Snapshot};
use crate::soccer::gamelog::{Frame, PlayerFrame};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch::{self, GOAL_AREA_HALF_WIDTH, GOAL_AREA_X, HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::Team;
use crate::team::player::Player;
use crate::team::skills::shape::{Brief, usual_formation};
use crate::team::world::World;

/// Those whom the file does not place keep this far from the ball, and this far onside.
const BALL_ROOM_METRES: f64 = 3.0;
const ONSIDE_METRES: f64 = 0.5;
/// The share of its home's distance from the centre spot at which a player watches a shoot-out.
const SHOOT_OUT_HUDDLE: f64 = 0.25;
const NUMBERS: [u8; 11] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/// How the file's terms apply in one run.
#[derive(Clone, Copy)]
pub(super) struct Mirroring {
    /// -1 if the wings are swapped.
    y_sign: f64,
    /// For each side, who plays the part of each of the file's numbers.
    numbers: [[u8; 11]; 2],
}

impl Mirroring {
    /// From the file's frame to the run's, or back.
    pub(super) fn mirrored(&self, point: Vector) -> Vector {
        Vector::new(point.x, point.y * self.y_sign)
    }

    /// A frame of the run, with the wings and the shirts as the file has them.
    pub(super) fn as_written(&self, frame: &Frame) -> Frame {
        let player = |slot: usize| {
            let player = frame.players[slot / 11 * 11 + usize::from(self.numbers[slot / 11][slot % 11]) - 1];
            let (position, velocity) = (self.mirrored(player.position), self.mirrored(player.velocity));
            PlayerFrame { position, velocity, body_degrees: player.body_degrees * self.y_sign, ..player }
        };
        let (ball, ball_velocity) = (self.mirrored(frame.ball), self.mirrored(frame.ball_velocity));
        Frame { ball, ball_velocity, players: std::array::from_fn(player), ..frame.clone() }
    }

    /// The shirt numbers that `who` means in this run.
    pub(super) fn numbers(&self, who: Who) -> &[u8] {
        let numbers = &self.numbers[who.side.index()];
        who.number.map_or(numbers, |number| std::slice::from_ref(&numbers[usize::from(number - 1)]))
    }
}

/// Each player's twin on the other wing: two are twins if each one's home is the nearest to the other's, mirrored.
fn twins(team: &Team) -> [u8; 11] {
    let nearest = |number: u8| {
        let home = team.role(number).home();
        let gap = |other: &u8| team.role(*other).home().distance(Vector::new(home.x, -home.y));
        if number == 1 { 1 } else { (2..=11).min_by(|one, other| gap(one).total_cmp(&gap(other))).unwrap_or(number) }
    };
    NUMBERS.map(|number| match nearest(number) {
        twin if nearest(twin) == number => twin,
        _ => number,
    })
}

fn scatter(placement: &Placement, random: &mut Random) -> Vector {
    let (radius, turn) = (random.random::<f64>().sqrt(), random.random::<f64>());
    Vector::polar(placement.scatter_metres * radius, Angle::from_degrees(360.0 * turn))
}

/// The eleven places of the team's formation for the state of play, in its own frame.
fn formation_places(team: &Team, side: Side, start: Start, ball: Vector, is_attacking: bool) -> [Vector; 11] {
    let mut world = World::new(side, 1, true, start.mode());
    world.referee.catcher = if let Start::GoalieCatch(side) = start { Some(side) } else { None };
    // Offside is settled once both teams stand.
    (world.is_attacking, world.offside_line) = (is_attacking, f64::MAX);
    std::array::from_fn(|index| {
        world.number = index as u8 + 1;
        let role = team.role(world.number);
        let Some(formation) = usual_formation(role, &world) else { return role.home() };
        let mut brief = Brief::new(team, world.number);
        brief.stand(&world, formation.positions(pitch::clamp(ball, 0.0)));
        brief.home_of(world.number)
    })
}

/// What is known of the players on sockets.
#[derive(Default)]
pub(super) struct Foreigners {
    /// For each side, the number of its goalie.
    goalies: [Option<u8>; 2],
    /// Where they have chosen to stand.
    places: Vec<(Side, u8, Vector)>,
}

impl Foreigners {
    pub(super) fn of(game: &Match<Player>) -> Self {
        let goalie = |side| game.stadium().players.iter().find(|player| player.side == side && player.is_goalie);
        Self { goalies: Side::BOTH.map(|side| goalie(side).map(|player| player.number)), places: Vec::new() }
    }

    pub(super) fn note_places(&mut self, game: &Match<Player>) {
        let players = game.stadium().players.iter().filter(|player| player.is_playing && game.has_clients(player.side));
        self.places = players.map(|player| (player.side, player.number, player.position())).collect();
    }

    /// A file's number 1 is the goalie, whichever shirt that has.
    fn shirt(&self, side: Side, part: u8) -> u8 {
        let goalie = self.goalies[side.index()].unwrap_or(1);
        if part == 1 {
            goalie
        } else if part == goalie {
            1
        } else {
            part
        }
    }

    fn place(&self, side: Side, number: u8) -> Option<Vector> {
        self.places.iter().find(|known| (known.0, known.1) == (side, number)).map(|known| known.2)
    }
}

/// A player while the scene is drawn.
struct Participant {
    side: Side,
    number: u8,
    placement: Placement,
    /// Nothing, at first, for one that the file does not place.
    position: Option<Vector>,
    offset: Vector,
}

impl Drill {
    /// The draws do not depend on the teams, so that two teams meet the same scenes.
    pub(super) fn draw_scene(
        &self,
        teams: &[Arc<Team>; 2],
        foreigners: &Foreigners,
        random: &mut Random,
    ) -> (Scene, Mirroring) {
        let is_mirrored = random.random::<bool>() && self.is_mirrored_at_random;
        let mirroring = Mirroring {
            y_sign: if is_mirrored { -1.0 } else { 1.0 },
            numbers: Side::BOTH.map(|side| {
                let parts = if is_mirrored { twins(&teams[side.index()]) } else { NUMBERS };
                parts.map(|part| foreigners.shirt(side, part))
            }),
        };
        let drawn = self.ball.place.map_or_else(|| self.usual_spot(), |place| place.draw(random));
        let mut ball = pitch::clamp(mirroring.mirrored(drawn + scatter(&self.ball, random)), 0.0);
        let mut participants = self.participants(&mirroring, random);
        if let Start::GoalieCatch(side) = self.start {
            let goalie = participants
                .iter()
                .find(|participant| (participant.side, participant.number) == (side, foreigners.shirt(side, 1)));
            let home = teams[side.index()].role(1).home() * side.sign();
            let hands = Vector::new(self.settings.server.player_size + self.settings.server.ball_size, 0.0);
            ball = goalie.map_or(home, |goalie| goalie.position.unwrap_or(home) + goalie.offset) + hands * side.sign();
        }
        for participant in participants.iter_mut().filter(|participant| participant.placement.is_by_ball) {
            participant.position = participant.position.map(|offset| ball + offset);
        }
        let positions = self.positions(&participants, teams, foreigners, ball);

        let ball_velocity =
            mirroring.mirrored(self.ball.velocity.draw(random)).capped(self.settings.server.ball_speed_max);
        let situation = Snapshot {
            time: self.time,
            mode: self.start.mode(),
            ball_position: ball,
            ball_velocity,
            players: Vec::new(),
        };
        let mut scene = Scene {
            situation,
            goals: self.goals,
            is_ball_held: matches!(self.start, Start::GoalieCatch(_)),
            wait_cycles: self.wait_cycles,
            lost_message_share: self.lost_message_share,
            ..Scene::default()
        };
        for (Participant { side, number, placement, .. }, position) in participants.into_iter().zip(positions) {
            let facing =
                placement.facing_degrees.map(|degrees| Angle::from_degrees(degrees.draw(random) * mirroring.y_sign));
            let pose = Pose { position, heading: facing.unwrap_or((ball - position).direction()) };
            let velocity = mirroring.mirrored(placement.velocity.draw(random));
            scene.situation.players.push((side, number, Motion { pose, velocity }));
            scene.stamina.extend(placement.stamina_share.map(|share| (side, number, share.draw(random))));
            scene.types.extend(placement.type_id.map(|type_id| (side, number, type_id)));
            let is_holder = self.start == Start::GoalieCatch(side) && number == foreigners.shirt(side, 1);
            let is_free = placement.place.is_none() && !is_holder && self.start.mode().shoot_out_taker().is_none();
            scene.unplaced.extend(is_free.then_some((side, number)));
            scene.unaware.extend(placement.is_unaware.then_some((side, number)));
        }
        (scene, mirroring)
    }

    /// Corners and goal kicks are on the side of +y.
    fn usual_spot(&self) -> Vector {
        let margin = self.settings.rules.ckick_margin;
        match self.start.mode() {
            PlayMode::CornerKick(side) => Vector::new((HALF_LENGTH - margin) * side.sign(), HALF_WIDTH - margin),
            PlayMode::GoalKick(side) => Vector::new(-GOAL_AREA_X * side.sign(), GOAL_AREA_HALF_WIDTH),
            PlayMode::PenaltySetup(side) => {
                Vector::new((HALF_LENGTH - self.settings.server.pen_dist_x) * side.sign(), 0.0)
            }
            _ => Vector::ZERO,
        }
    }

    fn participants(&self, mirroring: &Mirroring, random: &mut Random) -> Vec<Participant> {
        let mut participants = Vec::new();
        for side in Side::BOTH {
            for (placement, number) in self.squads[side.index()].iter().zip(mirroring.numbers[side.index()]) {
                let Some(placement) = *placement else { continue };
                let position = placement.place.map(|place| mirroring.mirrored(place.draw(random)));
                participants.push(Participant {
                    side,
                    number,
                    placement,
                    position,
                    offset: mirroring.mirrored(scatter(&placement, random)),
                });
            }
        }
        participants
    }

    fn positions(
        &self,
        participants: &[Participant],
        teams: &[Arc<Team>; 2],
        foreigners: &Foreigners,
        ball: Vector,
    ) -> Vec<Vector> {
        let placed = participants
            .iter()
            .filter_map(|participant| Some((participant.position?.distance(ball), participant.side)));
        let nearest = placed.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, side)| side);
        let attackers = self.start.taker().or(nearest).unwrap_or(US);
        let formations = Side::BOTH.map(|side| {
            formation_places(&teams[side.index()], side, self.start, ball * side.sign(), side == attackers)
        });
        let usual_place = |&Participant { side, number, .. }: &Participant| {
            let part = foreigners.shirt(side, number);
            let home = teams[side.index()].role(part).home() * side.sign();
            let place =
                foreigners.place(side, number).unwrap_or(formations[side.index()][usize::from(part - 1)] * side.sign());
            match self.start {
                Start::Mode(PlayMode::PenaltySetup(_)) => home * if part == 1 { 1.0 } else { SHOOT_OUT_HUDDLE },
                Start::GoalieCatch(holder) if (holder, 1) == (side, part) => home,
                Start::Mode(PlayMode::KickOff(_)) => place,
                _ if part == 1 => place,
                _ => pitch::clamp(ball + (place - ball).with_length(place.distance(ball).max(BALL_ROOM_METRES)), 1.0),
            }
        };
        let drawn: Vec<_> = participants
            .iter()
            .map(|participant| participant.position.unwrap_or_else(|| usual_place(participant)) + participant.offset)
            .collect();
        let offside_lines = Side::BOTH.map(|side| {
            let defenders = participants.iter().zip(&drawn).filter(|(participant, _)| participant.side != side);
            let mut depths: Vec<f64> = defenders.map(|(_, position)| position.x * side.sign()).collect();
            depths.sort_by(|one, other| other.total_cmp(one));
            depths.get(1).copied().unwrap_or(0.0).max(ball.x * side.sign()).max(0.0)
        });
        let settle = |(participant, position): (&Participant, &Vector)| {
            let (sign, is_free) =
                (participant.side.sign(), participant.position.is_none() && self.settings.server.use_offside);
            let limit = if is_free { offside_lines[participant.side.index()] - ONSIDE_METRES } else { GROUND[0] };
            pitch::clamp(Vector::new((position.x * sign).min(limit) * sign, position.y), -pitch::MARGIN)
        };
        participants.iter().zip(&drawn).map(settle).collect()
    }
}
