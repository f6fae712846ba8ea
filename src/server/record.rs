//! A match as the game log and the command log hold it.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::footballer::Footballer;
use super::stadium::{Event, Stadium};
use super::text::{EVERY_NAME, parameter_messages};
use super::{Match, Observer, PlayerAgent, Seat};
use crate::soccer::gamelog::{
    Closing, CommandLogWriter, Flags, Frame, GameLogWriter, Moment, PlayerFrame, Score, Source, Version,
};
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{Card, CommandCounts, Commands, PlayMode, Side};
use crate::system::output::{DraftFile, Replace};

impl Stadium {
    /// The present state, with what each player did in the last step.
    pub(crate) fn frame(&self) -> Frame {
        Frame {
            moment: self.clock,
            mode: self.mode,
            names: self.squads.each_ref().map(|squad| squad.name.clone().unwrap_or_default()),
            scores: self.squads.each_ref().map(|squad| {
                // rcssserver counts no penalties for a team that never came.
                let has_come = u32::from(squad.name.is_some());
                Score {
                    goals: squad.goals,
                    penalties_scored: squad.penalties_scored * has_come,
                    penalties_missed: squad.penalties_missed * has_come,
                }
            }),
            ball: self.ball.position,
            ball_velocity: self.ball.velocity,
            players: std::array::from_fn(|slot| player_frame(&self.settings.server, &self.players[slot])),
        }
    }
}

fn player_frame(server: &ServerParameters, player: &Footballer) -> PlayerFrame {
    let mut flags = match player.card {
        Card::None => Flags::default(),
        Card::Yellow => Flags::YELLOW_CARD,
        Card::Red => Flags::RED_CARD,
    };
    if player.is_playing {
        flags |= Flags::STAND | player.last.deeds | if player.is_goalie { Flags::GOALIE } else { Flags::default() };
    }
    PlayerFrame {
        type_id: player.kind.id,
        flags,
        position: player.position(),
        velocity: player.motion.velocity,
        body_degrees: player.heading().degrees(),
        neck_degrees: player.neck_degrees(),
        pointing_at: player.arm.target.map(|(point, _)| point),
        has_low_view_quality: player.has_low_quality,
        view_degrees: player.view_degrees(server),
        focus_distance: player.focus_distance,
        focus_degrees: player.focus_degrees,
        stamina: player.fitness.stamina,
        effort: player.fitness.effort,
        recovery: player.fitness.recovery,
        capacity: player.fitness.capacity,
        attention: player.attention.map(Frame::identity),
        counts: CommandCounts {
            point_to: player.arm.count,
            attention_to: player.attention_count,
            change_focus: player.focus_count,
            ..player.counts
        },
    }
}

/// The observer that writes a match's two logs.
pub(crate) struct LogWriter {
    game: GameLogWriter<DraftFile>,
    commands: CommandLogWriter<DraftFile>,
    /// The time at which the match last waited for a kick-off.
    interval_time: Option<u32>,
    /// The log's date. It is the start of 1970 unless it is set, so that one seed always gives the same bytes.
    pub(crate) start: SystemTime,
    has_greetings: bool,
    pub(crate) stem: PathBuf,
}

impl LogWriter {
    /// The logs will be `STEM.rcg` and `STEM.rcl`. They appear when they are finished, and replace no file.
    pub(crate) fn create(stem: &Path, stadium: &Stadium) -> anyhow::Result<Self> {
        let open = |extension| DraftFile::new(&with_ending(stem, extension), Replace::Nothing);
        let version = if stadium.settings.rules.game_log_version == 5 { Version::Five } else { Version::Six };
        Ok(Self {
            game: GameLogWriter::new(open(".rcg")?, version, parameter_messages(stadium, EVERY_NAME))?,
            commands: CommandLogWriter::new(open(".rcl")?),
            interval_time: None,
            start: SystemTime::UNIX_EPOCH,
            has_greetings: false,
            stem: stem.to_owned(),
        })
    }

    /// A command log opens with each client's first message, which agents do not send.
    fn greet<P: PlayerAgent>(&mut self, game: &Match<P>) -> io::Result<()> {
        let stadium = &game.stadium;
        let players = stadium.players.iter().filter(|player| game.agent(player.side, player.number).is_some());
        let players = players.map(|player| (player.side, Some(player.number), player.is_goalie));
        for (side, number, is_goalie) in
            players.chain(game.agents.coaches.iter().map(|coach| (coach.side, None, false)))
        {
            let (team, goalie) = (stadium.team_name(side), if is_goalie { " (goalie)" } else { "" });
            self.commands.command(
                stadium.clock,
                source(stadium, side, number),
                &format!("(init {team} (version 19){goalie})"),
            )?;
        }
        Ok(())
    }

    fn events(&mut self, stadium: &Stadium, events: &[(Moment, Event)]) -> io::Result<()> {
        events.iter().try_for_each(|(moment, event)| match event {
            Event::Call(call) => self.commands.call(*moment, call),
            Event::Logo(line) => self.game.write_line(line),
            Event::Datagram(seat, text) => {
                let number = if let Seat::Player(slot) = seat { Some(Frame::identity(*slot).1) } else { None };
                let sender = seat.side().map_or(Source::Trainer, |side| source(stadium, side, number));
                self.commands.command(*moment, sender, text)
            }
            _ => Ok(()),
        })
    }

    /// Closes the logs with the result, whether or not the match was played out.
    pub(crate) fn finish<P: PlayerAgent>(mut self, game: &Match<P>) -> anyhow::Result<()> {
        let stadium = &game.stadium;
        self.events(stadium, &game.later_events)?;
        let (last, coaches) = (stadium.frame(), stadium.squads.each_ref().map(|squad| squad.coach_name.as_str()));
        let closing = Closing { start: self.start, last, coaches, toss_winner: stadium.referee.toss_winner };
        self.game.finish(&closing)?.finish_as(&with_ending(&self.stem, ".rcg"))?;
        self.commands.finish()?.finish_as(&with_ending(&self.stem, ".rcl"))
    }
}

/// Unlike `Path::with_extension`, this keeps all of a stem that has a dot in it.
fn with_ending(stem: &Path, ending: &str) -> PathBuf {
    let mut path = stem.as_os_str().to_owned();
    path.push(ending);
    path.into()
}

/// A player, or without a number the coach.
fn source(stadium: &Stadium, side: Side, number: Option<u8>) -> Source<'_> {
    let team = stadium.team_name(side);
    number.map_or(Source::Coach { team }, |number| Source::Player { team, number })
}

impl<P: PlayerAgent> Observer<P> for LogWriter {
    fn observe(&mut self, game: &Match<P>) -> anyhow::Result<()> {
        let (stadium, clock) = (&game.stadium, game.stadium.clock);
        if !std::mem::replace(&mut self.has_greetings, true) {
            self.greet(game)?;
        }
        self.events(stadium, &game.events)?;
        // As on rcssserver, a half's first frame is the one after the whistle.
        if stadium.mode == PlayMode::BeforeKickOff {
            self.interval_time = Some(clock.time);
        } else if self.interval_time != Some(clock.time) {
            self.game.write(&stadium.frame())?;
        }
        for (side, command) in game.coach_commands() {
            self.commands.command(clock, source(stadium, side, None), &command.to_string())?;
        }
        for (side, number, commands) in game.commands().filter(|(.., commands)| **commands != Commands::default()) {
            self.commands.command(clock, source(stadium, side, Some(number)), &commands.to_string())?;
        }
        Ok(())
    }
}
