//! What each client senses of a cycle, and when.
//!
//! Before protocol 18, and until it sends `(synch_see)`, a player sees by a timer that ignores the cycles.

use std::time::Duration;

use crate::server::text;
use crate::server::{Match, PlayerAgent, Seat};
use crate::soccer::protocol::Side;

/// The timer's ticks in three cycles, in milliseconds after each step: every 37.5, rounded up to rcssserver's 10.
const TICKS: [&[u64]; 3] = [&[0, 40, 80], &[20, 50, 90], &[30, 70]];
/// How far into a cycle `(think)` comes in synch mode.
const THINK_OFFSET: Duration = Duration::from_millis(60);

#[derive(Clone, Debug, Default)]
pub(super) struct SightTimer {
    cycle: usize,
    /// The ticks that this cycle has yet to see.
    pending: &'static [u64],
}

impl<P: PlayerAgent> Match<P> {
    /// How long after the step the timer ticks next, if it does in this cycle and anybody sees by it.
    pub(super) fn next_tick(&self) -> Option<Duration> {
        let is_used = self.stadium.players.iter().any(|player| player.is_playing && player.sees_by_timer);
        if is_used { self.clients.timer.pending.first().copied().map(Duration::from_millis) } else { None }
    }

    /// Lets the timer tick up to `offset` after the step.
    pub(in crate::server) fn tick_until(&mut self, offset: Duration) {
        while let [next, later @ ..] = self.clients.timer.pending
            && Duration::from_millis(*next) <= offset
        {
            self.clients.timer.pending = later;
            for seat in self.shuffled_seats() {
                if let Seat::Player(slot) = seat
                    && self.stadium.players[slot].sees_by_timer
                    && self.stadium.players[slot].is_playing
                {
                    self.offer_sight(slot);
                }
            }
        }
    }

    /// Tells everybody what they sense after a step, and in synch mode asks for their answers.
    pub(in crate::server) fn send_senses(&mut self) {
        let cycle = (self.clients.timer.cycle + 1) % TICKS.len();
        self.clients.timer = SightTimer { cycle, pending: TICKS[cycle] };
        let (speeches, mut thinkers) = (std::mem::take(&mut self.clients.trainer_speeches), Vec::new());
        for seat in self.shuffled_seats() {
            let client = self.client(seat);
            client.has_heard = [false; 2];
            let (is_watching, version) = (client.is_watching, client.version);
            match seat {
                // One that a scene leaves out has nothing to decide, but would take silence for a dead server.
                Seat::Player(slot) if !self.stadium.players[slot].is_playing => {
                    self.send(seat, text::sense_body(&self.stadium, slot));
                    continue;
                }
                Seat::Player(slot) => self.send_player_senses(slot, &speeches),
                _ if is_watching => self.send(seat, text::global_view(&self.stadium, version)),
                _ => continue,
            }
            thinkers.push(seat);
        }
        if !self.stadium.settings.server.synch_mode {
            return self.tick_until(Duration::ZERO);
        }
        self.tick_until(THINK_OFFSET);
        for seat in thinkers {
            self.send(seat, "(think)");
            self.client(seat).is_thinking = true;
        }
    }

    fn send_player_senses(&mut self, slot: usize, trainer_speeches: &[String]) {
        let (stadium, seat) = (&self.stadium, Seat::Player(slot));
        let (player, rules) = (&stadium.players[slot], &stadium.settings.rules);
        self.clients.outbox.push((seat, text::sense_body(stadium, slot)));
        if if player.side == Side::Left { rules.fullstate_l } else { rules.fullstate_r } {
            self.clients.outbox.push((seat, text::full_state(stadium, slot)));
        }
        if player.protocol >= 8 {
            let speeches = trainer_speeches.iter().map(|speech| text::hear_trainer(stadium.told_time(), speech));
            self.clients.outbox.extend(speeches.map(|speech| (seat, speech)));
            self.senses.hear(stadium, slot, |utterance, has_text| {
                self.clients.outbox.push((seat, text::hear(stadium, slot, utterance, has_text)));
            });
        }
        if !player.sees_by_timer {
            self.offer_sight(slot);
        }
    }

    fn offer_sight(&mut self, slot: usize) {
        if self.senses.is_sight_due(&self.stadium, slot) {
            let sight = text::see(&self.stadium, slot, &mut self.senses, &mut self.order);
            self.send(Seat::Player(slot), sight);
        }
    }

    /// Coaches, the trainer and players of protocol 7 hear speech at once; such a player only each team's first.
    /// `earlier` is how many of this cycle's utterances have been relayed already.
    pub(in crate::server) fn relay_speech(&mut self, earlier: usize) {
        for (seat, client) in self.clients.seats.iter_mut().filter(|(_, client)| client.is_connected) {
            for utterance in &self.stadium.speech[earlier..] {
                let team = self.stadium.players[utterance.speaker].side.index();
                let heard = match *seat {
                    Seat::Player(slot) if client.version == 7 => {
                        let is_heard = slot == utterance.speaker
                            || utterance.reaches(slot) && !std::mem::replace(&mut client.has_heard[team], true);
                        is_heard.then(|| text::hear(&self.stadium, slot, utterance, true))
                    }
                    _ => client.is_listening.then(|| text::overhear(&self.stadium, utterance, client.version)),
                };
                self.clients.outbox.extend(heard.map(|heard| (*seat, heard)));
            }
        }
    }
}
