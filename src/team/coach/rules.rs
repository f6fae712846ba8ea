//! The coach's own rules. It sees the whole pitch, so it can call phases, ask for substitutions, and say who scored.

use std::sync::Arc;

use crate::soccer::gamelog::{Flags, Frame, Moment, PlayerFrame};
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{Call, Calls, GlobalSight, Message, PlayMode, Side};
use crate::team::files::{Conclusion, Team};
use crate::team::terms::Witness;
use crate::team::world::{Deed, Event};

#[derive(Clone)]
pub(super) struct CoachRules {
    team: Arc<Team>,
    /// Made at the first sight, by when the side and the server's parameters are known.
    witness: Option<Witness>,
    /// The pitch as a log would have it.
    frame: Frame,
    /// A bit for each of the playbook's calls that is in force.
    called: u32,
    /// By seat: whether a rule asks to take that player off, and whether that has been done since it began to ask.
    wanted: [(bool, bool); 11],
}

impl CoachRules {
    /// Nothing if the files give the coach no work.
    pub(super) fn new(team: Arc<Team>) -> Option<Self> {
        let playbook = team.playbook();
        (!playbook.coach_rules.is_empty() || team.roles().iter().any(|role| role.playbook().reads_scorers))
            .then(|| Self { team, witness: None, frame: Frame::default(), called: 0, wanted: Default::default() })
    }

    pub(super) fn receive(&mut self, message: &Message, side: Side, server: &ServerParameters) {
        let mut flags = |side, number, change: &dyn Fn(Flags) -> Flags| {
            Frame::index(side, number)
                .map(|index| &mut self.frame.players[index].flags)
                .map(|flags| *flags = change(*flags))
        };
        match *message {
            Message::Referee { call: Call::YellowCard { side, number }, .. } => {
                _ = flags(side, number, &|flags| flags | Flags::YELLOW_CARD)
            }
            Message::Referee { call: Call::Mode(mode), .. } => self.frame.mode = mode,
            Message::Referee { call: Call::Goal { side, total }, .. } => {
                self.frame.mode = PlayMode::AfterGoal(side);
                self.frame.scores[side.index()].goals = total;
            }
            Message::ChangePlayerType { number: number @ 1..=11, type_id } => {
                flags(if type_id.is_some() { side } else { side.other() }, number, &|_| Flags::STAND);
                let (is_wanted, is_done) = &mut self.wanted[usize::from(number) - 1];
                *is_done |= *is_wanted && type_id.is_some();
            }
            Message::GlobalSee(ref sight) => self.watch(sight, side, server),
            _ => {}
        }
    }

    fn watch(&mut self, sight: &GlobalSight, side: Side, server: &ServerParameters) {
        self.draw(sight, side);
        let playbook = self.team.playbook();
        let is_personal = playbook.coach_rules.iter().any(|rule| rule.is_personal);
        let witness =
            self.witness.get_or_insert_with(|| Witness::new(&self.team, playbook.clone(), side, server, is_personal));
        witness.see(&self.frame);
        let mut wanted = [false; 11];
        for rule in &playbook.coach_rules {
            let holders =
                witness.viewpoints(rule.is_personal).filter(|viewpoint| witness.holds(&rule.condition, *viewpoint));
            for (viewpoint, conclusion) in
                holders.flat_map(|viewpoint| rule.conclusions.iter().map(move |it| (viewpoint, *it)))
            {
                match conclusion {
                    Conclusion::Phase { phase, is_entered } => {
                        let bit = playbook.calls.iter().position(|call| *call == phase).map_or(0, |place| 1 << place);
                        self.called = if is_entered { self.called | bit } else { self.called & !bit };
                    }
                    Conclusion::Substitute(shirt) => {
                        let number = witness.value(shirt, viewpoint);
                        (1..=11).zip(&mut wanted).for_each(|(seat, is_wanted)| *is_wanted |= f64::from(seat) == number);
                    }
                    _ => {}
                }
            }
        }
        for ((was_wanted, is_done), is_wanted) in self.wanted.iter_mut().zip(wanted) {
            (*was_wanted, *is_done) = (is_wanted, *is_done && is_wanted);
        }
    }

    /// A coach sees the pitch as a log has it, but no stamina.
    fn draw(&mut self, sight: &GlobalSight, side: Side) {
        let before = self.frame.players;
        (self.frame.ball, self.frame.ball_velocity) = (sight.ball_position, sight.ball_velocity);
        self.frame.moment = Moment { time: sight.time, stoppage: 0 };
        self.frame.players = Default::default();
        for seen in &sight.players {
            let Some(index) = Frame::index(if seen.is_team_mate { side } else { side.other() }, seen.number) else {
                continue;
            };
            let is_booked = before[index].flags.has(Flags::YELLOW_CARD);
            let signs =
                [(seen.is_goalie, Flags::GOALIE), (seen.has_kicked, Flags::KICK), (is_booked, Flags::YELLOW_CARD)];
            self.frame.players[index] = PlayerFrame {
                flags: signs
                    .into_iter()
                    .filter(|(is_set, _)| *is_set)
                    .fold(Flags::STAND, |flags, (_, flag)| flags | flag),
                position: seen.motion.pose.position,
                velocity: seen.motion.velocity,
                body_degrees: seen.motion.pose.heading.degrees(),
                stamina: f64::NAN,
                ..PlayerFrame::default()
            };
        }
    }

    /// Whether a rule asks to take off the player in this seat.
    pub(super) fn wants_off(&self, seat: usize) -> bool {
        self.wanted[seat] == (true, false)
    }

    pub(super) fn calls(&self) -> Calls {
        let scorer = |is_ours| {
            self.witness.as_ref().map_or(0, |witness| witness.world().deeds.doer(Event { deed: Deed::Score, is_ours }))
        };
        Calls { phases: self.called, scorers: [true, false].map(scorer) }
    }
}
