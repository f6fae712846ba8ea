//! What the two teams do with the ball from cycle to cycle, and who does it.

use super::{TeamTracks, World};
use crate::soccer::gamelog::shot_crossing;
use crate::soccer::protocol::{PlayMode, Side};

/// A ball that looks like a shot this soon after a touch was shot by that touch.
const SHOT_NOTICE_CYCLES: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Deed {
    Kick,
    Pass,
    Receive,
    Win,
    Lose,
    Shoot,
    Score,
    Foul,
    Offside,
    Booked,
}

const DEEDS: usize = Deed::Booked as usize + 1;

/// A deed of one of the teams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) deed: Deed,
    pub(crate) is_ours: bool,
}

/// A player of either team. A number of 0 is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shirt {
    pub(crate) is_ours: bool,
    pub(crate) number: u8,
}

/// Pairs are `[theirs, ours]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deeds {
    now: [[bool; DEEDS]; 2],
    doers: [[u8; DEEDS]; 2],
    /// Whoever touched the ball last since the kick-off.
    holder: Option<Shirt>,
    /// Cycles since then, until that touch has counted as a shot.
    touch_age: Option<u32>,
    mode: PlayMode,
    booked: [[bool; 11]; 2],
}

impl Deeds {
    pub(crate) fn is_happening(&self, event: Event) -> bool {
        self.now[usize::from(event.is_ours)][event.deed as usize]
    }

    /// The shirt of whoever did it last; 0 for nobody.
    pub(crate) fn doer(&self, event: Event) -> u8 {
        self.doers[usize::from(event.is_ours)][event.deed as usize]
    }

    /// Takes the word of somebody who saw it better.
    pub(crate) fn correct(&mut self, event: Event, number: u8) {
        self.doers[usize::from(event.is_ours)][event.deed as usize] = number;
    }

    pub(super) fn holder(&self) -> Option<Shirt> {
        self.holder
    }

    fn note(&mut self, deed: Deed, Shirt { is_ours, number }: Shirt) {
        self.now[usize::from(is_ours)][deed as usize] = true;
        self.correct(Event { deed, is_ours }, number);
    }

    /// The next cycle, in which the ball may have had a `touch`.
    pub(super) fn after(mut self, world: &World, touch: Option<Shirt>) -> Self {
        self.now = Default::default();
        self.touch_age = self.touch_age.map(|age| age + 1).filter(|age| *age <= SHOT_NOTICE_CYCLES);
        if let Some(toucher) = touch {
            self.note_touch(toucher);
        }
        if let Some(holder) = self.holder.filter(|_| self.touch_age.is_some()) {
            let way = if holder.is_ours { 1.0 } else { -1.0 };
            if shot_crossing(world.ball.position * way, world.ball.velocity * way).is_some() {
                self.note(Deed::Shoot, holder);
                self.touch_age = None;
            }
        }
        if std::mem::replace(&mut self.mode, world.referee.mode) != self.mode {
            self.note_call(world);
        }
        self.note_cards(false, &world.opponents);
        self.note_cards(true, &world.team_mates);
        self
    }

    fn note_touch(&mut self, toucher: Shirt) {
        self.note(Deed::Kick, toucher);
        self.touch_age = Some(0);
        let Some(last) = self.holder.replace(toucher).filter(|last| *last != toucher) else { return };
        let is_pass = last.is_ours == toucher.is_ours;
        self.note(if is_pass { Deed::Pass } else { Deed::Lose }, last);
        self.note(if is_pass { Deed::Receive } else { Deed::Win }, toucher);
    }

    /// The referee names no offender, so the call goes to whoever is nearest the ball.
    fn note_call(&mut self, world: &World) {
        let nearest = |side: Side| match side == world.side {
            true => Shirt { is_ours: true, number: world.first_of_us() },
            false => Shirt { is_ours: false, number: world.race.opponent.number },
        };
        match self.mode {
            PlayMode::AfterGoal(side) => {
                let is_ours = side == world.side;
                self.note(Deed::Score, Shirt { is_ours, number: self.doer(Event { deed: Deed::Kick, is_ours }) });
                self.holder = None;
            }
            PlayMode::KickOff(_) => self.holder = None,
            PlayMode::FoulCharge(side) | PlayMode::FoulPush(side) => self.note(Deed::Foul, nearest(side)),
            PlayMode::Offside(side) => self.note(Deed::Offside, nearest(side)),
            _ => {}
        }
    }

    fn note_cards(&mut self, is_ours: bool, squad: &TeamTracks) {
        for (seat, track) in squad.tracks.iter().enumerate() {
            if !std::mem::replace(&mut self.booked[usize::from(is_ours)][seat], track.is_booked) && track.is_booked {
                self.note(Deed::Booked, Shirt { is_ours, number: track.number });
            }
        }
    }
}

impl World {
    /// A player cannot see a kick. It takes the ball to be touched by whoever has it in reach, or has just restarted.
    pub(super) fn believed_touch(&self) -> Option<Shirt> {
        let restarter = self.deeds.mode.restart_taker().map(|side| side == self.side);
        let is_ours = restarter.unwrap_or(self.is_attacking);
        let (number, cycles) = match is_ours {
            true => (self.first_of_us(), self.race.our_cycles()),
            false => (self.race.opponent.number, self.race.opponent.cycles),
        };
        let nearest = || {
            let squad = if is_ours { &self.team_mates } else { &self.opponents };
            let itself = is_ours.then(|| (self.ball_distance(), self.number));
            let gaps = squad.known().map(|track| (track.position.distance(self.ball.position), track.number));
            gaps.chain(itself).min_by(|one, other| one.0.total_cmp(&other.0)).map_or(0, |(_, number)| number)
        };
        match (self.referee.mode, restarter) {
            (PlayMode::PlayOn, Some(_)) => Some(Shirt { is_ours, number: nearest() }),
            (PlayMode::PlayOn, None) => (cycles < 1.0).then_some(Shirt { is_ours, number }),
            _ => None,
        }
    }
}
