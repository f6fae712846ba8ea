//! The parameters of what works beside the skills: the agenda, the steering, the radio and the coach.

use crate::team::steering::Settings;
use crate::team::vocabulary::Scope::Fixed;
use crate::team::vocabulary::{Tactics, parameters};

parameters! {
    [Shape]
    LINE: Count 0.0..=3.0 .scoped(Fixed), "The kind of player, for the rules: 0 goalie, 1 defender, 2 midfielder, 3 forward";
    [Worth]
    COUNT_WORTH: YesNo 0.0..=1.0, "Whether a candidate's worth counts against other skills, and not only within its own";
    [Steering]
    USE_MAPS: YesNo 0.0..=1.0, "1 steers by the Kohonen maps; 0 turns and then dashes";
    TARGET_FIELD_DEGREES: Degrees 10.0..=180.0, "The width of a target's field";
    OBSTACLE_FIELD_METRES: Metres 0.1..=5.0, "The width of an opponent's field, for running past it";
    KIN_FIELD_METRES: Metres 0.1..=8.0, "The same for a team-mate";
    OPPONENT_FIELD: Share 0.0..=2.0, "Multiplies the strength of every field by which an opponent inhibits; 0 for none";
    KIN_FIELD: Share 0.0..=2.0, "Multiplies the strength of every field by which a team-mate inhibits; 0 for none";
    MAP_LEARNING_RATE: Share 0.0..=0.2, "How fast the motor map adapts in play";
    [Speech]
    NEWS_BALL_WEIGHT: Share 0.0..=5.0, "In choosing which opponents to tell of, how much nearness to the ball counts against nearness to the speaker";
    USE_RADIO: YesNo 0.0..=1.0, "1 speaks and listens; 0 does neither";
    [Coach]
    LINE_UP_ORDER: Count 0.0..=11.0 .scoped(Fixed), "When this role picks its type: 1 first, and 0 keeps the default type";
    PREFERS_SPEED: Number 0.0..=10.0 .scoped(Fixed), "The weight of top speed in the coach's choice of type";
    PREFERS_ACCELERATION: Number 0.0..=10.0 .scoped(Fixed), "The weight of acceleration";
    PREFERS_STAMINA: Number 0.0..=10.0 .scoped(Fixed), "The weight of stamina";
    PREFERS_KICK_REACH: Number 0.0..=10.0 .scoped(Fixed), "The weight of kicking reach";
    PREFERS_CATCH_REACH: Number 0.0..=10.0 .scoped(Fixed), "The weight of catching reach";
    SUBSTITUTE_BELOW_CAPACITY: Number 0.0..=130600.0 .scoped(Fixed), "The stamina capacity at which the coach brings on a fresh player";
}

pub(crate) fn steering_settings(tactics: &Tactics) -> Settings {
    Settings {
        use_maps: tactics.is_on(&USE_MAPS),
        target_field_degrees: tactics[&TARGET_FIELD_DEGREES],
        obstacle_field_metres: tactics[&OBSTACLE_FIELD_METRES],
        kin_field_metres: tactics[&KIN_FIELD_METRES],
        opponent_field: tactics[&OPPONENT_FIELD],
        kin_field: tactics[&KIN_FIELD],
        learning_rate: tactics[&MAP_LEARNING_RATE],
    }
}
