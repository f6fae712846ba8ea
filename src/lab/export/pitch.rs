//! Where the ball and the players are in each cycle.

use super::name_cell;
use super::table::{Decimal, Layout, Table};
use crate::soccer::gamelog::{Flags, Frame, Moment};

pub(super) const BALL: Layout = ("ball.csv", "game,cycle,stoppage,mode,x,y,vx,vy,left_goals,right_goals");
pub(super) const PLAYERS: Layout = (
    "players.csv",
    "game,cycle,stoppage,side,team,player,goalie,player_type,x,y,vx,vy,\
     body_degrees,neck_degrees,view_degrees,stamina,effort,recovery,capacity",
);

pub(super) fn write_ball(table: &mut Table, game: u64, frame: &Frame) -> anyhow::Result<()> {
    let Moment { time, stoppage } = frame.moment;
    let [x, y, vx, vy] = [frame.ball.x, frame.ball.y, frame.ball_velocity.x, frame.ball_velocity.y].map(Decimal);
    let [left, right] = frame.scores.map(|score| score.goals);
    table.row(&[&game, &time, &stoppage, &frame.mode, &x, &y, &vx, &vy, &left, &right])
}

pub(super) fn write_players(table: &mut Table, game: u64, frame: &Frame) -> anyhow::Result<()> {
    let Moment { time, stoppage } = frame.moment;
    let teams = frame.names.each_ref().map(|name| name_cell(name));
    for (index, player) in frame.players.iter().enumerate().filter(|(_, player)| player.is_playing()) {
        let (side, number) = Frame::identity(index);
        table.row(&[
            &game,
            &time,
            &stoppage,
            &side,
            &teams[side.index()],
            &number,
            &u8::from(player.flags.has(Flags::GOALIE)),
            &player.type_id,
            &Decimal(player.position.x),
            &Decimal(player.position.y),
            &Decimal(player.velocity.x),
            &Decimal(player.velocity.y),
            &Decimal(player.body_degrees),
            &Decimal(player.neck_degrees),
            &Decimal(player.view_degrees),
            &Decimal(player.stamina),
            &Decimal(player.effort),
            &Decimal(player.recovery),
            &Decimal(player.capacity),
        ])?;
    }
    Ok(())
}
