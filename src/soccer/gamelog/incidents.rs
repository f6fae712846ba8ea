//! Tackles and the referee's calls, which two frames in a row are enough to tell.

use super::touches::wins_tackle;
use super::{Flags, Frame};
use crate::soccer::protocol::{PlayMode, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IncidentKind {
    Tackle { is_won: bool },
    Foul,
    Offside,
    Corner,
    YellowCard,
    RedCard,
}

/// A corner belongs to the team that takes it, and any other call to the team that it goes against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Incident {
    pub(crate) kind: IncidentKind,
    pub(crate) side: Side,
    /// A log does not say against which player a call goes.
    pub(crate) number: Option<u8>,
}

pub(super) fn between(before: &Frame, frame: &Frame) -> impl Iterator<Item = Incident> {
    let call = match frame.mode {
        mode if mode == before.mode => None,
        PlayMode::FoulCharge(side) | PlayMode::FoulPush(side) => Some((IncidentKind::Foul, side)),
        PlayMode::Offside(side) => Some((IncidentKind::Offside, side)),
        PlayMode::CornerKick(side) => Some((IncidentKind::Corner, side)),
        _ => None,
    };
    let players = before.players.iter().zip(&frame.players).enumerate().flat_map(|(index, (earlier, player))| {
        let gains = |flag| player.flags.has(flag) && !earlier.flags.has(flag);
        let has_tackled =
            before.mode == PlayMode::PlayOn && earlier.is_playing() && player.counts.tackle > earlier.counts.tackle;
        let kinds = [
            has_tackled.then(|| IncidentKind::Tackle { is_won: wins_tackle(earlier, player) }),
            gains(Flags::YELLOW_CARD).then_some(IncidentKind::YellowCard),
            gains(Flags::RED_CARD).then_some(IncidentKind::RedCard),
        ];
        let (side, number) = Frame::identity(index);
        kinds.into_iter().flatten().map(move |kind| Incident { kind, side, number: Some(number) })
    });
    call.map(|(kind, side)| Incident { kind, side, number: None }).into_iter().chain(players)
}
