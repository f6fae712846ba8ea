//! Takes clients from one scene to the next.
//!
//! A client cannot be made anew as an agent can: it has a clock and a memory. So the match of the last scene plays on
//! without its referee and its agents, and shows the clients the next scene, held still, for as long as it takes them
//! to forget the old one. Then a new match takes them over.

use super::agents::Agents;
use super::footballer::{SLOTS, slots_of};
use super::scene::RUN_UP_CYCLES;
use super::{Match, Network, PlayerAgent, Scene, Seat, Stadium};
use crate::soccer::gamelog::Frame;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::turn_degrees;
use crate::soccer::protocol::{Call, Card, PlayMode, Side};

/// A stoppage makes a player drop its plans.
const STOPPED_CYCLES: u32 = 6;
/// Then those who have no place walk to their own. With the looks, this outlasts the 30 cycles for which the league's
/// librcsc remembers a player that it has not seen again.
const WALKING_CYCLES: u32 = 16;
/// The degrees by which the bodies are turned for a look round, each for so many cycles.
const LOOKS: [(f64, u32); 3] = [(-90.0, 4), (90.0, 4), (0.0, 3)];
/// A player who walks to its place does not close in on the ball to less than this.
const BALL_ROOM_METRES: f64 = 10.0;
/// One that is nearer than this is held, or it might play the ball.
const REACH_METRES: f64 = 2.5;

impl<P: PlayerAgent> Match<P> {
    /// Whether the side's players are on sockets.
    pub(crate) fn has_clients(&self, side: Side) -> bool {
        slots_of(side).any(|slot| self.clients.is_connected(Seat::Player(slot)))
    }

    /// Ends the last scene and shows `scene`, in which the clients that have no place go where they choose.
    pub(crate) fn let_clients_take_position(&mut self, scene: &Scene, network: &mut Network) -> anyhow::Result<()> {
        let (stadium, told) = (&mut self.stadium, self.clients.scene_goals.take().unwrap_or_default());
        (self.agents, stadium.has_referee) = (Agents::default(), false);
        for (side, total) in Side::BOTH.into_iter().zip(scene.goals) {
            stadium.squads[side.index()].goals = total;
            if total != told[side.index()] {
                stadium.call(Call::Goal { side, total });
            }
        }
        let mode = scene.situation.mode;
        // Every protocol knows the stoppage after an offside.
        let stoppage = PlayMode::Offside(mode.restart_taker().map_or(Side::Left, Side::other));
        stadium.change_mode(if matches!(mode, PlayMode::KickOff(_)) { PlayMode::BeforeKickOff } else { stoppage });
        self.impose_types(scene);
        self.announce();
        self.clients.scene_goals = Some(scene.goals);
        self.hold(scene, &[], 0.0, None, network)?;

        let slots = scene.unplaced.iter().filter_map(|(side, number)| Frame::index(*side, *number));
        let is_free =
            |slot: &usize| self.clients.is_connected(Seat::Player(*slot)) && self.ball_distance(*slot) > REACH_METRES;
        let free: Vec<_> = slots.filter(is_free).collect();
        for cycle in 1..STOPPED_CYCLES + WALKING_CYCLES {
            if cycle == STOPPED_CYCLES && mode == PlayMode::PlayOn {
                self.stadium.change_mode(mode);
                self.announce();
            }
            self.hold(scene, &free, 0.0, None, network)?;
        }
        Ok(())
    }

    /// Lets the clients look round in `scene`, and moves them to `next`: a new match, which is then to stage it.
    pub(crate) fn hand_clients_over(
        mut self,
        next: &mut Self,
        scene: &Scene,
        network: &mut Network,
    ) -> anyhow::Result<()> {
        for (degrees, cycles) in LOOKS {
            (0..cycles).try_for_each(|_| self.hold(scene, &[], degrees, None, network))?;
        }
        for cycles_back in (1..=RUN_UP_CYCLES).rev() {
            self.hold(scene, &[], 0.0, Some(cycles_back), network)?;
        }
        let time = self.stadium.told_time() + 1;
        self.take_commands(&[], network)?;
        for side in Side::BOTH.into_iter().filter(|side| self.has_clients(*side)) {
            next.stadium.squads[side.index()] = self.stadium.squads[side.index()].clone();
            next.stadium.players[slots_of(side)].clone_from_slice(&self.stadium.players[slots_of(side)]);
        }
        next.stadium.clock_shift = time.wrapping_sub(scene.situation.time);
        (next.clients, next.senses.cycles_unseen) = (self.clients, self.senses.cycles_unseen);
        Ok(())
    }

    fn ball_distance(&self, slot: usize) -> f64 {
        self.stadium.players[slot].position().distance(self.stadium.ball.position)
    }

