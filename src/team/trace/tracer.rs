//! Writes what a player believed and weighed into its decision trace.

use std::path::PathBuf;

use super::{
    Act, BelievedPlayer, Candidate, Effect, Header, Neuron, PlannedPlace, Record, Rule, Trace, TraceError, TraceWriter,
};
use crate::soccer::gamelog::Moment;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Leg;
use crate::soccer::protocol::{BodyCommand, Commands, PlayMode, Side};
use crate::team::files::Conclusion;
use crate::team::player::{Account, Player, Weighed, gloss};
use crate::team::skills::vocabulary;
use crate::team::world::{NEVER, Track};

/// More arrows than this cannot be told apart on the pitch.
const KICKS_KEPT: usize = 12;
const RUNS_KEPT: usize = 4;
/// Beside the heaviest, this many of those worth most are kept, to show what the rules sank.
const FAVOURITES_KEPT: usize = 2;

/// Follows one player through a match.
#[derive(Debug)]
pub(crate) struct Tracer {
    folder: PathBuf,
    /// Made at the first decision, by when the player has its side and number.
    writer: Option<TraceWriter>,
    /// The last decision's moment, and the player's own count of cycles then.
    last: Option<(Moment, u32)>,
    records: u32,
}

impl Tracer {
    /// All the players of a match can share `folder`. `trace::folder_beside` gives the one for a game log.
    pub(crate) fn new(folder: PathBuf) -> Result<Self, TraceError> {
        // The folder is made now, so that a bad one is refused before a match and not during it.
        let made = std::fs::create_dir_all(&folder);
        made.map_err(|cause| super::file::error(&folder, format!("cannot keep traces here: {cause}")))?;
        Ok(Self { folder, writer: None, last: None, records: 0 })
    }

    /// Call it after each `decide`, with what that returned. The player must have been told to explain itself.
    pub(crate) fn record(&mut self, player: &Player, commands: &Commands) -> Result<(), TraceError> {
        let world = player.world();
        let is_repeat = self.last.is_some_and(|(_, cycle)| cycle == world.cycle);
        // Game logs leave out the waits before a half and after the end, and the two must count stoppages alike.
        if is_repeat || matches!(world.referee.mode, PlayMode::BeforeKickOff | PlayMode::TimeOver) {
            return Ok(());
        }
        let mut moment = Moment { time: world.time, stoppage: 0 };
        if let Some((last, cycle)) = self.last.filter(|(last, _)| last.time == world.time) {
            // Counted in cycles sensed, so that one which passed without a decision shifts nothing.
            moment.stoppage = last.stoppage + world.cycle.saturating_sub(cycle);
        }
        self.last = Some((moment, world.cycle));
        let Some(account) = player.account() else { return Ok(()) };
        let mut record = Record { moment, ..record(player, account, commands) };
        super::thinning::thin(&mut record, self.records);
        self.records += 1;
        match &mut self.writer {
            Some(writer) => writer.write(record),
            None => self.writer.insert(TraceWriter::create(&self.folder, &header(player), moment)?).write(record),
        }
    }

    /// Writes out what is still held. Dropping does so too, but can only log a failure.
    pub(crate) fn finish(&mut self) -> Result<(), TraceError> {
        self.writer.as_mut().map_or(Ok(()), TraceWriter::flush)
    }
}

/// A trace, in memory, of the one decision that the player has just explained.
pub(crate) fn last_decision(player: &Player, commands: &Commands, moment: Moment) -> Option<Trace> {
    Trace::of(header(player), &[Record { moment, ..record(player, player.account()?, commands) }]).ok()
}

fn header(player: &Player) -> Header {
    let (world, team) = (player.world(), player.team());
    let role = team.role(world.number);
    let (definition, playbook) = (role.definition(), role.playbook());
    let centroid = definition.rules().rules().iter().map(|rule| Rule {
        file: team.file_of(&rule.start).into(),
        line: rule.line(),
        text: rule.text().into(),
        comment: rule.comment().into(),
        skills: rule.outputs().filter_map(|output| definition.binding.skill_of(output)).collect(),
    });
    let adding = playbook.rules.iter().map(|rule| Rule {
        file: team.file_of(&rule.start).into(),
        line: rule.start.line,
        text: rule.text.clone(),
        comment: rule.comment.to_string(),
        skills: rule.conclusions.iter().filter_map(Conclusion::skill).collect(),
    });
    Header {
        is_left: world.side == Side::Left,
        number: world.number,
        role: role.name().into(),
        fingerprint: team.fingerprint(),
        skills: vocabulary().skills.iter().map(|skill| skill.name.into()).collect(),
        inputs: definition
            .rules()
            .inputs()
            .chain(playbook.sources[..playbook.player_sources].iter().map(|(_, name)| name.as_str()))
            .map(String::from)
            .collect(),
        rules: centroid.chain(adding).collect(),
    }
}

