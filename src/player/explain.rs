//! Writes a player's decision trace. It only reads what `decide` left behind, so an untraced player pays nothing.

use std::path::PathBuf;

use super::Player;
use super::codec::{self, Note};
use crate::agenda::Content;
use crate::gamelog::Moment;
use crate::geometry::{Angle, Vector};
use crate::physics::body::Leg;
use crate::protocol::{BodyCommand, Commands, PlayMode, Side};
use crate::skills::SKILLS;
use crate::trace::{Act, BelievedPlayer, Header, Neuron, Record, Rule, TraceError, TraceWriter, WeighedPass};
use crate::world::{NEVER, Track};

/// More arrows than this cannot be told apart on the pitch.
const PASSES_KEPT: usize = 12;

/// Follows one player through a match.
#[derive(Debug)]
pub(crate) struct Tracer {
    folder: PathBuf,
    /// Made at the first decision, by when the player has its side and number.
    writer: Option<TraceWriter>,
    /// The last decision's moment, and the player's own count of cycles then.
    last: Option<(Moment, u32)>,
    last_field: Vec<(Vector, f64)>,
}

impl Tracer {
    /// All the players of a match can share `folder`. `trace::folder_beside` gives the one for a game log.
    pub(crate) fn new(folder: PathBuf) -> Result<Self, TraceError> {
        crate::trace::prepare_folder(&folder)?;
        Ok(Self { folder, writer: None, last: None, last_field: Vec::new() })
    }

    /// Call it after each `decide`, with what that returned.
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
        let record = Record { moment, field: self.fresh_field(player), ..player.record(commands) };
        match &mut self.writer {
            Some(writer) => writer.write(record),
            None => self.writer.insert(TraceWriter::create(&self.folder, &player.header(), moment)?).write(record),
        }
    }

    /// Writes out what is still held. Dropping does so too, but can only log a failure.
    pub(crate) fn finish(&mut self) -> Result<(), TraceError> {
        self.writer.as_mut().map_or(Ok(()), TraceWriter::flush)
    }

    /// The steering field, unless it is one left over from an earlier cycle.
    fn fresh_field(&mut self, player: &Player) -> Vec<Neuron> {
        let field = player.thought.mind.steering.field();
        if field == self.last_field {
            return Vec::new();
        }
        self.last_field = field;
        let strongest = self.last_field.iter().map(|(_, activity)| activity.abs()).fold(1.0, f64::max);
        let neurons = self.last_field.iter().map(|&(place, activity)| {
            let offset = player.world().me.motion.pose.to_body(place);
            Neuron { offset: [offset.x, offset.y], activity: activity / strongest }
        });
        neurons.collect()
    }
}

impl Player {
    fn header(&self) -> Header {
        let world = self.world();
        let role = self.team.role(world.number);
        let definition = role.definition();
        let rules = definition.rules().rules().iter().map(|rule| Rule {
            file: rule.file().into(),
            line: rule.line(),
            text: rule.text().into(),
            comment: rule.comment().into(),
            skills: rule.outputs().filter_map(|output| definition.binding.skill_of(output)).collect(),
        });
        Header {
            is_left: world.side == Side::Left,
            number: world.number,
            role: role.name().into(),
            fingerprint: self.team.fingerprint(),
            skills: SKILLS.iter().map(|skill| skill.term.name.into()).collect(),
            inputs: definition.rules().inputs().map(String::from).collect(),
            rules: rules.collect(),
        }
    }

    fn record(&self, commands: &Commands) -> Record {
        let (mind, world) = (&self.thought.mind, self.world());
        let sign = world.usual_frame_sign() * world.side.sign();
        let logged = |point: Vector| [point.x * sign, point.y * sign];
        let believed = |track: &Track, is_team_mate| BelievedPlayer {
            is_team_mate,
            number: Some(track.number),
            position: logged(track.position),
        };
        let team_mates = world.team_mates.known().filter(|track| track.number != world.number);
        let opponents = world.opponents.known().map(|track| believed(track, false));
        let passes = mind.options.passes.iter().filter_map(|play| {
            Some(WeighedPass {
                point: logged(play.point),
                receiver: play.receiver?,
                chance: play.chance,
                score: play.worth,
            })
        });
        let turn = if sign < 0.0 { Angle::HALF_TURN } else { Angle::ZERO };
        Record {
            position: logged(world.me.position()),
            body_degrees: (world.me.motion.pose.heading + turn).degrees(),
            ball: (world.ball.age < NEVER).then(|| logged(world.ball.position)),
            players: team_mates.map(|track| believed(track, true)).chain(opponents).collect(),
            target: mind.target.map(logged),
            passes: passes.take(PASSES_KEPT).collect(),
            command: commands.body.map(|command| rounded(command).to_string()).unwrap_or_default(),
            said: commands.say.as_ref().map(|words| glossed(world.number, words)).unwrap_or_default(),
            heard: self
                .heard
                .as_ref()
                .map(|(sender, words)| format!("from {sender}: {}", glossed(*sender, words)))
                .unwrap_or_default(),
            ..self.agenda_record()
        }
    }