    /// Finishes a cycle in which only the `free` may use their bodies. The others can still look and speak.
    fn take_commands(&mut self, free: &[usize], network: &mut Network) -> anyhow::Result<()> {
        for slot in (0..SLOTS).filter(|slot| !free.contains(slot)) {
            let intent = &mut self.stadium.players[slot].intent;
            (intent.has_acted, intent.are_legs_busy) = (true, true);
        }
        network.serve(self)?;
        // A player at the ball would announce a pass that never comes.
        let is_at_ball: Vec<_> = (0..SLOTS).map(|slot| self.ball_distance(slot) <= REACH_METRES).collect();
        self.stadium.speech.retain(|utterance| !is_at_ball[utterance.speaker]);
        // A player aims its neck as if its body had turned. So the neck makes up for it, and it looks where it meant to.
        let Stadium { players, settings, .. } = &mut self.stadium;
        for player in players {
            let turn = turn_degrees(&player.kind, player.intent.blocked_turn, player.motion.velocity.length());
            let wanted =
                Angle::from_radians(player.intent.neck_radians.unwrap_or(player.neck_radians) + turn.to_radians());
            let degrees = wanted.degrees().clamp(settings.rules.minneckang, settings.server.maxneckang);
            player.intent.neck_radians = Some(degrees.to_radians());
        }
        self.stadium.step();
        self.announce();
        Ok(())
    }

    /// One cycle of the scene, with the bodies turned by `degrees`. Without `cycles_back`, all stand where they will
    /// start to move.
    fn hold(
        &mut self,
        scene: &Scene,
        free: &[usize],
        degrees: f64,
        cycles_back: Option<u32>,
        network: &mut Network,
    ) -> anyhow::Result<()> {
        let before: Vec<_> =
            free.iter().map(|slot| (self.stadium.players[*slot].position(), self.ball_distance(*slot))).collect();
        self.take_commands(free, network)?;
        let mut walked = Vec::new();
        for (&slot, (position, distance)) in free.iter().zip(before) {
            let is_pressing = self.ball_distance(slot) < distance.min(BALL_ROOM_METRES);
            if is_pressing && self.stadium.mode != PlayMode::BeforeKickOff {
                self.stadium.players[slot].stand_at(position);
            }
            walked.push((slot, self.stadium.players[slot].motion));
        }
        self.field(&scene.situation);
        self.wind_back(&scene.situation, cycles_back.unwrap_or(RUN_UP_CYCLES));
        let stadium = &mut self.stadium;
        stadium.refresh_players();
        for player in &mut stadium.players {
            (player.card, player.tackle_cycles, player.fouled_cycles, player.catch_ban_cycles) = (Card::None, 0, 0, 0);
            player.motion.pose.heading = player.heading() + Angle::from_degrees(degrees);
            if cycles_back.is_none() {
                (player.motion.velocity, stadium.ball.velocity) = (Vector::ZERO, Vector::ZERO);
            }
        }
        walked.into_iter().for_each(|(slot, motion)| stadium.players[slot].motion = motion);
        self.is_sensed = false;
        self.step();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::tests::Host;
    use crate::server::udp::Port;
    use crate::server::{Settings, Snapshot};
    use crate::soccer::physics::body::Motion;

    #[test]
    fn a_client_s_clock_runs_forward_and_it_hears_of_no_result() {
        let (settings, network) = (Settings::default(), &mut Network::closed(&|| false));
        let mut game = Host::vacant(&settings, 1);
        let [seat, absent] = [(); 2].map(|()| game.admit("(init A (version 19))", Port::Players).unwrap());
        let (ball_position, ball_velocity) = (Vector::new(51.0, 0.0), Vector::new(2.0, 0.0));
        let players = vec![(Side::Left, 1, Motion::default())];
        let situation = Snapshot { time: 4000, ball_position, ball_velocity, players, ..Snapshot::default() };
        let scene = Scene { situation, goals: [0, 2], ..Scene::default() };
        for _ in 0..3 {
            let mut next = Host::vacant(&settings, 2).with_agents([None, None]);
            game.let_clients_take_position(&scene, network).unwrap();
            game.hand_clients_over(&mut next, &scene, network).unwrap();
            game = next;
            game.stage(&scene, network).unwrap();
            assert!(game.step() && game.step());
            assert_eq!((game.stadium.clock.time, game.stadium.scoreline().goals), (4001, [1, 2]));
        }
        let told = |seat: Seat, start: &'static str| {
            let own = game.clients.outbox.iter().filter(move |(to, _)| *to == seat);
            own.filter_map(move |(_, text)| text.strip_prefix(start)?.split_once(' '))
        };
        let times: Vec<u32> = told(seat, "(sense_body ").map(|(time, _)| time.parse().unwrap()).collect();
        assert!(
            times.len() == 3 * 39 && times.windows(2).all(|pair| [pair[0], pair[0] + 1].contains(&pair[1])),
            "{times:?}"
        );
        let calls: Vec<_> = told(seat, "(hear ").map(|(_, call)| call).collect();
        assert_eq!(calls[0], "referee goal_r_2)");
        assert_eq!(calls[1..], ["referee offside_l)", "referee play_on)"].repeat(3));
        assert_eq!((told(absent, "(sense_body ").count(), told(absent, "(see ").count()), (times.len(), 0));
    }
}
