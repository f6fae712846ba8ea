//! Where the eleven stand: the formation for the state of play, bent by the parameters and kept onside.

use std::sync::Arc;

use super::believed_place;
use super::set_piece::SetPiece;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::files::routine::Routine;
use crate::team::files::{FormationSlot, Role};
use crate::team::formation::Formation;
use crate::team::model::Models;
use crate::team::vocabulary::Scope::Team;
use crate::team::vocabulary::{Label, Tactics, exactly, parameters};
use crate::team::world::World;

const HEIGHTS: &[Label] =
    &[exactly("Very_Deep", -14.0), exactly("Deep", -7.0), exactly("High", 7.0), exactly("Very_High", 14.0)];
const WIDTHS: &[Label] = &[exactly("Narrow", 0.75), exactly("Wide", 1.25)];
const LENGTHS: &[Label] = &[exactly("Compact", 0.7), exactly("Stretched", 1.25)];
const SHIFTS: &[Label] = &[exactly("Left", -7.0), exactly("Right", 7.0)];

parameters! {
    [Shape]
    LINE_HEIGHT: Metres -40.0..=40.0 .main().pushing_up().scoped(Team).labelled(HEIGHTS), "Metres ahead of its place in the formation that the player stands";
    WIDTH: Share 0.0..=2.0 .main().scoped(Team).labelled(WIDTHS), "Stretches the formation across the pitch";
    LENGTH: Share 0.0..=2.0 .main().scoped(Team).labelled(LENGTHS), "Stretches the formation along the pitch, about its middle";
    SHIFT: Metres -40.0..=40.0 .main().scoped(Team).labelled(SHIFTS), "Metres to the right of its place that the player stands";
    FURTHEST_BACK: Metres -52.5..=52.5 .or(-52.5).scoped(Team), "The player's place is never behind this x";
    FURTHEST_FORWARD: Metres -52.5..=52.5 .or(52.5).scoped(Team), "The player's place is never ahead of this x";
    FORMATION_CHANGE_CYCLES: Cycles 1.0..=100.0, "How long the team takes to go over to a formation that a rule chooses";
    ONSIDE_MARGIN: Metres -0.5..=5.0 .main(), "Metres kept from the offside line";
    RUN_UP_METRES: Metres 0.0..=8.0, "How far a player hangs back from the line while a pass is still some cycles off, to be running when it comes";
}

/// A deep line stops here, and does not stand on its own goalie.
const DEEPEST_LINE_X: f64 = -44.0;
/// No stretching takes a place nearer to a line than this.
const INSET_METRES: f64 = 1.5;

/// What the team's files ask of all eleven in this cycle, as far as one player can work it out.
#[derive(Clone, Debug)]
pub(crate) struct Brief {
    /// By shirt. Of a team-mate's parameters, only those that plans share follow the rules.
    pub(crate) tactics: [Tactics; 11],
    pub(crate) homes: [Vector; 11],
    /// By shirt, the number whose role it plays.
    pub(crate) roles: [u8; 11],
    /// By shirt, the x of the home that its file gives.
    usual_depths: [f64; 11],
    /// The furthest forward that a player waiting for a pass should stand.
    pub(super) onside_limit: f64,
    /// Metres from home that count as there, from the role's initial parameters.
    pub(super) tolerance: f64,
    pub(crate) models: Arc<Models>,
    pub(crate) routines: Arc<[Routine]>,
    /// By routine, whether its `if` held when a restart was last due.
    pub(crate) routine_conditions: Vec<bool>,
    pub(crate) set_piece: Option<SetPiece>,
}

fn seat(number: u8) -> usize {
    usize::from(number.clamp(1, 11) - 1)
}

impl Brief {
    pub(crate) fn new(team: &crate::team::files::Team, number: u8) -> Self {
        let roles = team.roles();
        Self {
            tactics: std::array::from_fn(|index| roles[index].parameters().clone()),
            homes: std::array::from_fn(|index| roles[index].home()),
            roles: std::array::from_fn(|index| index as u8 + 1),
            usual_depths: std::array::from_fn(|index| roles[index].home().x),
            onside_limit: 0.0,
            tolerance: roles[seat(number)].definition().tolerance(),
            models: team.models().clone(),
            routines: team.routines().clone(),
            routine_conditions: vec![false; team.routines().len()],
            set_piece: None,
        }
    }

