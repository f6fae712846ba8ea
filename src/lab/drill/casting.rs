//! Draws one run's scene from a drill: who stands where, and on which wing.

use std::sync::Arc;

use rand::Rng;

use super::words::GROUND;
use super::{Drill, Placement, Start, US, Who};
use crate::server::{Scene, Situation};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch::{self, GOAL_AREA_HALF_WIDTH, GOAL_AREA_X, HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::Team;

/// A team's lines are given for the ball at these x.
const BALL_X: [f64; 5] = [-52.5, -26.25, 0.0, 26.25, 52.5];
const BACK_LINE_X: [f64; 5] = [-47.0, -31.0, -14.0, -1.0, 3.0];
const ATTACKING_FRONT_X: [f64; 5] = [-14.0, 7.0, 28.0, 41.0, 47.0];
const DEFENDING_FRONT_X: [f64; 5] = [-26.0, -14.0, 4.0, 26.0, 42.0];
/// The share of the ball's y by which an outfield player moves across.
const SIDEWAYS_SHIFT: f64 = 0.28;
/// A team's width shrinks to a half as a player's x, either way, runs through this range.
const NARROWING_X: (f64, f64) = (30.0, 47.0);
/// Those whom the file does not place keep this far from the ball, and this far onside.
const BALL_ROOM_METRES: f64 = 3.0;
const ONSIDE_METRES: f64 = 0.5;
/// The share of its home's distance from the centre spot at which a player watches a shoot-out.
const SHOOT_OUT_HUDDLE: f64 = 0.25;

/// How the file's terms apply in one run.
pub(super) struct Cast {
    /// -1 if the wings are swapped.
    y_sign: f64,
    /// For each side, who plays the part of each of the file's numbers.
    numbers: [[u8; 11]; 2],
}

impl Cast {
    /// From the file's frame to the run's, or back.
    pub(super) fn mirrored(&self, point: Vector) -> Vector {
        Vector::new(point.x, point.y * self.y_sign)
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
    std::array::from_fn(|index| index as u8 + 1).map(|number| match nearest(number) {
        twin if nearest(twin) == number => twin,
        _ => number,
    })
}

fn scatter(placement: &Placement, random: &mut Random) -> Vector {
    let (radius, turn) = (random.random::<f64>().sqrt(), random.random::<f64>());
    Vector::polar(placement.scatter_metres * radius, Angle::from_degrees(360.0 * turn))
}

/// Stretches the roles' homes between a back and a front line that follow the ball. All is in the team's own frame.
fn place_in_shape(team: &Team, number: u8, ball: Vector, is_attacking: bool) -> Vector {
    let (home, ball) = (team.role(number).home(), pitch::clamp(ball, 0.0));
    if number == 1 {
        return home;
    }
    let follow = |line: [f64; 5]| {
        let stretch = BALL_X[1..4].iter().filter(|x| ball.x > **x).count();
        let along = (ball.x - BALL_X[stretch]) / (BALL_X[stretch + 1] - BALL_X[stretch]);
        line[stretch] + along * (line[stretch + 1] - line[stretch])
    };
    let (back, front) = (follow(BACK_LINE_X), follow(if is_attacking { ATTACKING_FRONT_X } else { DEFENDING_FRONT_X }));
    let homes = || (2..=11).map(|number| team.role(number).home().x);
    let (rearmost, foremost) = (homes().fold(f64::MAX, f64::min), homes().fold(f64::MIN, f64::max));
    let rank = (home.x - rearmost) / (foremost - rearmost).max(1.0);
    // Midfielders close up on whichever line is nearer to the ball.
    let x = back + (front - back) * rank.powf((-ball.x / HALF_LENGTH).exp2());
    let narrowing = ((x.abs() - NARROWING_X.0) / (NARROWING_X.1 - NARROWING_X.0)).clamp(0.0, 1.0);
    let place = Vector::new(x, home.y * (1.0 - narrowing / 2.0) + ball.y * SIDEWAYS_SHIFT);
    let room = place.distance(ball).max(BALL_ROOM_METRES);
    pitch::clamp(ball + (place - ball).with_length(room), 1.0)
}

/// A player while the scene is drawn.
struct Actor {
    side: Side,
    number: u8,
    placement: Placement,
    /// Nothing, at first, for one that the file does not place.
    position: Option<Vector>,
    offset: Vector,
}

impl Drill {
    /// The draws do not depend on the teams, so that two teams meet the same scenes.
    pub(super) fn cast(&self, teams: &[Arc<Team>; 2], random: &mut Random) -> (Scene, Cast) {
        let is_mirrored = random.random::<bool>() && self.is_mirrored_at_random;
        let cast = Cast {
            y_sign: if is_mirrored { -1.0 } else { 1.0 },
            numbers: teams.each_ref().map(|team| match is_mirrored {
                true => twins(team),
                false => std::array::from_fn(|index| index as u8 + 1),
            }),
        };
        let drawn = self.ball.place.map_or_else(|| self.usual_spot(), |place| place.draw(random));
        let mut ball = pitch::clamp(cast.mirrored(drawn + scatter(&self.ball, random)), 0.0);
        let mut actors = self.actors(&cast, random);
        if let Start::GoalieCatch(side) = self.start {
            let goalie = actors.iter().find(|actor| (actor.side, actor.number) == (side, 1));
            let home = teams[side.index()].role(1).home() * side.sign();
            let hands = Vector::new(self.settings.server.player_size + self.settings.server.ball_size, 0.0);
            ball = goalie.map_or(home, |goalie| goalie.position.unwrap_or(home) + goalie.offset) + hands * side.sign();
        }
        for actor in actors.iter_mut().filter(|actor| actor.placement.is_by_ball) {
            actor.position = actor.position.map(|offset| ball + offset);
        }
        let positions = self.positions(&actors, teams, ball);

        let ball_velocity = cast.mirrored(self.ball.velocity.draw(random)).capped(self.settings.server.ball_speed_max);
        let situation = Situation {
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
        for (Actor { side, number, placement, .. }, position) in actors.into_iter().zip(positions) {
            let facing =
                placement.facing_degrees.map(|degrees| Angle::from_degrees(degrees.draw(random) * cast.y_sign));
            let pose = Pose { position, heading: facing.unwrap_or((ball - position).direction()) };
            let velocity = cast.mirrored(placement.velocity.draw(random));
            scene.situation.players.push((side, number, Motion { pose, velocity }));
            scene.stamina.extend(placement.stamina_share.map(|share| (side, number, share.draw(random))));
            scene.unaware.extend(placement.is_unaware.then_some((side, number)));
        }
        (scene, cast)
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

    fn actors(&self, cast: &Cast, random: &mut Random) -> Vec<Actor> {
        let mut actors = Vec::new();
        for side in Side::BOTH {
            for (placement, number) in self.squads[side.index()].iter().zip(cast.numbers[side.index()]) {
                let Some(placement) = *placement else { continue };
                let position = placement.place.map(|place| cast.mirrored(place.draw(random)));
                actors.push(Actor {
                    side,
                    number,
                    placement,
                    position,
                    offset: cast.mirrored(scatter(&placement, random)),
                });
            }
        }
        actors
    }

    fn positions(&self, actors: &[Actor], teams: &[Arc<Team>; 2], ball: Vector) -> Vec<Vector> {
        let placed = actors.iter().filter_map(|actor| Some((actor.position?.distance(ball), actor.side)));
        let nearest = placed.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, side)| side);
        let attackers = self.start.taker().or(nearest).unwrap_or(US);
        let usual_place = |&Actor { side, number, .. }: &Actor| {
            let team = &teams[side.index()];
            let own = match self.start.mode() {
                PlayMode::KickOff(_) => team.role(number).home(),
                PlayMode::PenaltySetup(_) => {
                    team.role(number).home() * if number == 1 { 1.0 } else { SHOOT_OUT_HUDDLE }
                }
                _ => place_in_shape(team, number, ball * side.sign(), side == attackers),
            };
            own * side.sign()
        };
        let drawn: Vec<_> =
            actors.iter().map(|actor| actor.position.unwrap_or_else(|| usual_place(actor)) + actor.offset).collect();
        let offside_lines = Side::BOTH.map(|side| {
            let defenders = actors.iter().zip(&drawn).filter(|(actor, _)| actor.side != side);
            let mut depths: Vec<f64> = defenders.map(|(_, position)| position.x * side.sign()).collect();
            depths.sort_by(|one, other| other.total_cmp(one));
            depths.get(1).copied().unwrap_or(0.0).max(ball.x * side.sign()).max(0.0)
        });
        let settle = |(actor, position): (&Actor, &Vector)| {
            let (sign, is_free) = (actor.side.sign(), actor.position.is_none() && self.settings.server.use_offside);
            let limit = if is_free { offside_lines[actor.side.index()] - ONSIDE_METRES } else { GROUND[0] };
            pitch::clamp(Vector::new((position.x * sign).min(limit) * sign, position.y), -pitch::MARGIN)
        };
        actors.iter().zip(&drawn).map(settle).collect()
    }
}
