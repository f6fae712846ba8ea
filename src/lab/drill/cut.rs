//! Writes a cycle of a game log as a drill.

use std::collections::VecDeque;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::layout::{FASTEST_BALL, FASTEST_PLAYER, LAST_TYPE};
use super::parse::MOST_GOALS;
use super::{Start, US};
use crate::server::{Settings, is_sound};
use crate::soccer::gamelog::{Flags, Frame, GameLogReader, Lines, Moment, printable};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{PlayerType, pitch};
use crate::soccer::protocol::{PlayMode, Side};

/// A goal is cut this many cycles before it, or at the restart that led to it if that is later.
const BUILD_UP_CYCLES: usize = 50;
/// A goalie this near to its team's free kick in its own area has the ball in its hands.
const HOLDING_METRES: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) enum CutPoint {
    Cycle(u32),
    /// Which may lie in a stoppage.
    Moment(Moment),
    /// Counted from 1 over both teams' goals.
    BeforeGoal(u32),
}

/// The text of a drill. `us` is `left`, `right` or a team's name; without it, the team that concedes, or else the left.
pub(crate) fn cut(log: &Path, point: CutPoint, us: Option<&str>) -> anyhow::Result<String> {
    let (frame, conceder) = find(log, point)?;
    let named = |name: &str| {
        let is_named = |side: &Side| frame.names[side.index()] == name;
        let is_placed = |side: &Side| [["left", "l"], ["right", "r"]][side.index()].contains(&&*name.to_lowercase());
        Side::BOTH.into_iter().find(is_named).or(Side::BOTH.into_iter().find(is_placed)).with_context(|| {
            let [left, right] = frame.names.each_ref().map(|name| printable(name));
            format!("{} has no team `{name}`; choose left ({left}) or right ({right})", log.display())
        })
    };
    let us = us.map(named).transpose()?.or(conceder).unwrap_or(Side::Left);
    let name = log.file_name().unwrap_or_default().to_string_lossy();
    let (team, time) = (&frame.names[us.index()], frame.moment.time);
    let title = printable(&format!("Cycle {time} of {name:.100}. We are {team:.100}."));
    Ok(format!("# {title}\n\n* Format version\n1\n{}", describe(&frame, us, &logged_types(log)?)?))
}

/// The player types at the head of a log, up to the first that is missing or unusable. In text and in JSON alike,
/// each is the word `player_type` and then names with values.
fn logged_types(log: &Path) -> anyhow::Result<Vec<PlayerType>> {
    let (mut lines, mut text, mut types) = (Lines::open(log)?, Vec::new(), Vec::<PlayerType>::new());
    let mut name = String::new();
    // A JSON log may be one long line.
    let end = if lines.starts_with(b"ULG")? { b'\n' } else { b'}' };
    'head: while lines.append_until(end, &mut text)? {
        for word in String::from_utf8_lossy(&text)
            .split(|sign: char| " \t\r\n(){}:,\"".contains(sign))
            .filter(|word| !word.is_empty())
        {
            if word == "show" || types.len() > LAST_TYPE as usize + 1 {
                break 'head;
            }
            match (word, types.last_mut()) {
                ("player_type", _) => types.push(PlayerType::default()),
                // A log has more names than a type has traits, and the other parameters come first.
                (value, Some(kind)) => _ = kind.set(&name, value),
                _ => {}
            }
            word.clone_into(&mut name);
        }
        text.clear();
    }
    Ok((0..=LAST_TYPE as i32)
        .zip(types)
        .take_while(|(id, kind)| kind.id == *id && is_sound(kind))
        .map(|(_, kind)| kind)
        .collect())
}

fn find(log: &Path, point: CutPoint) -> anyhow::Result<(Frame, Option<Side>)> {
    let mut reader = GameLogReader::open(log)?;
    let (mut times, mut goals, mut mode, mut build_up) = (None, 0, PlayMode::BeforeKickOff, VecDeque::new());
    while let Some(frame) = reader.next_frame()? {
        let time = frame.moment.time;
        times = Some((times.map_or(time, |(first, _)| first), time));
        let is_new_mode = std::mem::replace(&mut mode, frame.mode) != frame.mode;
        match (point, frame.mode) {
            (CutPoint::Cycle(cycle), _) if cycle == time => return Ok((frame.clone(), None)),
            (CutPoint::Moment(moment), _) if moment == frame.moment => return Ok((frame.clone(), None)),
            (CutPoint::Cycle(_) | CutPoint::Moment(_), _) => {}
            (CutPoint::BeforeGoal(wanted), PlayMode::AfterGoal(scorer)) => {
                goals += u32::from(is_new_mode);
                if goals == wanted {
                    return Ok((build_up.pop_front().context("the log starts with that goal")?, Some(scorer.other())));
                }
            }
            (CutPoint::BeforeGoal(_), mode) => {
                if mode != PlayMode::PlayOn {
                    build_up.clear();
                } else if build_up.len() == BUILD_UP_CYCLES {
                    build_up.pop_front();
                }
                build_up.push_back(frame.clone());
            }
        }
    }
    let (first, last) = times.unwrap_or_default();
    match point {
        CutPoint::Cycle(cycle) => bail!("{} has no cycle {cycle}; it runs from {first} to {last}", log.display()),
        CutPoint::Moment(moment) => bail!("{} has no cycle {moment}", log.display()),
        CutPoint::BeforeGoal(goal) => bail!("{} has no goal {goal}; the number of its goals is {goals}", log.display()),
    }
}

