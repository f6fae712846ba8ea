//! Carrying out what a seated client sends.

use crate::server::actions::Complaint;
use crate::server::text::{self, CoachRequest, MonitorRequest, PlayerRequest, Query, TeamName};
use crate::server::{Match, PlayerAgent, Seat};
use crate::soccer::gamelog::Frame;
use crate::soccer::geometry::Pose;
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{PlayMode, Side, printable};

/// Any number that a byte cannot hold is as wrong as 255.
pub(super) fn small(number: i32) -> u8 {
    u8::try_from(number).unwrap_or(u8::MAX)
}

/// A datagram's text ends at its first NUL.
pub(super) fn text_of(datagram: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(datagram.split(|byte| *byte == 0).next().unwrap_or_default())
}

impl<P: PlayerAgent> Match<P> {
    pub(super) fn receive(&mut self, seat: Seat, datagram: &[u8]) {
        if !self.clients.is_connected(seat) {
            return;
        }
        if !datagram.ends_with(b"\0") && self.clients.seats[&seat].version >= 8 {
            self.send(seat, "(warning message_not_null_terminated)");
        }
        let text = text_of(datagram);
        self.log_datagram(seat, &text);
        let earlier = self.clients.outbox.len();
        self.carry_out(seat, &text);
        // What a command brings about is announced before the command is answered.
        let answers = self.clients.outbox.split_off(earlier);
        self.announce();
        self.clients.outbox.extend(answers);
    }

    pub(in crate::server) fn carry_out(&mut self, seat: Seat, text: &str) {
        match seat {
            Seat::Player(slot) => {
                for request in text::player_requests(text) {
                    match request {
                        _ if !self.stadium.players[slot].is_playing && request != Some(PlayerRequest::Done) => {}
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
            Seat::Trainer => match text::trainer_request(text) {
                Ok(request) => self.serve_trainer(request).unwrap_or_else(|why| self.send(seat, why.to_string())),
                Err(word) => self.reject(seat, text, word),
            },
            Seat::Monitor(_) => match text::monitor_request(text) {
                Some(request) => self.serve_monitor(seat, request),
                None => tracing::info!("ignored a monitor's `{}`", printable(text.as_bytes())),
            },
        }
    }

    fn reject(&mut self, seat: Seat, text: &str, word: &'static str) {
        if self.clients.protocol_errors == 0 {
            tracing::warn!(
                "{seat} sent `{:.200}`: {word} (further faults are only counted)",
                printable(text.as_bytes())
            );
        }
        self.clients.protocol_errors = self.clients.protocol_errors.saturating_add(1);
        self.send(seat, Complaint::Error(word).to_string());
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
            PlayerRequest::ChangeView { is_low: true, .. } if !self.stadium.players[slot].sees_by_timer => {}
            PlayerRequest::ChangeView { width, is_low } => {
                self.stadium.players[slot].has_low_quality = is_low;
                self.stadium.change_view(slot, width);
            }
            PlayerRequest::ChangeFocus { distance, degrees } => self.stadium.change_focus(slot, distance, degrees),
            PlayerRequest::Say(words) => {
                let earlier = self.stadium.speech.len();
                self.stadium.say(slot, words)?;
                self.relay_speech(earlier);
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
                self.tell_all(|stadium, listener, client| {
                    let is_told = listener == Seat::Coach(own.index()) && client.version >= 8;
                    is_told.then(|| text::clang_versions(stadium, slot, (oldest, newest)))
                });
            }
            PlayerRequest::SenseBody => self.send(seat, text::sense_body(&self.stadium, slot)),
            PlayerRequest::Score => {
                let [ours, theirs] = [own, own.other()].map(|side| self.stadium.squads[side.index()].goals);
                self.send(seat, format!("(score {} {ours} {theirs})", self.stadium.told_time()));
            }
            PlayerRequest::SynchSee => {
                let player = &mut self.stadium.players[slot];
                (player.sees_by_timer, player.has_low_quality) = (false, false);
                self.send(seat, "(ok synch_see)");
            }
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

    /// `seat` is a coach's or the trainer's.
    pub(super) fn answer(&mut self, seat: Seat, query: Query) -> Result<(), Complaint> {
        let reply = match query {
            Query::Eye(is_on) => {
                self.client(seat).is_watching = is_on;
                format!("(ok eye {})", if is_on { "on" } else { "off" })
            }
            Query::Look => text::look(&self.stadium, self.clients.seats[&seat].version),
            Query::CheckBall => text::check_ball(&self.stadium),
            Query::TeamNames => text::team_names(&self.stadium),
            Query::Compression => return Err(Complaint::Warning("compression_unsupported")),
            Query::Done => {
                self.client(seat).is_thinking = false;
                return Ok(());
            }
        };
        self.send(seat, reply);
        Ok(())
    }

    fn serve_coach(&mut self, side: Side, request: CoachRequest) -> Result<(), Complaint> {
        let (seat, stadium) = (Seat::Coach(side.index()), &mut self.stadium);
        let reply = match request {
            CoachRequest::Query(query) => return self.answer(seat, query),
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
                self.post_graphic(side, (x, y), text::Tile::read(side, (x, y), xpm)?);
                format!("(ok team_graphic {x} {y})")
            }
            CoachRequest::TeamGraphic(..) => return Err(Complaint::Warning("only_before_kick_off")),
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
