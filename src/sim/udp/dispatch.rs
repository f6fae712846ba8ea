//! Carrying out what a seated client sends.

use std::io;

use super::host::{Client, Host, Seat};
use crate::gamelog::Frame;
use crate::geometry::Pose;
use crate::physics::body::Motion;
use crate::physics::pitch::{self, GOAL_HALF_WIDTH};
use crate::protocol::{PlayMode, Side, printable};
use crate::sim::actions::Complaint;
use crate::sim::text::{self, CoachRequest, MonitorRequest, PlayerRequest, TeamName};

/// Any number that a byte cannot hold is as wrong as 255.
fn small(number: i32) -> u8 {
    u8::try_from(number).unwrap_or(u8::MAX)
}

/// A datagram's text ends at its first NUL.
pub(super) fn text_of(datagram: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(datagram.split(|byte| *byte == 0).next().unwrap_or_default())
}

impl Host {
    pub(super) fn receive(&mut self, seat: Seat, datagram: &[u8]) -> io::Result<()> {
        if !self.is_connected(seat) {
            return Ok(());
        }
        if !datagram.ends_with(b"\0") && Self::side_of(seat).is_some() {
            self.send(seat, "(warning message_not_null_terminated)");
        }
        let text = text_of(datagram);
        self.log_command(seat, &text)?;
        self.carry_out(seat, &text);
        self.announce()
    }

    pub(in crate::sim) fn carry_out(&mut self, seat: Seat, text: &str) {
        match seat {
            Seat::Player(slot) => {
                for request in text::player_requests(text) {
                    match request {
                        _ if !self.stadium.players[slot].is_playing => break,
                        Some(request) => {
                            self.serve_player(slot, request).unwrap_or_else(|why| self.send(seat, why.to_string()))
                        }
                        None => self.reject(seat, text, "illegal_command_form"),
                    }
                }
            }
            Seat::Coach(side) => match text::coach_request(text) {
                Ok(request) => {
                    self.serve_coach(Side::BOTH[side], request).unwrap_or_else(|why| self.send(seat, why.to_string()))
                }
                Err(word) => self.reject(seat, text, word),
            },
            Seat::Monitor(_) => match text::monitor_request(text) {
                Some(request) => self.serve_monitor(seat, request),
                None => tracing::info!("ignored a monitor's `{}`", printable(text.as_bytes())),
            },
        }
    }

    fn reject(&mut self, seat: Seat, text: &str, word: &'static str) {
        if self.protocol_errors == 0 {
            tracing::warn!(
                "{seat} sent `{:.200}`: {word} (further faults are only counted)",
                printable(text.as_bytes())
            );
        }
        self.protocol_errors = self.protocol_errors.saturating_add(1);
        self.send(seat, Complaint::Error(word).to_string());
    }

    fn client(&mut self, seat: Seat) -> &mut Client {
        self.clients.entry(seat).or_default()
    }

    fn resolve(&self, own: Side, team: TeamName) -> Option<Side> {
        match team {
            TeamName::Ours => Some(own),
            TeamName::Theirs => Some(own.other()),
            TeamName::At(side) => Some(side),
            TeamName::Called(name) => self.stadium.side_named(name),
        }
    }

    fn serve_player(&mut self, slot: usize, request: PlayerRequest) -> Result<(), Complaint> {
        let (seat, own) = (Seat::Player(slot), self.stadium.players[slot].side);
        match request {
            PlayerRequest::Body(command) => self.stadium.act(slot, command)?,
            PlayerRequest::Legs(legs) => self.stadium.dash(slot, legs),
            PlayerRequest::TurnNeck(degrees) => self.stadium.turn_neck(slot, degrees),
            PlayerRequest::ChangeView(view) => self.stadium.change_view(slot, view),
            PlayerRequest::ChangeFocus { distance, degrees } => self.stadium.change_focus(slot, distance, degrees),
            PlayerRequest::Say(words) => {
                let earlier = self.stadium.speech.len();
                self.stadium.say(slot, words)?;
                // Coaches hear at once, so that no message to them is dated before the last.
                if let Some(heard) = self.stadium.speech.get(earlier).map(|said| text::overhear(&self.stadium, said)) {
                    self.outbox.extend([0, 1].map(|side| (Seat::Coach(side), heard.clone())));
                }
            }
            PlayerRequest::PointTo(target) => self.stadium.point(slot, target),
            PlayerRequest::AttentionTo(None) => self.stadium.attend(slot, None),
            PlayerRequest::AttentionTo(Some((team, number))) => {
                if let Some(side) = self.resolve(own, team) {
                    self.stadium.attend(slot, Some((side, small(number))));
                }
            }
            PlayerRequest::Ear { is_on, team, complete, partial } => {
                let only = team
                    .map(|team| self.resolve(own, team).ok_or(Complaint::Error("no_team_with_that_name")))
                    .transpose()?;
                for side in Side::BOTH.into_iter().filter(|side| only.is_none_or(|only| only == *side)) {
                    let ear = &mut self.stadium.players[slot].ears[side.index()];
                    ear.complete = if complete { is_on } else { ear.complete };
                    ear.partial = if partial { is_on } else { ear.partial };
                }
            }
            PlayerRequest::Clang(oldest, newest) => {
                self.client(seat).clang_versions = Some((oldest, newest));
                self.send(seat, format!("(ok clang (ver {oldest} {newest}))"));
                self.send(Seat::Coach(own.index()), text::clang_versions(&self.stadium, slot, (oldest, newest)));
            }
            PlayerRequest::SenseBody => self.send(seat, text::sense_body(&self.stadium, slot)),
            PlayerRequest::Score => {
                let [ours, theirs] = [own, own.other()].map(|side| self.stadium.squads[side.index()].goals);
                self.send(seat, format!("(score {} {ours} {theirs})", self.stadium.clock.time));
            }
            PlayerRequest::SynchSee => self.send(seat, "(ok synch_see)"),
            PlayerRequest::GaussianSee => {
                self.stadium.players[slot].has_gaussian_sight = true;
                self.send(seat, "(ok gaussian_see)");
            }
            PlayerRequest::Compression => return Err(Complaint::Warning("compression_unsupported")),
            PlayerRequest::Done => self.client(seat).is_thinking = false,
            PlayerRequest::Bye => self.dismiss(seat),
            PlayerRequest::Nothing => {}
        }
        Ok(())
    }

