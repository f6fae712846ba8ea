//! Finds the knobs of a team, and how far each kind may go.

use std::collections::{BTreeMap, BTreeSet};

use super::knob::{Kind, Knob, Panel, Part};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{HALF_LENGTH, HALF_WIDTH};
use crate::team::files::{Team, Tunable, Written};

const UNLIMITED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
/// The smallest move is the range over this; the longest is this share of the way to the range's end.
const STEPS_IN_RANGE: f64 = 25.0;
const SHARE_OF_ROOM: f64 = 0.85;
/// The smallest and longest moves of a weight, in multiples of what a rule typically adds to one.
const WEIGHT_MOVES: (f64, f64) = (0.25, 3.0);
/// A smaller weight than this moves as if it were this.
const LEAST_WEIGHT: f64 = 0.05;
const POSITION_MOVES_METRES: (f64, f64) = (1.0, 12.0);
/// Across this width around the halfway line, the knob for the ball in one half hands over to that for the other.
const HANDOVER_METRES: f64 = 40.0;

#[derive(Default)]
struct Survey {
    knobs: Vec<Knob>,
    /// Knobs with the same key are one.
    by_key: BTreeMap<String, usize>,
}

/// `left-winger.adl` and `right-winger.adl` are mirrored roles, and what they agree on stays in agreement.
fn either_wing(file: &str) -> String {
    file.to_lowercase().replace("right", "left")
}

fn whole(numbers: &[Written], limits: (f64, f64)) -> Vec<Part> {
    numbers.iter().map(|number| Part { number: number.clone(), share: 1.0, limits }).collect()
}

fn room(value: f64, (low, high): (f64, f64)) -> [f64; 2] {
    [value - low, high - value].map(|room| SHARE_OF_ROOM * room.max(0.0))
}

fn centre(corners: &[Written]) -> f64 {
    corners.iter().map(|corner| corner.value).sum::<f64>() / corners.len() as f64
}

impl Survey {
    fn add(&mut self, key: String, knob: Knob) {
        let index = *self.by_key.entry(format!("{:?} {key}", knob.kind).to_lowercase()).or_insert(self.knobs.len());
        let Some(known) = self.knobs.get_mut(index) else { return self.knobs.push(knob) };
        if !known.title.contains(&knob.title) {
            known.title = format!("{} and {}", known.title, knob.title);
        }
        known.names.extend(knob.names);
        known.parts.extend(knob.parts);
    }

    /// Joins it with those that are written alike in the same file, or in its mirror image.
    fn add_written(&mut self, subject: &str, knob: Knob) {
        let values: Vec<f64> = knob.parts.iter().map(|part| part.number.value).collect();
        self.add(format!("{} {subject} {values:?}", either_wing(&knob.parts[0].number.file)), knob);
    }

    fn add_weight(&mut self, kind: Kind, names: Vec<String>, title: String, numbers: &[Written], scale: f64) {
        let (step, reach) = (WEIGHT_MOVES.0 * scale, [WEIGHT_MOVES.1 * scale; 2]);
        self.add_written(&names.join(" "), Knob { kind, names, title, parts: whole(numbers, UNLIMITED), step, reach });
    }

    /// Each number in a rule is a knob of its own, and moves by steps of its own size.
    fn add_in_rule(&mut self, subject: &str, range: Option<(f64, f64)>, number: &Written) {
        let size = number.value.abs().max(LEAST_WEIGHT);
        let (step, reach) = match range {
            Some(range) => ((range.1 - range.0) / STEPS_IN_RANGE, room(number.value, range)),
            None => (WEIGHT_MOVES.0 * size, [WEIGHT_MOVES.1 * size; 2]),
        };
        let (names, title) = (
            subject.split([' ', '\'']).take(1).map(String::from).collect(),
            format!("{subject} on line {}", number.line),
        );
        let parts = whole(std::slice::from_ref(number), range.unwrap_or(UNLIMITED));
        self.add(
            format!("{} {}", number.file, number.bytes.start),
            Knob { kind: Kind::Amount, names, title, parts, step, reach },
        );
    }

