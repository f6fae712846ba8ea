//! The kicks in anybody's game log, as one of our players would have judged them.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::notebook::{Notebook, Play, has_kicked};
use crate::soccer::gamelog::{Flags, Frame, GameLogReader};
use crate::team::files::Team;
use crate::team::prediction::judging::Evidence;
use crate::team::skills::evidence_of_kick;
use crate::team::world::{Picture, World};

/// The plays of each log. With a name, only the kicks that were made against that team count.
pub(super) fn read_all(paths: &[PathBuf], team: &Team, facing: Option<&str>) -> anyhow::Result<Vec<Vec<Play>>> {
    paths.par_iter().map(|path| read(path, team, facing)).collect()
}

fn read(path: &Path, team: &Team, facing: Option<&str>) -> anyhow::Result<Vec<Play>> {
    let (mut reader, mut notebook) = (GameLogReader::open(path)?, Notebook::default());
    let mut last = Frame::default();
    while let Some(frame) = reader.next_frame()?.filter(|frame| frame.mode.shoot_out_taker().is_none()) {
        let kickers: Vec<usize> = (0..22).filter(|index| has_kicked(frame.players[*index].flags)).collect();
        for &index in &kickers {
            if facing.is_none_or(|name| frame.names[Frame::identity(index).0.other().index()] == name) {
                // Where two kick at once, neither's kick can be read off the ball.
                notebook.note(index, (kickers.len() == 1).then(|| evidence(team, &last, frame, index)).flatten());
            }
        }
        notebook.observe(frame);
        last.clone_from(frame);
    }
    Ok(notebook.plays)
}

/// The kicker is taken to know where everybody is. If the picture were poorer than its own, the kicks that it chose
/// would come off more often than they look, and the models would learn to be rash.
fn evidence(team: &Team, now: &Frame, next: &Frame, kicker: usize) -> Option<Evidence> {
    let (side, number) = Frame::identity(kicker);
    let mut world = World::new(side, number, now.players[kicker].flags.has(Flags::GOALIE), now.mode);
    world.take_for_granted(&Picture::of(now, side, number));
    let velocity = (next.ball - now.ball) * side.sign();
    let evidence = evidence_of_kick(&world, team.role(number).parameters(), velocity)?;
    // A damaged log can hold any numbers.
    let is_sound = evidence.chance.iter().chain(evidence.value.iter().flatten()).all(|input| input.abs() < 100.0);
    is_sound.then_some(evidence)
}
