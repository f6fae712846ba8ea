//! The parameters of the gaze. Each weight says how much a look is worth for each cycle that a thing has gone unseen.

use crate::team::vocabulary::parameters;

parameters! {
    [Seeing]
    FOCUS_METRES: Metres 0.0..=40.0, "How far off the player sees most sharply, unless it is watching the ball; 0 leaves the focus alone";
    WATCH_OUR_BALL: Number 0.0..=80.0, "The weight of the ball when we have it, before its distance is allowed for";
    WATCH_THEIR_BALL: Number 0.0..=80.0, "The same when they have it";
    WATCH_DEFENDERS: Number 0.0..=2.0, "The weight of a near opponent when we have the ball";
    WATCH_ATTACKERS: Number 0.0..=2.0, "The same when they have it";
    WATCH_MARKED: Number 0.0..=6.0, "What being this player's mark adds to that";
    WATCH_OFFSIDE_LINE: Number 0.0..=3.0, "What being on the offside line adds, for a player near that line";
    WATCH_TEAM_MATES: Number 0.0..=0.5, "The weight of a near team-mate";
    WATCH_ALL_ROUND: Number 0.0..=0.08, "The weight of any direction, whoever is in it";
    SCAN_CYCLES: Cycles 0.0..=30.0, "A player that will have the ball this soon scans for its next play, by the weights that follow";
    SCAN_OPPONENTS: Number 0.0..=3.0, "The weight of an opponent in that scan";
    SCAN_METRES: Metres 3.0..=60.0, "The distance at which that weight is halved";
    SCAN_PRESSERS: Number 0.0..=8.0, "What being within a few metres adds to it";
    SCAN_GOALIE: Number 0.0..=8.0, "The weight of their goalie, within shooting range";
    SCAN_TEAM_MATES: Number 0.0..=3.0, "The weight of a team-mate in that scan";
    SCAN_BEHIND_SHARE: Share 0.0..=1.0, "The share of its weight that a player behind the ball has";
}
