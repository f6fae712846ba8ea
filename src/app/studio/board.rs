//! Formations and set pieces as the board draws them, and what a drag on the board does to a file's text.

use anyhow::Context;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use super::folder::Drafts;
use crate::lab::drill::{Drill, Rearrangement};
use crate::soccer::gamelog::Frame;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, GOAL_AREA_HALF_WIDTH, GOAL_AREA_X};
use crate::team::files::routine::{self, Kick, Origin, Place, Restart, Routine};
use crate::team::formation::Formation;
use crate::text::{self, FileSet, Problems, Source};

type Point = [f64; 2];

/// The file on the board, which may be inherited or unsaved, and the drafts of any files that it includes.
#[derive(Deserialize)]
pub(super) struct Subject {
    path: String,
    text: String,
    #[serde(default)]
    pub(super) drafts: Drafts,
}

impl Subject {
    fn file_set(&self, studio: &Studio) -> anyhow::Result<FileSet> {
        studio
            .folder
            .file_set(&self.drafts.clone().into_iter().chain([(self.path.clone(), Some(self.text.clone()))]).collect())
    }

    fn formation(&self) -> anyhow::Result<Formation> {
        let mut problems = Problems::default();
        let formation = Formation::read(&Source::named(&self.path, &self.text), &mut problems);
        Ok(problems.finish(formation)?.0)
    }

    fn routine(&self, studio: &Studio) -> anyhow::Result<Routine> {
        let (mut file_set, mut problems) = (self.file_set(studio)?, Problems::default());
        let routine = routine::read(&Source::named(&self.path, &self.text), &mut file_set, &mut problems);
        Ok(problems.finish(routine)?.0)
    }

    pub(super) fn drill(&self, studio: &Studio) -> anyhow::Result<Drill> {
        Ok(Drill::from_file_set(self.file_set(studio)?, &self.path)?.0)
    }
}

fn point(vector: Vector) -> Point {
    [vector.x, vector.y]
}

fn on_ground([x, y]: Point) -> Vector {
    pitch::clamp(Vector::new(x, y), -pitch::MARGIN)
}

#[derive(Deserialize)]
pub(super) struct FormationRequest {
    subject: Subject,
    ball: Point,
}

pub(super) fn formation(_: &Studio, request: FormationRequest) -> anyhow::Result<Value> {
    let formation = request.subject.formation()?;
    let balls: Vec<Point> = formation.balls().into_iter().map(point).collect();
    let ball = on_ground(request.ball);
    let positions = formation.positions(ball).map(point);
    Ok(json!({ "samples": balls, "around": formation.samples_around(ball), "positions": positions }))
}

fn place(Place { origin, offset, .. }: Place) -> Value {
    let origin = match origin {
        Origin::Pitch => "pitch",
        Origin::Ball => "ball",
        Origin::Line => "line",
    };
    json!({ "origin": origin, "offset": point(offset) })
}

pub(super) fn routine(studio: &Studio, subject: Subject) -> anyhow::Result<Value> {
    let routine = subject.routine(studio)?;
    let zone = match routine.restarts[..] {
        [Restart::GoalKick] => {
            [Vector::new(if routine.is_ours { -GOAL_AREA_X } else { GOAL_AREA_X }, GOAL_AREA_HALF_WIDTH); 2]
        }
        _ => routine.ball_zone(),
    };
    let parts = routine.parts.iter().map(|part| {
        json!({
            "name": if part.place.is_none() { "Taker" } else { part.name.text() },
            "isTaker": part.place.is_none(),
            "places": part.places().map(place).collect::<Vec<_>>(),
            "markingMetres": part.marking_metres,
            "idleRuns": routine.idle_runs(part),
            "mostRuns": part.most_runs(),
        })
    });
    let kicks = routine.steps.iter().flat_map(|step| {
        step.kicks.iter().map(|kick| match *kick {
            Kick::Pass(receiver, aim) => json!({ "kicker": step.kicker, "receiver": receiver, "aim": aim.map(place) }),
            Kick::Shot => json!({ "kicker": step.kicker, "receiver": null, "aim": null }),
        })
    });
    Ok(json!({
        "isOurs": routine.is_ours,
        "zone": zone.map(point),
        "parts": parts.collect::<Vec<_>>(),
        "kicks": kicks.collect::<Vec<_>>(),
    }))
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Change {
    Shift {
        samples: Vec<usize>,
        numbers: Vec<u8>,
        by: Point,
        keeps_mirror: bool,
    },
    AddSample {
        ball: Point,
        keeps_mirror: bool,
    },
    RemoveSample {
        sample: usize,
        keeps_mirror: bool,
    },
    Place {
        part: usize,
        index: usize,
        from: Point,
        to: Point,
    },
    Role {
        to: Point,
    },
    Run {
        part: usize,
        to: Point,
    },
    /// `player` counts from 0 to 21, ours first. Without one it is the ball.
    Layout {
        player: Option<u8>,
        from: Option<Point>,
        to: Option<Point>,
    },
}

#[derive(Deserialize)]
pub(super) struct EditRequest {
    subject: Subject,
    change: Change,
}

/// A change after which the file would have an error is refused.
pub(super) fn edit(studio: &Studio, EditRequest { subject, change }: EditRequest) -> anyhow::Result<Value> {
    let text = match change {
        Change::Shift { ref samples, ref numbers, by: [x, y], keeps_mirror } => {
            subject.formation()?.shifted(samples, numbers, Vector::new(x, y), keeps_mirror)
        }
        Change::AddSample { ball, keeps_mirror } => subject.formation()?.with_sample(on_ground(ball), keeps_mirror),
        Change::RemoveSample { sample, keeps_mirror } => subject.formation()?.without_sample(sample, keeps_mirror),
        Change::Place { part, index, from, to } => {
            subject.routine(studio)?.with_place_moved(part, index, on_ground(to) - on_ground(from))
        }
        Change::Role { to } => subject.routine(studio)?.with_role(on_ground(to)),
        Change::Run { part, to } => subject.routine(studio)?.with_run(part, on_ground(to)),
        Change::Layout { player, from, to } => {
            anyhow::ensure!(player.is_none_or(|player| player < 22), "there are only 22 players");
            let player = player.map(|player| Frame::identity(player.into()));
            let change = Rearrangement { player, from: from.map(on_ground), to: to.map(on_ground) };
            subject.drill(studio)?.rearranged(&Source::named(&subject.path, &subject.text), &change)
        }
    };
    let edited = Subject { text: text.context("the board cannot make that change; write it in the file")?, ..subject };
    let reading = match change {
        Change::Shift { .. } | Change::AddSample { .. } | Change::RemoveSample { .. } => edited.formation().map(drop),
        Change::Place { .. } | Change::Role { .. } | Change::Run { .. } => edited.routine(studio).map(drop),
        Change::Layout { .. } => edited.drill(studio).map(drop),
    };
    if let Err(error) = reading {
        let problems = error.downcast_ref::<text::Error>().map_or(&[][..], text::Error::problems);
        let cause = problems.iter().find(|problem| !problem.is_warning()).map(|problem| problem.cause().to_owned());
        anyhow::bail!("nothing was changed, since that would be an error: {}", cause.unwrap_or(error.to_string()));
    }
    Ok(json!({ "text": edited.text }))
}