    /// The acts, the rules' strengths and the inputs.
    fn agenda_record(&self) -> Record {
        let (evaluator, winner) = (self.agenda.evaluator(), self.agenda.winner().map(|act| act.skill));
        let acts = self.agenda.acts().map(|act| Act {
            skill: act.skill,
            is_ready: act.is_ready,
            is_winner: winner == Some(act.skill),
            is_purged: act.is_purged,
            priority: act.priority,
            weight: act.weight,
        });
        let rules = self.team.role(self.world().number).definition().rules();
        let mut strengths = vec![0.0; rules.rules().len()];
        evaluator.fired().for_each(|firing| strengths[firing.index] = firing.strength);
        // Both lists are in the order of the rule files.
        let mut read = evaluator.inputs_read().peekable();
        let value =
            |name| read.next_if(|(next, _)| *next == name).map(|(_, value)| value).filter(|value| !value.is_nan());
        Record { acts: acts.collect(), strengths, inputs: rules.inputs().map(value).collect(), ..Record::default() }
    }
}

/// A message's coded words, and what they are about.
fn glossed(sender: u8, words: &str) -> String {
    let Some(message) = codec::decode(sender, words) else { return words.into() };
    let name = |skill: usize| SKILLS.get(skill).map_or("?", |skill| skill.term.name);
    let gist = match message.content {
        Content::Information(Note::Ball { .. } | Note::Pass { .. }) => "the ball".into(),
        Content::Information(Note::Taker) => "takes the restart".into(),
        Content::Information(_) => "players' places".into(),
        Content::Request { skill, .. } => format!("requests {}", name(skill)),
        Content::Announcement { skill, .. } => format!("seeks bids for {}", name(skill)),
        Content::Bid { skill, .. } => format!("bids for {}", name(skill)),
        Content::Award { skill, .. } => format!("awards {}", name(skill)),
    };
    match message.receiver {
        Some(receiver) => format!("{words} (to {receiver}: {gist})"),
        None => format!("{words} ({gist})"),
    }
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::gamelog::{Frame, GameLogReader, Statistics, Tally};
    use crate::sim::{Lineup, Match, Recorder, Settings, Situation};
    use crate::team::Team;
    use crate::trace::Trace;

    /// The match has two halves and starts with a goal, so that the clock stops in both of its ways.
    #[test]
    fn a_trace_lines_up_with_the_game_log() {
        let folder = tempfile::tempdir().unwrap();
        let options = ["half_time=6", "nr_extra_halfs=0", "penalty_shoot_outs=false"];
        let settings = Settings::with(options.map(|option| format!("server::{option}"))).unwrap();
        let team = Arc::new(Team::builtin().unwrap());
        let mut game = Match::new(&settings, 1, [Lineup::of(&team, "A", 1), Lineup::of(&team, "B", 2)]);
        while game.step() && game.stadium().frame().moment.time == 0 {}
        let players = [Side::Left, Side::Right].map(|side| (1..=11).map(move |number| (side, number)));
        let players = players
            .into_iter()
            .flatten()
            .map(|(side, number)| (side, number, game.stadium().players[Frame::index(side, number).unwrap()].motion));
        let (ball_position, ball_velocity) = (Vector::new(51.0, 6.0), Vector::new(1.0, 0.0));
        game.start_from(&Situation {
            time: 2,
            ball_position,
            ball_velocity,
            players: players.collect(),
            ..Situation::default()
        });

        let mut recorder = Recorder::create(&folder.path().join("game"), game.stadium()).unwrap();
        let (mut tracer, mut tally) = (Tracer::new(folder.path().join("traces")).unwrap(), Tally::default());
        let mut goes_on = true;
        while goes_on {
            goes_on = game.step_recorded(&mut recorder).unwrap();
            tally.observe(&game.stadium().frame());
            let (.., commands) =
                game.commands().find(|(side, number, _)| (*side, *number) == (Side::Right, 7)).unwrap();
            tracer.record(game.agent(Side::Right, 7).unwrap(), commands).unwrap();
        }
        recorder.finish().unwrap();
        tracer.finish().unwrap();

        let trace = Trace::open_all(&folder.path().join("traces/r7.trace")).unwrap().remove(0);
        let records: Vec<_> = trace.chunks.iter().flat_map(|chunk| trace.records(chunk).unwrap()).collect();
        let log = folder.path().join("game.rcg");
        let (mut reader, mut errors) = (GameLogReader::open(&log).unwrap(), Vec::new());
        while let Some(frame) = reader.next_frame().unwrap().filter(|frame| frame.mode != PlayMode::TimeOver) {
            let record = records.iter().find(|record| record.moment == frame.moment).unwrap();
            assert_eq!(record.acts.iter().filter(|act| act.is_winner).count(), 1);
            errors.push(frame.players[17].position.distance(Vector::new(record.position[0], record.position[1])));
        }
        // The log lacks only the cycle in which the second half is called.
        assert_eq!(records.len(), errors.len() + 1);
        assert!(records.iter().any(|record| record.moment.stoppage > 40), "the clock never stopped");
        assert!(errors.iter().sum::<f64>() < 0.5 * errors.len() as f64, "the belief is not in the log's frame");

        let (live, logged) = (tally.finish(), Statistics::of_log(&log).unwrap());
        assert_eq!((live.figures[0].goals, live.events.len()), (1, logged.events.len()));
        assert_eq!(live.figures[0].possession_percent, logged.figures[0].possession_percent);
    }
}