    /// Each slope is a knob. Where one label takes over from another, their slopes move as one.
    fn add_edges(&mut self, variables: &[String], label: &str, corners: &[Written; 4], range: (f64, f64)) {
        let (subject, (rising, falling)) = (variables.join("/"), corners.split_at(2));
        for (edge, verb, is_shoulder) in
            [(rising, "starts", rising[1].value <= range.0), (falling, "ends", falling[0].value >= range.1)]
        {
            let is_yes_or_no = (edge[0].value, edge[1].value) == range;
            if is_shoulder || is_yes_or_no {
                continue;
            }
            let span = range.1 - range.0;
            let step = ((edge[1].value - edge[0].value) / 2.0).max(span / 200.0).min(span / STEPS_IN_RANGE);
            let (names, title) = ([variables, &[label.to_owned()]].concat(), format!("where {subject} {label} {verb}"));
            let (parts, reach) = (whole(edge, UNLIMITED), room(centre(edge), range));
            self.add_written(&subject, Knob { kind: Kind::InputEdge, names, title, parts, step, reach });
        }
    }

    /// A single sample matters too little to be measured, so a knob moves one player in all samples of a formation.
    /// A static formation has no `ball_x`.
    fn add_position(&mut self, number: u8, ball_x: Option<f64>, point: &[Written; 2], mirror: Option<&[Written; 2]>) {
        let along = ball_x.map_or(vec![(0, 1.0, "x")], |ball_x| {
            let forward = ((0.5 + ball_x / HANDOVER_METRES).clamp(0.0, 1.0) * 10.0).round() / 10.0;
            vec![(0, 1.0 - forward, "x with the ball in our half"), (0, forward, "x with the ball in their half")]
        });
        for (axis, share, way) in along.into_iter().chain([(1, 1.0, "y")]) {
            let is_on_axis = axis == 1 && mirror == Some(point);
            if share == 0.0 || is_on_axis {
                continue;
            }
            let limits = [(-HALF_LENGTH, HALF_LENGTH), (-HALF_WIDTH, HALF_WIDTH)][axis];
            let part = |point: &[Written; 2], share| Part { number: point[axis].clone(), share, limits };
            let image = mirror.filter(|mirror| *mirror != point).map(|mirror| part(mirror, [share, -share][axis]));
            let knob = Knob {
                kind: Kind::Position,
                names: Vec::new(),
                title: format!("player {number}'s {way}"),
                parts: [part(point, share)].into_iter().chain(image).collect(),
                step: POSITION_MOVES_METRES.0,
                reach: [POSITION_MOVES_METRES.1; 2],
            };
            self.add(format!("{} {number} {way}", point[0].file), knob);
        }
    }
}

/// The median size of what an output label adds to a priority.
fn weight_scale(tunables: &[Tunable]) -> f64 {
    let sizes = tunables.iter().filter_map(|tunable| match tunable {
        Tunable::Trapezoid { range: None, corners, .. } => Some(centre(corners).abs()),
        Tunable::InRule { range: None, number, .. } => Some(number.value.abs()),
        _ => None,
    });
    let mut sizes: Vec<f64> = sizes.filter(|size| *size > 1e-3).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}

pub(super) fn survey(team: &Team) -> Panel {
    let tunables = team.tunables();
    let scale = weight_scale(&tunables);
    let is_moving = |tunable: &&Tunable| matches!(tunable, Tunable::Position { ball, .. } if *ball != Vector::ZERO);
    let moving: BTreeSet<&String> = tunables.iter().filter(is_moving).map(|tunable| &tunable.first().file).collect();
    let (mut survey, mut trapezoids) = (Survey::default(), Vec::new());
    for tunable in &tunables {
        let number = std::slice::from_ref(tunable.first());
        match tunable {
            Tunable::Priority { skill, .. } => {
                survey.add_weight(Kind::Priority, vec![skill.clone()], format!("priority of {skill}"), number, scale);
            }
            &Tunable::Parameter { name, range, .. } => {
                let (step, reach) = ((range.1 - range.0) / STEPS_IN_RANGE, room(number[0].value, range));
                let (names, title, parts) = (vec![name.to_owned()], name.to_lowercase(), whole(number, range));
                survey.add_written(name, Knob { kind: Kind::Parameter, names, title, parts, step, reach });
            }
            // Only an output's centroid counts, so it moves as a whole.
            Tunable::Trapezoid { variables, label, range: None, corners } => {
                let names = variables.iter().chain([label]).cloned().collect();
                let title = format!("output {} {label}", variables.join("/"));
                survey.add_weight(Kind::OutputLabel, names, title, corners, scale);
            }
            Tunable::InRule { subject, range, number } => survey.add_in_rule(subject, *range, number),
            Tunable::Trapezoid { variables, label, corners, range: Some(range) } => {
                survey.add_edges(variables, label, corners, *range);
                trapezoids.push(corners.clone());
            }
            Tunable::Position { number, ball, point, mirror } => {
                let ball_x = moving.contains(&point[0].file).then_some(ball.x);
                survey.add_position(*number, ball_x, point, mirror.as_ref());
            }
        }
    }
    Panel { files: team.files().clone(), knobs: survey.knobs, trapezoids }
}