    fn serve_coach(&mut self, side: Side, request: CoachRequest) -> Result<(), Complaint> {
        let (seat, stadium) = (Seat::Coach(side.index()), &mut self.stadium);
        let reply = match request {
            CoachRequest::Eye(is_on) => {
                self.client(seat).is_watching = is_on;
                format!("(ok eye {})", if is_on { "on" } else { "off" })
            }
            CoachRequest::Look => text::global_view(stadium, "ok look"),
            CoachRequest::CheckBall => {
                let place = match stadium.ball.position {
                    ball if pitch::contains(ball, -stadium.settings.server.ball_size) => "in_field",
                    ball if ball.y.abs() > GOAL_HALF_WIDTH => "out_of_field",
                    ball if ball.x < 0.0 => "goal_l",
                    _ => "goal_r",
                };
                format!("(ok check_ball {} {place})", stadium.clock.time)
            }
            CoachRequest::TeamNames => {
                let named =
                    |side: Side| Some(format!(" (team {side} {})", stadium.squads[side.index()].name.as_ref()?));
                format!("(ok team_names{})", Side::BOTH.into_iter().filter_map(named).collect::<String>())
            }
            CoachRequest::Say(message) => stadium.advise(side, message).map(|()| "(ok say)".to_owned())?,
            CoachRequest::ChangePlayerType { number, type_id } => {
                stadium.substitute(side, small(number), small(type_id))?;
                format!("(ok change_player_type {number} {type_id})")
            }
            CoachRequest::AppointGoalie(number) => {
                stadium.appoint_goalie(side, small(number))?;
                format!("(ok change_player_type {number} goalie)")
            }
            CoachRequest::TeamGraphic((x, y), xpm) if stadium.mode == PlayMode::BeforeKickOff => {
                self.post_graphic(side, (x, y), text::team_graphic(side, (x, y), xpm)?);
                format!("(ok team_graphic {x} {y})")
            }
            CoachRequest::TeamGraphic(..) => return Err(Complaint::Warning("only_before_kick_off")),
            CoachRequest::Compression => return Err(Complaint::Warning("compression_unsupported")),
            CoachRequest::Done => {
                self.client(seat).is_thinking = false;
                return Ok(());
            }
            CoachRequest::Bye => {
                self.dismiss(seat);
                return Ok(());
            }
        };
        self.send(seat, reply);
        Ok(())
    }

    fn serve_monitor(&mut self, seat: Seat, request: MonitorRequest) {
        let stadium = &mut self.stadium;
        let find = |side, number| Frame::index(side, small(number)).filter(|slot| stadium.players[*slot].is_playing);
        match request {
            MonitorRequest::KickOff => stadium.kick_off(),
            MonitorRequest::Bye => self.dismiss(seat),
            MonitorRequest::Whistle(..) if stadium.is_over() || stadium.mode.shoot_out_taker().is_some() => {}
            MonitorRequest::Whistle(None, place) => stadium.drop_ball(place),
            MonitorRequest::Whistle(Some(side), place) => {
                stadium.announce(format!("foul_{}", side.other()));
                stadium.award(PlayMode::FreeKick(side), pitch::clamp(place, 0.0));
            }
            MonitorRequest::MovePlayer(side, number, position, heading) => {
                if let Some(slot) = find(side, number) {
                    stadium.players[slot].motion = Motion { pose: Pose { position, heading }, ..Motion::default() };
                    stadium.resolve_collisions();
                }
            }
            MonitorRequest::ShowCard(side, number, card) => {
                if let Some(slot) = find(side, number) {
                    stadium.show_card(slot, card);
                }
            }
        }
    }
}