fn record(player: &Player, account: &Account, commands: &Commands) -> Record {
    let world = player.world();
    let sign = world.usual_frame_sign() * world.side.sign();
    let logged = |point: Vector| [point.x * sign, point.y * sign];
    let believed = |track: &Track, is_team_mate| BelievedPlayer {
        is_team_mate,
        number: Some(track.number),
        position: logged(track.position),
    };
    let team_mates = world.team_mates.known().filter(|track| track.number != world.number);
    let opponents = world.opponents.known().map(|track| believed(track, false));
    let acts = player.acts().map(|(act, is_winner)| Act {
        skill: act.skill,
        is_ready: act.is_ready,
        is_winner,
        is_purged: act.is_purged,
        priority: act.priority,
        weight: act.weight,
    });
    let candidates = account.candidates.chunk_by(|one, next| one.skill == next.skill).flat_map(telling);
    let candidates: Vec<_> = candidates
        .map(|weighed| Candidate {
            skill: weighed.skill,
            target: logged(weighed.candidate.target),
            player: weighed.candidate.player,
            chance: weighed.candidate.chance,
            worth: weighed.candidate.worth,
            weight: weighed.weight,
            is_chosen: weighed.is_chosen,
            effects: weighed.effects.iter().map(|&(rule, amount)| Effect { rule, amount }).collect(),
        })
        .collect();
    let strongest = account.field.iter().map(|(_, activity)| activity.abs()).fold(1.0, f64::max);
    let neurons = account.field.iter().map(|&(place, activity)| {
        let offset = world.me.motion.pose.to_body(place);
        Neuron { offset: [offset.x, offset.y], activity: activity / strongest }
    });
    let (mut set_piece, mut plan) = (String::new(), Vec::new());
    if let Some((piece, routine)) = player.set_piece() {
        set_piece = piece
            .ending
            .map_or_else(|| routine.name.clone(), |(ending, _)| format!("{}, {}", routine.name, ending.reason()));
        for (part, number) in routine.parts.iter().zip(piece.call.holders).filter(|(_, number)| *number > 0) {
            let start = part.place.map_or(piece.ball, |place| piece.point(place));
            let points = std::iter::once(start).chain(part.runs.iter().map(|run| piece.point(run.to)));
            plan.extend(points.map(|point| PlannedPlace { number, point: logged(point) }));
        }
    }
    let turn = if sign < 0.0 { Angle::HALF_TURN } else { Angle::ZERO };
    Record {
        moment: Moment::default(),
        acts: acts.collect(),
        strengths: account.strengths.clone(),
        deciding_rules: Some(account.deciding_rules.clone()),
        inputs: account.inputs.clone(),
        position: logged(world.me.position()),
        body_degrees: (world.me.motion.pose.heading + turn).degrees(),
        ball: (world.ball.age < NEVER).then(|| logged(world.ball.position)),
        players: team_mates.map(|track| believed(track, true)).chain(opponents).collect(),
        target: account.target.map(logged),
        candidates,
        set_piece,
        plan,
        field: neurons.collect(),
        command: commands.body.map(|command| rounded(command).to_string()).unwrap_or_default(),
        said: commands.say.as_ref().map(|words| gloss(world.number, words)).unwrap_or_default(),
        heard: player
            .heard()
            .map(|(sender, words)| format!("from {sender}: {}", gloss(*sender, words)))
            .unwrap_or_default(),
    }
}

/// The candidates of one skill that are worth showing, the heaviest first.
fn telling(all: &[Weighed]) -> Vec<&Weighed> {
    let mut kept: Vec<&Weighed> = all.iter().collect();
    kept.sort_by(|one, other| other.candidate.worth.total_cmp(&one.candidate.worth));
    let favourites = kept[..FAVOURITES_KEPT.min(all.len())].to_vec();
    kept.sort_by(|one, other| other.weight.unwrap_or(f64::MIN).total_cmp(&one.weight.unwrap_or(f64::MIN)));
    let mut room = if all[0].candidate.play.is_some() { KICKS_KEPT } else { RUNS_KEPT };
    kept.retain(|weighed| {
        let has_room = room > 0;
        room = room.saturating_sub(1);
        has_room || favourites.iter().any(|favourite| std::ptr::eq(*favourite, *weighed))
    });
    kept
}

/// Whole numbers read better, and pack into half the room.
fn rounded(command: BodyCommand) -> BodyCommand {
    let whole = |angle: Angle| Angle::from_degrees(angle.degrees().round());
    let leg = |leg: Leg| Leg { power: leg.power.round(), direction: whole(leg.direction) };
    match command {
        BodyCommand::Dash(both) => BodyCommand::Dash(leg(both)),
        BodyCommand::TwoLegDash(legs) => BodyCommand::TwoLegDash(legs.map(leg)),
        BodyCommand::Turn { moment } => BodyCommand::Turn { moment: moment.round() },
        BodyCommand::Kick { power, direction } => {
            BodyCommand::Kick { power: power.round(), direction: whole(direction) }
        }
        other => other,
    }
}