/// The start, with the log's sides. A stoppage becomes the restart that follows it.
fn start_of(frame: &Frame) -> Start {
    let is_in_area = |side: Side| pitch::in_far_penalty_area(frame.ball * -side.sign(), 0.0);
    let is_held = |side| {
        let mut players = (1..=11).filter_map(|number| Frame::index(side, number)).map(|index| &frame.players[index]);
        players.any(|player| player.flags.has(Flags::GOALIE) && player.position.distance(frame.ball) < HOLDING_METRES)
    };
    Start::Mode(match frame.mode {
        PlayMode::FreeKick(side) if is_in_area(side) && is_held(side) => return Start::GoalieCatch(side),
        PlayMode::PenaltyKick(side) => PlayMode::FreeKick(side),
        PlayMode::AfterGoal(scorer) => PlayMode::KickOff(scorer.other()),
        PlayMode::BeforeKickOff => PlayMode::KickOff(Side::Left),
        PlayMode::BackPass(offender) => PlayMode::IndirectFreeKick(offender.other()),
        PlayMode::FoulCharge(offender) if is_in_area(offender) => PlayMode::IndirectFreeKick(offender.other()),
        mode if mode.restart_taker().is_some() => mode,
        mode => {
            let free_kick = mode.offender().map(|offender| PlayMode::FreeKick(offender.other()));
            free_kick.or(mode.shoot_out_taker().map(PlayMode::PenaltySetup)).unwrap_or(PlayMode::PlayOn)
        }
    })
}

fn describe(frame: &Frame, us: Side, types: &[PlayerType]) -> anyhow::Result<String> {
    ensure!(frame.mode != PlayMode::TimeOver, "the match is over at cycle {}; cut an earlier one", frame.moment.time);
    let logged = start_of(frame);
    let turned = |side: Side| if side == us { US } else { US.other() };
    let start = logged.taker().map_or(logged, |side| {
        let same_kind = Start::SIDED.iter().find(|(_, start)| start(side) == logged);
        same_kind.map_or(logged, |(_, start)| start(turned(side)))
    });
    let (mut text, mut options) = (format!("\n* Situation\nmode {start}\n"), String::new());
    let is_penalty = start.mode().shoot_out_taker().is_some();
    if !is_penalty {
        let [ours, theirs] = [us, us.other()].map(|side| frame.scores[side.index()].goals.min(MOST_GOALS));
        let usual = Settings::default();
        writeln!(text, "score {ours} {theirs}\ntime {}", frame.moment.time.clamp(1, usual.full_time() - 1))?;
        if frame.moment.time >= usual.normal_time() {
            options = format!("\n* Server options\nnr_extra_halfs={}\n", usual.server.nr_extra_halfs);
        }
    }
    let pair = |vector: Vector| format!("{:.3} {:.3}", vector.x * us.sign() + 0.0, vector.y * us.sign() + 0.0);
    // Where a log has the teams after a goal or in a shoot-out says nothing of how they line up next.
    let is_lined_up_anew = is_penalty || matches!(frame.mode, PlayMode::AfterGoal(_) | PlayMode::BeforeKickOff);
    if !is_lined_up_anew && !matches!(start, Start::GoalieCatch(_)) {
        writeln!(text, "\n* Ball\nat {}", pair(pitch::clamp(frame.ball, 0.0)))?;
        if start.lets_ball_move() {
            writeln!(text, "velocity {}", pair(frame.ball_velocity.capped(FASTEST_BALL)))?;
        }
    }
    for (heading, side) in [("Our", us), ("Their", us.other())] {
        writeln!(text, "\n* {heading} players")?;
        let mut squad: Vec<_> =
            (1..=11).filter_map(|number| Some(&frame.players[Frame::index(side, number)?])).collect();
        // In a drill the goalie is number 1.
        let goalie = squad.iter().position(|player| player.flags.has(Flags::GOALIE));
        squad.swap(0, goalie.unwrap_or(0));
        for (number, player) in (1..).zip(squad).filter(|(_, player)| player.is_playing()) {
            let is_known = usize::try_from(player.type_id).is_ok_and(|id| id < types.len());
            let kind = if is_known { format!("  type {}", player.type_id) } else { String::new() };
            if is_lined_up_anew {
                writeln!(text, "{number}{kind}")?;
                continue;
            }
            let facing = Angle::from_degrees(player.body_degrees + if us == US { 0.0 } else { 180.0 }).degrees();
            let stamina = (player.stamina / Settings::default().server.stamina_max).clamp(0.0, 1.0);
            let [place, velocity] =
                [pitch::clamp(player.position, -pitch::MARGIN), player.velocity.capped(FASTEST_PLAYER)].map(pair);
            writeln!(
                text,
                "{number:<2} at {place:<15}  velocity {velocity:<13}  facing {facing:<4.0}  stamina {stamina:.2}{kind}"
            )?;
        }
    }
    let is_defence =
        start.taker().map_or(frame.ball.x * us.sign() < 0.0, |taker| taker != US && frame.ball.x * us.sign() < 0.0);
    let success =
        if is_defence { "ball_out or caught or offside or fouled or drop_ball or time_up or goal" } else { "goal" };
    writeln!(text, "\n* Endings\ncycles {}\nsuccess {success}", if is_penalty { 250 } else { 100 })?;
    text += &options;
    if !types.is_empty() {
        text += "\n* Player types\n";
    }
    let usual = PlayerType::default().entries();
    for kind in types {
        let traits = kind.entries().into_iter().skip(1).filter(|entry| !usual.contains(entry));
        writeln!(text, "{}{}", kind.id, traits.map(|(name, value)| format!(" {name} {value}")).collect::<String>())?;
    }
    Ok(text)
}
