//! Carrying out the commands of the trainer, who sets up experiments.

use super::dispatch::small;
use crate::server::actions::Complaint;
use crate::server::text::{self, TrainerRequest};
use crate::server::{Match, PlayerAgent, Seat};
use crate::soccer::gamelog::Frame;
use crate::soccer::geometry::Angle;

/// The most that the trainer can say to the players in one cycle, so that it cannot fill the server's memory.
const MAX_SPEECHES: usize = 64;

impl<P: PlayerAgent> Match<P> {
    pub(super) fn serve_trainer(&mut self, request: TrainerRequest) -> Result<(), Complaint> {
        let stadium = &mut self.stadium;
        let reply = match request {
            TrainerRequest::Query(query) => return self.answer(Seat::Trainer, query),
            TrainerRequest::Start => {
                stadium.kick_off_again();
                "(ok start)".to_owned()
            }
            TrainerRequest::ChangeMode(mode) => {
                stadium.change_mode(mode);
                "(ok change_mode)".to_owned()
            }
            TrainerRequest::MoveBall { position, velocity } => {
                stadium.catcher = None;
                stadium.place_ball(position);
                stadium.ball.velocity = velocity;
                "(ok move)".to_owned()
            }
            TrainerRequest::MovePlayer { team, number, position, degrees, velocity } => {
                if let Some(slot) = stadium.side_named(team).and_then(|side| Frame::index(side, number)) {
                    let heading = degrees.map(|degrees| Angle::from_degrees(stadium.bounded_moment(degrees)));
                    let player = &mut stadium.players[slot];
                    player.shift_to(position);
                    player.motion.pose.heading = heading.unwrap_or(player.heading());
                    player.motion.velocity = velocity.unwrap_or(player.motion.velocity);
                    player.intent.heading = None;
                    stadium.resolve_collisions();
                }
                "(ok move)".to_owned()
            }
            TrainerRequest::Recover => {
                stadium.refresh_players();
                "(ok recover)\n".to_owned()
            }
            TrainerRequest::Ear(is_on) => {
                self.client(Seat::Trainer).is_listening = is_on;
                format!("(ok ear {})", if is_on { "on" } else { "off" })
            }
            TrainerRequest::Say(speech) => {
                let longest = stadium.settings.rules.say_coach_msg_size as usize;
                self.broadcast(speech.get(..longest).unwrap_or(speech))?;
                "(ok say)".to_owned()
            }
            TrainerRequest::ChangePlayerType { team, number, type_id } => {
                let side = stadium.side_named(team).ok_or(Complaint::Warning("no_team_found"))?;
                let slot = stadium.find_substitution(side, small(number), small(type_id))?;
                stadium.bring_on(slot, small(type_id));
                format!("(ok change_player_type {team} {number} {type_id})")
            }
        };
        self.send(Seat::Trainer, reply);
        Ok(())
    }

    /// Players from protocol 8 on hear the trainer in the next cycle, and everybody else at once.
    fn broadcast(&mut self, speech: &str) -> Result<(), Complaint> {
        if self.clients.trainer_speeches.len() >= MAX_SPEECHES {
            return Err(Complaint::Error("said_too_many_messages"));
        }
        self.clients.trainer_speeches.push(speech.to_owned());
        let time = self.stadium.clock.time;
        self.tell_all(|_, seat, client| match seat {
            Seat::Player(_) if client.version == 7 => Some(text::hear_trainer(time, speech)),
            Seat::Coach(_) => Some(format!("(hear {time} referee {speech})")),
            Seat::Trainer if client.is_listening => Some(text::hear_aside(client.version, time, "referee", speech)),
            _ => None,
        });
        Ok(())
    }
}