    pub(crate) fn tactics_of(&self, number: u8) -> &Tactics {
        &self.tactics[seat(number)]
    }

    pub(crate) fn role_of(&self, number: u8) -> u8 {
        self.roles[seat(number)]
    }

    /// Whether `one` usually stands behind `other`. All eleven come to the same order.
    pub(crate) fn is_deeper(&self, one: u8, other: u8) -> bool {
        (self.usual_depths[seat(one)], one) < (self.usual_depths[seat(other)], other)
    }

    pub(crate) fn home_of(&self, number: u8) -> Vector {
        self.homes[seat(number)]
    }

    /// Where one of us is believed to be. One that has not been seen lately is taken to be at home.
    pub(crate) fn place_of(&self, world: &World, number: u8) -> Vector {
        believed_place(world, number).unwrap_or_else(|| self.home_of(number))
    }

    pub(super) fn onside(&self, point: Vector) -> Vector {
        Vector::new(point.x.min(self.onside_limit), point.y)
    }

    /// Takes a formation's places, and bends them by each player's parameters.
    pub(crate) fn stand(&mut self, world: &World, places: [Vector; 11]) {
        self.onside_limit = onside_limit(world, self.tactics_of(world.number));
        let keeper = seat(world.team_mates.goalie);
        let middle_x = (places.iter().map(|place| place.x).sum::<f64>() - places[keeper].x) / 10.0;
        for (index, place) in places.into_iter().enumerate() {
            let is_free = index != keeper && !is_kick_off(world);
            self.homes[index] = self.onside(if is_free { bent(place, middle_x, &self.tactics[index]) } else { place });
        }
    }
}

fn bent(place: Vector, middle_x: f64, tactics: &Tactics) -> Vector {
    let x = place.x + (place.x - middle_x) * (tactics[&LENGTH] - 1.0) + tactics[&LINE_HEIGHT];
    let x = x.max(DEEPEST_LINE_X.min(place.x)).min((pitch::HALF_LENGTH - INSET_METRES).max(place.x));
    let widest = (pitch::HALF_WIDTH - INSET_METRES).max(place.y.abs());
    let y = (place.y * tactics[&WIDTH] + tactics[&SHIFT]).clamp(-widest, widest);
    Vector::new(x.max(tactics[&FURTHEST_BACK]).min(tactics[&FURTHEST_FORWARD]), y)
}

fn onside_limit(world: &World, tactics: &Tactics) -> f64 {
    if matches!(world.referee.mode, PlayMode::KickIn(_) | PlayMode::CornerKick(_)) && world.is_our_restart() {
        return pitch::HALF_LENGTH;
    }
    let run_up =
        if world.is_attacking { (world.race.our_cycles() - 1.0).max(0.0).min(tactics[&RUN_UP_METRES]) } else { 0.0 };
    world.offside_line.max(world.race.meeting_point().x) - tactics[&ONSIDE_MARGIN] - run_up
}

/// The laws say where players stand at a kick-off, so no rule or parameter moves them.
pub(crate) fn is_kick_off(world: &World) -> bool {
    matches!(world.referee.mode, PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) | PlayMode::KickOff(_))
}

/// That of any restart but a kick-off.
pub(crate) fn restart_slot(world: &World) -> Option<FormationSlot> {
    use FormationSlot::*;
    let referee = &world.referee;
    let (side, slots) = match referee.mode {
        _ if referee.catcher.is_some() => (referee.catcher?, [GoalKick, TheirGoalKick]),
        PlayMode::GoalKick(side) => (side, [GoalKick, TheirGoalKick]),
        PlayMode::CornerKick(side) => (side, [Corner, TheirCorner]),
        PlayMode::KickIn(side) => (side, [KickIn, TheirKickIn]),
        _ => (referee.restart_side()?, [FreeKick, TheirFreeKick]),
    };
    Some(slots[usize::from(side != world.side)])
}

/// The formation in the role's slot for the present state of play.
pub(crate) fn usual_formation<'a>(role: &'a Role, world: &World) -> Option<&'a Formation> {
    if is_kick_off(world) {
        return role.formation(FormationSlot::KickOff);
    }
    let open_play = if world.is_attacking { FormationSlot::Attack } else { FormationSlot::Defence };
    restart_slot(world).and_then(|slot| role.formation(slot)).or(role.formation(open_play))
}
