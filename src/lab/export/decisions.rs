//! What our players chose, from their traces.

use super::table::{Decimal, Layout, Table, or_blank};
use super::{name_cell, place_cells};
use crate::team::trace::Trace;

pub(super) const LAYOUT: Layout = (
    "decisions.csv",
    "game,cycle,stoppage,side,team,player,role,skill,weight,command,target_x,target_y,\
     believed_x,believed_y,believed_ball_x,believed_ball_y",
);

pub(super) fn write(table: &mut Table, game: u64, teams: &[String; 2], trace: &Trace) -> anyhow::Result<()> {
    let (header, role) = (&trace.header, name_cell(&trace.header.role));
    let skills: Vec<String> = header.skills.iter().map(|skill| name_cell(skill)).collect();
    for chunk in &trace.chunks {
        for record in trace.records(chunk)? {
            let Some(winner) = record.acts.iter().find(|act| act.is_winner) else { continue };
            let [[target_x, target_y], [x, y], [ball_x, ball_y]] =
                [record.target, Some(record.position), record.ball].map(place_cells);
            table.row(&[
                &game,
                &record.moment.time,
                &record.moment.stoppage,
                &header.side(),
                &teams[header.side().index()],
                &header.number,
                &role,
                &or_blank(skills.get(winner.skill)),
                &or_blank(winner.weight.map(Decimal)),
                &name_cell(&record.command),
                &target_x,
                &target_y,
                &x,
                &y,
                &ball_x,
                &ball_y,
            ])?;
        }
    }
    Ok(())
}
