//! What rules can read of any skill's candidates, as in `Pass.Target_Y`.

use super::inputs::{ACROSS, ALONG, METRES, SHARE, zone};
use super::labels;
use super::skill::Feature;
use super::{Candidate, Situation};
use crate::soccer::physics::pitch;
use crate::team::vocabulary::Unit::{Chance, Goals, Metres, Name};
use crate::team::vocabulary::{END, Label, Scope, Term, Unit};

const WORTH: &[Label] = &[("Low", [-END, -END, 0.05, 0.15]), ("High", [0.15, 0.3, END, END])];
const OUTLOOKS: &[Label] = &[("Worse", [-END, -END, -0.15, 0.0]), ("Better", [0.0, 0.15, END, END])];
/// The place of the one feature that takes a search of its own.
pub(crate) const OUTLOOK: usize = FEATURES.len() - 1;

const fn feature(
    name: &'static str,
    (unit, range, labels): (Unit, (f64, f64), &'static [Label]),
    meaning: &'static str,
    read: fn(&Situation, &Candidate) -> f64,
) -> Feature {
    Feature { term: Term::new(name, unit, range, meaning).labelled(labels).scoped(Scope::Search), read }
}

#[rustfmt::skip]
pub(super) const FEATURES: &[Feature] = &[
    feature("Target_X", (Metres, ALONG, labels::ALONG), "Where it goes, from our goal line to theirs",
        |_, candidate| candidate.target.x),
    feature("Target_Y", (Metres, ACROSS, labels::ACROSS), "Where it goes, from our left to our right",
        |_, candidate| candidate.target.y),
    feature("Target_Width", (Metres, (0.0, pitch::HALF_WIDTH), labels::WIDTH), "How far out toward either wing it goes",
        |_, candidate| candidate.target.y.abs()),
    feature("Target_Zone", (Name, (0.0, 2.0), labels::ZONES), "Whether it goes into a penalty area",
        |_, candidate| zone(candidate.target)),
    feature("Length", (Metres, METRES, labels::LENGTH), "How far the ball or the player goes",
        |_, candidate| candidate.start.distance(candidate.target)),
    feature("Gain", (Metres, (-105.0, 105.0), labels::GAIN), "How far it goes toward their goal line",
        |_, candidate| candidate.target.x - candidate.start.x),
    feature("Sideways", (Metres, (-68.0, 68.0), labels::SIDEWAYS), "How far it goes to our right",
        |_, candidate| candidate.target.y - candidate.start.y),
    feature("Room", (Metres, METRES, labels::ROOM), "From the target to the nearest opponent",
        |situation, candidate| situation.world.nearest_opponent_distance(candidate.target)),
    feature("Ball_Distance", (Metres, METRES, labels::DISTANCE), "From the target to the ball",
        |situation, candidate| candidate.target.distance(situation.ball())),
    feature("Offside_Margin", (Metres, (-50.0, 50.0), labels::ONSIDE), "How far short of the offside line the target is",
        |situation, candidate| situation.world.offside_line - candidate.target.x),
    feature("Chance", (Chance, SHARE, labels::CHANCE), "The chance that it comes off",
        |_, candidate| candidate.chance),
    feature("Worth", (Goals, (-1.0, 1.0), WORTH), "What the skill expects from it",
        |_, candidate| candidate.worth),
    feature("Outlook", (Goals, (-1.0, 1.0), OUTLOOKS), "How much more a pass or a dribble is worth, going by the best kick that could follow it",
        |_, candidate| candidate.outlook),
];