#[cfg(test)]
mod tests {
    use super::super::search::Level;
    use super::*;
    use crate::soccer::physics::Random;
    use crate::team::files::Files;
    use rand::{Rng, SeedableRng};

    fn released() -> Team {
        Team::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/team").as_ref()).unwrap()
    }

    fn mirrored_positions(team: &Team) -> usize {
        team.tunables().iter().filter(|tunable| matches!(tunable, Tunable::Position { mirror: Some(_), .. })).count()
    }

    #[test]
    fn any_turn_gives_a_valid_mirrored_team_with_its_words_intact() {
        let team = Team::builtin().unwrap();
        let (panel, mut random) = (survey(&team), Random::seed_from_u64(1));
        assert_eq!(&panel.turn(&vec![0.0; panel.knobs.len()]), team.files());
        let words = |files: &Files| -> Vec<String> {
            files
                .values()
                .map(|text| text.replace(|sign: char| sign.is_ascii_digit() || "-.".contains(sign), ""))
                .collect()
        };
        for _ in 0..6 {
            let offsets: Vec<_> =
                panel.knobs.iter().map(|knob| knob.leap(random.random_range(knob.levels()))).collect();
            let turned = Team::from_files(&panel.turn(&offsets)).unwrap();
            assert_ne!(turned.fingerprint(), team.fingerprint());
            assert_eq!(words(turned.files()), words(team.files()));
            assert_eq!(mirrored_positions(&turned), mirrored_positions(&team));
        }
    }

    #[test]
    fn a_shared_label_is_one_knob_under_every_name_that_it_moves() {
        let knobs = survey(&released()).knobs;
        for (kind, names) in
            [(Kind::OutputLabel, ["Kick_Goal", "Block"]), (Kind::InputEdge, ["Shot_Edge", "Hold_Edge"])]
        {
            let titles = names.map(|name| {
                let found = knobs.iter().filter(|knob| knob.kind == kind && knob.matches(name));
                found.map(|knob| knob.title.as_str()).collect::<String>()
            });
            assert!(titles[0] == titles[1] && names.iter().all(|name| titles[0].contains(name)), "{titles:?}");
        }
    }

    /// Adds `text` to each file, and gives what is left of it after turning the one knob that `pattern` matches.
    fn turn_added(files: &[&str], text: &str, pattern: &str, level: Level) -> Vec<String> {
        let mut edited = released().files().clone();
        for file in files {
            let old = edited[*file].replace("* End_of_File", "");
            edited.insert((*file).to_owned(), format!("{old}\n* added\n{text}"));
        }
        let panel = survey(&Team::from_files(&edited).unwrap());
        let is_added = |knob: &Knob| knob.matches(pattern) && knob.matches(files[0]);
        let offsets: Vec<_> =
            panel.knobs.iter().map(|knob| if is_added(knob) { knob.leap(level) } else { 0.0 }).collect();
        assert_eq!(offsets.iter().filter(|offset| **offset != 0.0).count(), 1);
        let turned = panel.turn(&offsets);
        files.iter().map(|file| turned[*file].split_once("* added\n").unwrap().1.to_owned()).collect()
    }

    #[test]
    fn mirrored_roles_move_together() {
        let wings = ["players/left-winger.adl", "players/right-winger.adl"];
        let turned = turn_added(&wings, "* Parameters\nKeeper_Sweep   0.1\n", "keeper_sweep", 1);
        assert_eq!(turned, ["* Parameters\nKeeper_Sweep   0.12\n"; 2]);
    }

    #[test]
    fn labels_that_meet_keep_meeting() {
        let rules = |edge: &str| {
            format!(
                "* Inputs\n{{ Home_Distance\nHome -1 0 {edge}\nAway {edge} 120 121 }}\n* Rules\n{{\n\
                 if Home_Distance is Home => Block is Up\nif Home_Distance is Away => Block is Down\n}}\n"
            )
        };
        let turned = turn_added(&["heuristics/outfield.heuristics"], &rules("10 14"), "home_distance", 1);
        assert_eq!(turned, [rules("12 16")]);
    }
}
