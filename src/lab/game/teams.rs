//! The two teams of a game on UDP: starting them in order, and checking afterwards that everybody stayed.

use std::net::SocketAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::ensure;

use super::{Game, LOG_STEM, SCRATCH, fault};
use crate::lab::expectations::Inquiries;
use crate::soccer::gamelog::{Flags, Frame, GameLogReader, Statistics, Tally};
use crate::soccer::protocol::PlayMode;
use crate::system::Supervised;
use crate::team::inquiry::Answers;

/// Players may come from where we cannot see them, such as a container. So a team that has left no process behind
/// still has this part of the patience to field its next player.
const GRACE_DIVISOR: u32 = 15;
const SHORTEST_GRACE: Duration = Duration::from_secs(2);
/// Where a team that cannot be told a port looks for the server.
pub(super) const USUAL_PORT: u16 = 6000;
/// Flat out, and with no kick-off until both teams are complete.
pub(super) const UDP_OPTIONS: [&str; 4] =
    ["server::synch_mode=true", "server::auto_mode=true", "server::connect_wait=1000000", "server::game_over_wait=5"];

/// Games that can only be played at the usual address take turns.
pub(super) fn wait_for_usual_address() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first team to connect plays on the left, so the right one starts only when the left is complete.
pub(super) struct Teams<'a> {
    game: &'a Game<'a>,
    server: SocketAddr,
    /// The sides whose teams are to be started, in order.
    sides: Vec<usize>,
    started: Vec<Supervised>,
    last_start: Instant,
    /// How many players have connected, and when the latest team last showed life.
    last_sign: (usize, Instant),
}

impl<'a> Teams<'a> {
    pub(super) fn new(game: &'a Game<'a>, server: SocketAddr, sides: Vec<usize>) -> Self {
        Self { game, server, sides, started: Vec::new(), last_start: Instant::now(), last_sign: (0, Instant::now()) }
    }

    /// Takes the next step, given how many players each side has. True once all have come.
    pub(super) fn gather(&mut self, sides: [usize; 2]) -> anyhow::Result<bool> {
        let (count, players) = (self.started.len(), self.game.conditions.players);
        let side = self.sides[count.saturating_sub(1)];
        let connected = sides[side];
        if let Some(latest) = self.started.last_mut().filter(|_| connected < players.into()) {
            let (team, patience) = (self.game.sides[side], self.game.patience());
            let fielded = format!("fielded {connected} of {players} players");
            if connected != self.last_sign.0 || !latest.has_left_nothing() {
                self.last_sign = (connected, Instant::now());
            }
            let failure = match latest.exit_status() {
                Some(status) if !status.success() => format!("the command of {} failed ({status})", team.name),
                _ if self.last_sign.1.elapsed() > SHORTEST_GRACE.max(patience / GRACE_DIVISOR) => {
                    format!("the command of {} has ended, and {fielded}", team.name)
                }
                _ if self.last_start.elapsed() >= patience => format!("{} {fielded} in {patience:?}", team.name),
                _ => return Ok(false),
            };
            let advice = match connected {
                _ if team.files().is_some() => String::new(),
                0 if count == 2 && self.game.sides[0].fingerprint == team.fingerprint => {
                    "; a team whose name is fixed cannot play itself".to_owned()
                }
                0 if crate::system::is_network_private() => {
                    "; if its players run elsewhere, as in a container, give --shared-network".to_owned()
                }
                0 => String::new(),
                _ => format!("; if that is its size, give --players {connected}"),
            };
            let (words, suspicion) = (latest.last_words(), team.suspicion());
            // A team that has said why it failed needs no guess.
            let advice = if words.is_empty() || connected > 0 { &advice } else { "" };
            return Err(fault(Some(side), format!("{failure}{words}{suspicion}{advice}")));
        }
        let Some(&next) = self.sides.get(count) else { return Ok(true) };
        let launcher = self.game.sides[next].launcher(
            self.server,
            players,
            self.game.trial.seed,
            &self.game.folder.join(SCRATCH),
            self.game.traces(),
        )?;
        self.started.push(Supervised::start(launcher, self.game.output_of(next))?);
        (self.last_start, self.last_sign) = (Instant::now(), (0, Instant::now()));
        Ok(false)
    }
}

/// The statistics and the expectations of a game that was played to its end by everybody who was not sent off.
pub(super) fn review(game: &Game) -> anyhow::Result<(Statistics, Vec<[Answers; 2]>)> {
    let mut log = GameLogReader::open(&game.folder.join(LOG_STEM).with_extension("rcg"))?;
    let (mut tally, mut inquiries) = (Tally::default(), None);
    while let Some(frame) = &log.next_frame()?.cloned() {
        if inquiries.is_none() {
            inquiries = game.inquiries(log.timing())?;
        }
        inquiries.iter_mut().for_each(|inquiries| inquiries.observe(frame));
        for (slot, player) in frame.players.iter().enumerate().filter(|_| frame.mode != PlayMode::TimeOver) {
            let ((side, number), players) = (Frame::identity(slot), game.conditions.players);
            match (number <= players, player.flags.has(Flags::STAND | Flags::RED_CARD)) {
                (true, false) => return Err(game.loss(side.index(), number, frame.moment.time)),
                (false, true) => return Err(game.excess(side.index())),
                _ => {}
            }
        }
        tally.observe(frame);
    }
    let statistics = Statistics { toss_winner: log.toss_winner(), ..tally.finish() };
    ensure!(statistics.is_finished, "the server stopped at cycle {}, before the end", statistics.cycles);
    Ok((statistics, inquiries.map(Inquiries::finish).unwrap_or_default()))
}
