//! Writes a cycle of a game log as a drill.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::layout::{FASTEST_BALL, FASTEST_PLAYER, LAST_TYPE};
use super::parse::MOST_GOALS;
use super::{Start, US};
use crate::server::{Settings, is_sound};
use crate::soccer::gamelog::{Attack, Attacks, Danger, Flags, Frame, GameLogReader, Lines, Moment, printable};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{PlayerType, pitch};
use crate::soccer::protocol::{PlayMode, Side};

const USUAL_CYCLES: u32 = 100;
/// An attack's drill lasts so much longer than the attack did, and longer still for a taker, who may wait.
const SPARE_CYCLES: u32 = 70;
const WAITING_CYCLES: u32 = 120;
const LONGEST_ATTACK_CYCLES: u32 = 600;
/// A goalie this near to its team's free kick in its own area has the ball in its hands.
const HOLDING_METRES: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) enum CutPoint {
    Cycle(u32),
    /// Which may lie in a stoppage.
    Moment(Moment),
    /// Where the attack began. Goals are counted from 1, over both teams.
    BeforeGoal(u32),
}

/// The text of a drill. `us` is `left`, `right` or a team's name; without it, the team that concedes, or else the left.
pub(crate) fn cut(log: &Path, point: CutPoint, us: Option<&str>) -> anyhow::Result<String> {
    let (frame, attack) = match point {
        CutPoint::Cycle(time) => (find(log, Moment { time, stoppage: 0 })?, None),
        CutPoint::Moment(moment) => (find(log, moment)?, None),
        CutPoint::BeforeGoal(goal) => attack_of_goal(log, goal).and_then(|it| Ok((find(log, it.start)?, Some(it))))?,
    };
    let named = |name: &str| {
        let is_named = |side: &Side| frame.names[side.index()] == name;
        let is_placed = |side: &Side| [["left", "l"], ["right", "r"]][side.index()].contains(&&*name.to_lowercase());
        Side::BOTH.into_iter().find(is_named).or(Side::BOTH.into_iter().find(is_placed)).with_context(|| {
            let [left, right] = frame.names.each_ref().map(|name| printable(name));
            format!("{} has no team `{name}`; choose left ({left}) or right ({right})", log.display())
        })
    };
    let us = us.map(named).transpose()?.or(attack.as_ref().map(|attack| attack.side.other())).unwrap_or(Side::Left);
    Cutter::new(log)?.text(&frame, us, attack.as_ref())
}

/// Makes drills of one log's frames.
pub(crate) struct Cutter {
    log_name: String,
    types: Vec<PlayerType>,
}

impl Cutter {
    pub(crate) fn new(log: &Path) -> anyhow::Result<Self> {
        Ok(Self { log_name: log.file_name().unwrap_or_default().to_string_lossy().into(), types: logged_types(log)? })
    }

    /// With an `attack`, `frame` is the one at which it began.
    pub(crate) fn text(&self, frame: &Frame, us: Side, attack: Option<&Attack>) -> anyhow::Result<String> {
        let (name, team, time) = (&self.log_name, &frame.names[us.index()], frame.moment.time);
        let title = printable(&format!("Cycle {time} of {name:.100}. We are {team:.100}."));
        Ok(format!("# {title}\n\n* Format version\n1\n{}", describe(frame, us, &self.types, attack)?))
    }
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

fn find(log: &Path, moment: Moment) -> anyhow::Result<Frame> {
    let (mut reader, mut times) = (GameLogReader::open(log)?, None);
    while let Some(frame) = reader.next_frame()? {
        if frame.moment == moment {
            return Ok(frame.clone());
        }
        times = Some((times.map_or(frame.moment.time, |(first, _)| first), frame.moment.time));
    }
    let (first, last) = times.unwrap_or_default();
    bail!("{} has no cycle {moment}; it runs from {first} to {last}", log.display())
}

fn attack_of_goal(log: &Path, goal: u32) -> anyhow::Result<Attack> {
    let (mut reader, mut attacks) = (GameLogReader::open(log)?, Attacks::default());
    while let Some(frame) = reader.next_frame()? {
        attacks.observe(frame);
    }
    let goals: Vec<Attack> = attacks.finish().into_iter().filter(|attack| attack.danger == Danger::Goal).collect();
    let found = (goal as usize).checked_sub(1).and_then(|index| goals.get(index)).cloned();
    found.with_context(|| format!("{} has no goal {goal}; the number of its goals is {}", log.display(), goals.len()))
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

fn describe(frame: &Frame, us: Side, types: &[PlayerType], attack: Option<&Attack>) -> anyhow::Result<String> {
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
    let is_in_our_half = frame.ball.x * us.sign() < 0.0 && start.taker() != Some(US);
    const HELD: &str = "ball_out or caught or offside or fouled or drop_ball or time_up or goal";
    let endings = match attack {
        Some(attack) if attack.side != us => format!("ball_won\nsuccess ball_won or {HELD}"),
        None if is_in_our_half => format!("success {HELD}"),
        _ => "success goal".into(),
    };
    let spare = SPARE_CYCLES + start.taker().map_or(0, |_| WAITING_CYCLES);
    let cycles = attack.map_or(0, |attack| attack.cycles.min(LONGEST_ATTACK_CYCLES) + spare).max(USUAL_CYCLES);
    writeln!(text, "\n* Endings\ncycles {}\n{endings}", if is_penalty { 250 } else { cycles })?;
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
