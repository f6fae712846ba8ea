//! A match as the game log and the command log hold it.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::footballer::Footballer;
use super::stadium::{Event, Stadium};
use super::text::{EVERY_NAME, parameter_messages};
use crate::soccer::gamelog::{
    CommandLogWriter, Counts, Flags, Frame, GameLogWriter, Moment, PlayerFrame, Score, Source, Version,
};
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{Card, PlayMode, Side};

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
    let counts = player.counts;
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
        counts: Counts {
            kick: counts.kick,
            dash: counts.dash,
            turn: counts.turn,
            catch: counts.catch,
            moves: counts.moves,
            turn_neck: counts.turn_neck,
            change_view: counts.change_view,
            say: counts.say,
            tackle: counts.tackle,
            point_to: player.arm.count,
            attention_to: player.attention_count,
            change_focus: player.focus_count,
        },
    }
}

/// Writes the two logs of one match.
pub(crate) struct Recorder {
    game: GameLogWriter<BufWriter<File>>,
    commands: CommandLogWriter<BufWriter<File>>,
    /// The time at which the match last waited for a kick-off.
    interval_time: Option<u32>,
}

impl Recorder {
    /// Creates `STEM.rcg` and `STEM.rcl`.
    pub(crate) fn create(stem: &Path, stadium: &Stadium) -> io::Result<Self> {
        let open = |extension: &str| {
            let mut path = stem.as_os_str().to_owned();
            path.push(extension);
            let path = PathBuf::from(path);
            let named =
                |error: io::Error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()));
            File::create(&path).map(|file| BufWriter::with_capacity(1 << 16, file)).map_err(named)
        };
        let version = if stadium.settings.rules.game_log_version == 5 { Version::Five } else { Version::Six };
        Ok(Self {
            game: GameLogWriter::new(open(".rcg")?, version, parameter_messages(stadium, EVERY_NAME))?,
            commands: CommandLogWriter::new(open(".rcl")?),
            interval_time: None,
        })
    }

    /// Without this the log's date is the start of 1970, so that one seed always gives the same bytes.
    pub(super) fn date_from(&mut self, start: SystemTime) {
        self.game.summary.start = start;
    }

    pub(super) fn name_coach(&mut self, side: Side, name: &str) {
        name.clone_into(&mut self.game.summary.coaches[side.index()]);
    }

    pub(super) fn message(&mut self, line: &str) -> io::Result<()> {
        self.game.write_line(line)
    }

    /// As on rcssserver, a half's first frame is the one after the whistle.
    pub(super) fn frame(&mut self, frame: &Frame) -> io::Result<()> {
        if frame.mode == PlayMode::BeforeKickOff {
            self.interval_time = Some(frame.moment.time);
        } else if self.interval_time == Some(frame.moment.time) {
            return Ok(());
        }
        self.game.write(frame)
    }

    pub(super) fn events(&mut self, events: &[(Moment, Event)]) -> io::Result<()> {
        events.iter().try_for_each(|(moment, event)| match event {
            Event::Call(call) => self.commands.call(*moment, call),
            Event::TossWon(side) => {
                self.game.summary.toss_winner = Some(*side);
                Ok(())
            }
            _ => Ok(()),
        })
    }

    /// One datagram from a player, or without a number from the coach.
    pub(super) fn command(&mut self, stadium: &Stadium, side: Side, number: Option<u8>, text: &str) -> io::Result<()> {
        let team = stadium.team_name(side);
        let source = number.map_or(Source::Coach { team }, |number| Source::Player { team, number });
        self.commands.command(stadium.clock, source, text)
    }

    pub(super) fn trainer_command(&mut self, moment: Moment, text: &str) -> io::Result<()> {
        self.commands.command(moment, Source::Trainer, text)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.game.finish()?;
        self.commands.finish().map(drop)
    }
}
