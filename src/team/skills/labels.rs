//! Ready-made labels that several inputs and features share.

use crate::team::vocabulary::{END, Label, exactly};

/// A place along the pitch.
pub(crate) const ALONG: &[Label] = &[
    ("Deep", [-END, -END, -30.0, -22.0]),
    ("Our_Third", [-END, -END, -20.0, -15.0]),
    ("Our_Half", [-END, -END, -2.0, 2.0]),
    ("Middle", [-20.0, -15.0, 15.0, 20.0]),
    ("Their_Half", [-2.0, 2.0, END, END]),
    ("Final_Third", [15.0, 20.0, END, END]),
    ("High", [22.0, 30.0, END, END]),
];
/// A place across it.
pub(crate) const ACROSS: &[Label] =
    &[("Left", [-END, -END, -14.0, -6.0]), ("Centre", [-14.0, -6.0, 6.0, 14.0]), ("Right", [6.0, 14.0, END, END])];
/// Metres from the middle of the pitch to either side.
pub(crate) const WIDTH: &[Label] = &[("Central", [-END, -END, 10.0, 18.0]), ("Wide", [10.0, 18.0, END, END])];
pub(crate) const DISTANCE: &[Label] = &[
    ("Very_Near", [-END, -END, 3.0, 6.0]),
    ("Near", [-END, -END, 10.0, 16.0]),
    ("Medium", [10.0, 16.0, 24.0, 30.0]),
    ("Far", [24.0, 30.0, END, END]),
];
pub(crate) const LENGTH: &[Label] =
    &[("Short", [-END, -END, 8.0, 13.0]), ("Medium", [8.0, 13.0, 18.0, 24.0]), ("Long", [18.0, 24.0, END, END])];
/// Metres to the nearest opponent.
pub(crate) const ROOM: &[Label] = &[("Tight", [-END, -END, 2.0, 5.0]), ("Free", [4.0, 8.0, END, END])];
pub(crate) const GAIN: &[Label] =
    &[("Backward", [-END, -END, -5.0, -1.0]), ("Square", [-5.0, -1.0, 1.0, 5.0]), ("Forward", [1.0, 8.0, END, END])];
pub(crate) const SIDEWAYS: &[Label] =
    &[("Left", [-END, -END, -8.0, -1.0]), ("Straight", [-8.0, -1.0, 1.0, 8.0]), ("Right", [1.0, 8.0, END, END])];
pub(crate) const CHANCE: &[Label] = &[
    ("Poor", [-END, -END, 0.4, 0.6]),
    ("Fair", [0.4, 0.6, END, END]),
    ("Good", [0.6, 0.8, END, END]),
    ("Safe", [0.85, 0.95, END, END]),
];
pub(crate) const RISK: &[Label] = &[("Low", [-END, -END, 0.05, 0.15]), ("High", [0.15, 0.4, END, END])];
/// Cycles until something happens.
pub(crate) const SOON: &[Label] =
    &[("Now", [-END, -END, 0.5, 1.2]), ("Soon", [-END, -END, 3.0, 6.0]), ("Late", [6.0, 12.0, END, END])];
/// Cycles by which we win a race.
pub(crate) const RACE: &[Label] =
    &[("Lost", [-END, -END, -3.2, -1.2]), ("Close", [-3.2, -1.2, 0.5, 1.5]), ("Won", [0.5, 1.5, END, END])];
/// Cycles by which the player beats its team-mates.
pub(crate) const LEAD: &[Label] =
    &[("Second", [-END, -END, -0.1, 0.1]), ("Nearly_First", [-6.0, -3.0, END, END]), ("First", [-0.1, 0.1, END, END])];
pub(crate) const EDGE: &[Label] = &[("Worse", [-END, -END, -5.0, 5.0]), ("Better", [-5.0, 5.0, END, END])];
pub(crate) const LINES: &[Label] =
    &[exactly("Goalie", 0.0), exactly("Defender", 1.0), exactly("Midfielder", 2.0), exactly("Forward", 3.0)];
pub(crate) const ZONES: &[Label] = &[exactly("Our_Box", 0.0), exactly("Outside", 1.0), exactly("Their_Box", 2.0)];
pub(crate) const ONSIDE: &[Label] =
    &[("Offside", [-END, -END, -0.5, 0.0]), ("On_The_Line", [-0.5, 0.0, 2.0, 5.0]), ("Onside", [-0.5, 0.0, END, END])];
pub(crate) const SIDES: &[Label] = &[("Far_Side", [-END, -END, -12.0, -4.0]), ("Near_Side", [4.0, 12.0, END, END])];
