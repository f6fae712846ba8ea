//! All that a skill can read and change.

use std::sync::Arc;

use rand::SeedableRng;

use super::craft::duties::Duties;
use super::craft::options::{Options, Play};
use super::get_free::FreeSpot;
use super::{LineUp, Tactics};
use crate::geometry::Vector;
use crate::physics::body::{self, Motion, Stride};
use crate::physics::{Random, pitch};
use crate::protocol::{BodyCommand, PlayMode};
use crate::steering::Steering;
use crate::world::World;

/// Moving the ball this far counts as getting somewhere.
const PROGRESS_METRES: f64 = 3.0;

pub(crate) struct Mind {
    pub(crate) world: World,
    pub(crate) tactics: Tactics,
    pub(crate) line_up: Arc<LineUp>,
    pub(crate) steering: Steering,
    pub(crate) has_two_leg_dash: bool,
    pub(super) random: Random,
    /// Metres from home that count as there, from the role's initial parameters.
    pub(super) tolerance: f64,

    // Worked out afresh each cycle, before the agenda runs.
    homes: [Vector; 11],
    /// The furthest forward that a player waiting for a pass should stand.
    pub(super) onside_limit: f64,
    pub(crate) options: Options,
    pub(crate) duties: Duties,

    // What team-mates have asked for or agreed.
    /// Where a pass to this player has been announced to arrive.
    pub(crate) promised_pass: Option<Vector>,
    pub(crate) restart_award: Option<u8>,

    // Carried from cycle to cycle.
    pub(super) last_play: Option<Play>,
    pub(super) free_spot: Option<FreeSpot>,
    pub(super) cycles_on_ball: u32,
    /// Where the ball was when this player last got somewhere with it, and the cycles since.
    dwelling: (Vector, u32),
    /// This player was offside when a team-mate last played the ball, and must leave it.
    pub(super) is_marked_offside: bool,

    // What the chosen skill decided.
    pub(crate) command: Option<BodyCommand>,
    pub(crate) target: Option<Vector>,
    pub(crate) play: Option<Play>,
    pub(crate) watched_opponent: Option<u8>,
    pub(crate) wants_ball: bool,
}

impl Mind {
    pub(crate) fn new(
        world: World,
        line_up: Arc<LineUp>,
        steering: Steering,
        has_two_leg_dash: bool,
        seed: u64,
    ) -> Self {
        Self {
            tactics: *line_up.tactics(world.number),
            tolerance: line_up.tolerance(world.number),
            world,
            line_up,
            steering,
            has_two_leg_dash,
            random: Random::seed_from_u64(seed),
            homes: [Vector::ZERO; 11],
            onside_limit: 0.0,
            options: Options::default(),
            duties: Duties::default(),
            promised_pass: None,
            restart_award: None,
            last_play: None,
            free_spot: None,
            cycles_on_ball: 0,
            dwelling: (Vector::ZERO, 0),
            is_marked_offside: false,
            command: None,
            target: None,
            play: None,
            watched_opponent: None,
            wants_ball: false,
        }
    }

    /// Forgets the last decision, and runs the searches whose results the skills and the rules read.
    pub(crate) fn begin_cycle(&mut self) {
        self.last_play = self.play.take();
        (self.command, self.target, self.watched_opponent, self.wants_ball) = (None, None, None, false);
        (self.options, self.duties) = Default::default();
        let world = &self.world;
        self.onside_limit = self.find_onside_limit();
        self.homes = self.line_up.homes(world).map(|home| self.onside(home));
        self.promised_pass = None;
        self.restart_award = self.restart_award.filter(|_| world.is_our_restart());
        self.cycles_on_ball = if world.has_ball() { self.cycles_on_ball + 1 } else { 0 };
        let is_dwelling =
            world.referee.is_open_play() && world.ball.position.distance(self.dwelling.0) < PROGRESS_METRES;
        self.dwelling = if is_dwelling { (self.dwelling.0, self.dwelling.1 + 1) } else { (world.ball.position, 0) };
        if world.referee.mode != PlayMode::PlayOn || world.race.opponent.cycles == 0.0 {
            self.is_marked_offside = false;
        } else if world.race.team_mate.cycles == 0.0 && world.referee.mode_age > 1 {
            self.is_marked_offside = world.me.position().x > world.offside_line + 1.0;
        }
        self.duties = Duties::work_out(self);
        self.options = Options::weigh(self);
    }

    /// 1 for a ball just won or moved on, and less the longer it has stayed in one place.
    pub(super) fn freshness_on_ball(&self) -> f64 {
        (1.0 - self.tactics.dwelling_cost * f64::from(self.dwelling.1)).max(0.3)
    }

    fn find_onside_limit(&self) -> f64 {
        let world = &self.world;
        if matches!(world.referee.mode, PlayMode::KickIn(_) | PlayMode::CornerKick(_)) && world.is_our_restart() {
            return pitch::HALF_LENGTH;
        }
        let run_up = if world.is_attacking {
            (world.race.our_cycles() - 1.0).max(0.0).min(self.tactics.run_up_metres)
        } else {
            0.0
        };
        world.offside_line.max(world.race.meeting_point().x) - self.tactics.onside_margin - run_up
    }

    pub(super) fn onside(&self, point: Vector) -> Vector {
        Vector::new(point.x.min(self.onside_limit), point.y)
    }

    /// The formation's place for a team-mate, kept onside.
    pub(crate) fn home_of(&self, number: u8) -> Vector {
        self.homes[usize::from(number.clamp(1, 11) - 1)]
    }

    pub(crate) fn home(&self) -> Vector {
        self.home_of(self.world.number)
    }

    /// The player's pose and velocity next cycle, if it sends `command`.
    pub(crate) fn motion_after(&self, command: BodyCommand) -> Motion {
        let (server, kind, me) = (&self.world.server, &self.world.athlete().kind, &self.world.me);
        let dash = |legs| body::stride(server, kind, &me.fitness, me.motion.pose.heading, legs);
        let stride = match command {
            BodyCommand::Dash(leg) => dash([leg; 2]),
            BodyCommand::TwoLegDash(legs) => dash(legs),
            BodyCommand::Turn { moment } => Stride {
                rotation_degrees: body::turn_degrees(kind, moment, me.motion.velocity.length()),
                ..Stride::default()
            },
            _ => Stride::default(),
        };
        me.motion.after(server, kind, stride)
    }
}
