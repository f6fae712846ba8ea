//! The inputs that rules read of the world. A skill declares those that come of its own search.

use super::settings::LINE;
use super::shape::Brief;
use super::{Offers, Situation, labels};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::vocabulary::Unit::{self, *};
use crate::team::vocabulary::{END, Label, Scope, Term, exactly};
use crate::team::world::{Shirt, TeamTracks, World};

#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub(crate) term: Term,
    pub(crate) reading: Reading,
}

/// What an input is worked out from. One that is not known is NaN, which fails every test.
#[derive(Clone, Copy)]
pub(crate) enum Reading {
    /// The same for all eleven.
    Team(fn(&World) -> f64),
    /// About one player, who may be a team-mate.
    Player(fn(&Viewpoint) -> f64),
    /// What a player can know only of itself.
    Own(fn(&World) -> f64),
    Situation(fn(&Situation) -> f64),
    /// From the candidates of the skill that declares it.
    Offers(fn(&Offers) -> f64),
    /// Hundredths of a goal by which that skill's best beats the best of the others that have an edge.
    Edge,
}

/// A player, or just a place, as this player believes it to be.
pub(crate) struct Viewpoint<'a> {
    pub(crate) world: &'a World,
    pub(crate) brief: &'a Brief,
    pub(crate) shirt: Option<Shirt>,
    pub(crate) position: Vector,
}

impl Viewpoint<'_> {
    /// Something that is known only of one of us, from its number.
    fn of_ours(&self, read: impl Fn(u8) -> f64) -> f64 {
        self.shirt.filter(|shirt| shirt.is_ours).map_or(f64::NAN, |shirt| read(shirt.number))
    }

    fn closing_speed(&self) -> f64 {
        let (Some(Shirt { is_ours, number }), world) = (self.shirt, self.world) else { return f64::NAN };
        let track = if is_ours { world.team_mates.get(number) } else { world.opponents.get(number) };
        let seen = track.filter(|track| track.is_known()).map(|track| track.velocity);
        let velocity = if is_ours && number == world.number { Some(world.me.motion.velocity) } else { seen };
        // A velocity is what the decay has left of the last step.
        let way = (world.ball.position - self.position).with_length(1.0);
        velocity.map_or(f64::NAN, |velocity| velocity.dot(way) / world.server.player_decay)
    }

    fn booked(&self) -> f64 {
        let Some(Shirt { is_ours, number }) = self.shirt else { return f64::NAN };
        let (world, is_own) = (self.world, is_ours && number == self.world.number);
        let track = if is_ours { world.team_mates.get(number) } else { world.opponents.get(number) };
        f64::from(is_own && world.me.is_booked || track.is_some_and(|track| track.is_booked))
    }
}

type Kind = (Unit, (f64, f64), &'static [Label]);

const fn input(name: &'static str, (unit, range, labels): Kind, meaning: &'static str, reading: Reading) -> Input {
    let scope = match reading {
        Reading::Team(_) => Scope::Team,
        Reading::Player(_) | Reading::Own(_) => Scope::Player,
        _ => Scope::Search,
    };
    Input { term: Term::new(name, unit, range, meaning).labelled(labels).scoped(scope), reading }
}

impl Input {
    const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { term: self.term.also(aliases), ..self }
    }

    /// Its value for one of the eleven, if it needs no search and can be known of that player.
    pub(crate) fn read_early(&self, world: &World, brief: &Brief, number: u8) -> f64 {
        self.term.held(match self.reading {
            Reading::Team(read) => read(world),
            Reading::Own(read) if number == world.number => read(world),
            Reading::Player(read) => {
                let position = brief.place_of(world, number);
                read(&Viewpoint { world, brief, shirt: Some(Shirt { is_ours: true, number }), position })
            }
            _ => f64::NAN,
        })
    }
}

/// How to read an input of any player, if that can be done.
pub(crate) fn reading_of_any_player(input: usize) -> Option<fn(&Viewpoint) -> f64> {
    if let Reading::Player(read) = INPUTS.get(input)?.reading { Some(read) } else { None }
}

pub(super) const SHARE: (f64, f64) = (0.0, 1.0);
pub(crate) const METRES: (f64, f64) = (0.0, 120.0);
pub(super) const MARGIN: (f64, f64) = (-50.0, 50.0);
pub(crate) const SHIRTS: (f64, f64) = (1.0, 11.0);
pub(crate) const ALONG: (f64, f64) = (-pitch::HALF_LENGTH, pitch::HALF_LENGTH);
pub(crate) const ACROSS: (f64, f64) = (-pitch::HALF_WIDTH, pitch::HALF_WIDTH);

pub(super) const MODES: &[Label] = &[
    exactly("Open_Play", 0.0),
    exactly("Our_Kick_Off", 1.0),
    exactly("Their_Kick_Off", 2.0),
    exactly("Our_Kick_In", 3.0),
    exactly("Their_Kick_In", 4.0),
    exactly("Our_Corner", 5.0),
    exactly("Their_Corner", 6.0),
    exactly("Our_Goal_Kick", 7.0),
    exactly("Their_Goal_Kick", 8.0),
    exactly("Our_Free_Kick", 9.0),
    exactly("Their_Free_Kick", 10.0),
    exactly("Our_Penalty", 11.0),
    exactly("Their_Penalty", 12.0),
    exactly("Stopped", 13.0),
];
const SCORES: &[Label] = &[
    ("Well_Behind", [-END, -END, -2.0, -2.0]),
    ("Behind", [-END, -END, -1.0, -1.0]),
    exactly("Level", 0.0),
    ("Ahead", [1.0, 1.0, END, END]),
    ("Well_Ahead", [2.0, 2.0, END, END]),
];
const STRENGTHS: &[Label] =
    &[("Fewer", [-END, -END, -1.0, -1.0]), exactly("Level", 0.0), ("More", [1.0, 1.0, END, END])];
const TIME_LEFT: &[Label] = &[("Few", [-END, -END, 900.0, 1200.0]), ("Many", [900.0, 1200.0, END, END])];
const PERIODS: &[Label] = &[exactly("First_Half", 1.0), exactly("Second_Half", 2.0), exactly("Extra_Time", 3.0)];
const SPELLS: &[Label] = &[("Few", [-END, -END, 20.0, 40.0]), ("Many", [60.0, 120.0, END, END])];
const TOUCHES: &[Label] = &[("Few", [-END, -END, 2.0, 4.0]), ("Many", [6.0, 12.0, END, END])];
const STAMINA: &[Label] = &[("Low", [-END, -END, 0.4, 0.55]), ("High", [0.65, 0.85, END, END])];
const SPEEDS: &[Label] = &[("Slow", [-END, -END, 0.5, 1.2]), ("Fast", [1.2, 2.0, END, END])];
const AGES: &[Label] = &[("Fresh", [-END, -END, 1.0, 4.0]), ("Stale", [1.0, 4.0, END, END])];
const PRESSURES: &[Label] = &[("Low", [-END, -END, 0.2, 0.5]), ("High", [0.4, 0.7, END, END])];
const OUR_LINES: &[Label] = &[("Deep", [-END, -END, -32.0, -22.0]), ("High", [-18.0, -8.0, END, END])];
const THEIR_LINES: &[Label] = &[("High", [-END, -END, 8.0, 18.0]), ("Deep", [22.0, 32.0, END, END])];
const OUTNUMBERED: &[Label] = &[("Few", [-END, -END, 3.0, 5.0]), ("Many", [5.0, 7.0, END, END])];

const DISTANCE: Kind = (Metres, METRES, labels::DISTANCE);
const YES_NO: Kind = (YesNo, SHARE, &[]);
const WAIT: Kind = (Cycles, (0.0, 50.0), labels::SOON);
const RACE: Kind = (Cycles, MARGIN, labels::RACE);
const ZONE: Kind = (Name, (0.0, 2.0), labels::ZONES);

/// Pressure is full with the nearest rival on top of the carrier, and gone with it this far off.
const PRESSURE_METRES: f64 = 8.0;
/// A place this near the middle is on neither wing.
const MIDDLE_METRES: f64 = 5.0;

pub(crate) fn zone(point: Vector) -> f64 {
    1.0 + f64::from(pitch::in_far_penalty_area(point, 0.0)) - f64::from(pitch::in_far_penalty_area(-point, 0.0))
}

/// A shirt number as an input. 0 stands for nobody.
pub(super) fn shirt(number: Option<u8>) -> f64 {
    number.filter(|number| *number > 0).map_or(f64::NAN, f64::from)
}

pub(super) fn mode(world: &World) -> f64 {
    let referee = &world.referee;
    let (ours, side) = match (referee.mode, referee.restart_side()) {
        (PlayMode::PlayOn, _) => return 0.0,
        (PlayMode::KickOff(side), _) => (1.0, side),
        (PlayMode::KickIn(side), _) => (3.0, side),
        (PlayMode::CornerKick(side), _) => (5.0, side),
        (_, Some(side)) if referee.catcher.is_some() => (7.0, side),
        (PlayMode::GoalKick(side), _) => (7.0, side),
        (_, Some(side)) => (9.0, side),
        (mode, None) => match mode.shoot_out_taker() {
            Some(side) => (11.0, side),
            None => return 13.0,
        },
    };
    ours + f64::from(side != world.side)
}

/// Where the outfield players of a squad are known to be. Ours include this player.
fn outfield<'a>(world: &'a World, squad: &'a TeamTracks) -> impl Iterator<Item = Vector> + Clone {
    let itself = (std::ptr::eq(squad, &world.team_mates) && !world.is_goalie).then(|| world.me.position());
    squad.known().filter(|track| track.number != squad.goalie).map(|track| track.position).chain(itself)
}

fn pressure(world: &World) -> f64 {
    let rivals = if world.is_attacking { &world.opponents } else { &world.team_mates };
    let ball = world.race.meeting_point();
    1.0 - outfield(world, rivals).map(|rival| rival.distance_squared(ball)).fold(f64::MAX, f64::min).sqrt()
        / PRESSURE_METRES
}

fn on_pitch(squad: &TeamTracks) -> f64 {
    squad.tracks.iter().filter(|track| !track.is_sent_off).count() as f64
}

use Reading::{Own, Player, Team};

#[rustfmt::skip]
pub(super) const INPUTS: &[Input] = &[
    input("Mode", (Name, (0.0, 13.0), MODES), "The state of play. A ball in a goalie's hands counts as a goal kick",
        Team(mode)).also(&["Play_Mode"]),
    input("Open_Play", YES_NO, "Whether the ball is in play",
        Team(|world| f64::from(world.referee.is_open_play()))),
    input("Attacking", YES_NO, "Whether the ball is ours, or on its way to us",
        Team(|world| f64::from(world.is_attacking))),
    input("Possession_Cycles", (Cycles, (0.0, 600.0), SPELLS), "Since `Attacking` last changed",
        Team(|world| f64::from(world.history.possession_cycles))),
    input("Goal_Difference", (Count, (-10.0, 10.0), SCORES), "Our goals less theirs",
        Team(World::goal_difference)).also(&["Score"]),
    input("Cycles_Left", (Cycles, (0.0, 6000.0), TIME_LEFT), "What is left of normal time, or of extra time once that begins. A match of any length counts as 6000 cycles, and its extra time as 2000",
        Team(|world| world.timetable().standard_cycles_left(world.time))),
    input("Time", (Cycles, (0.0, 8000.0), &[]), "The server's clock",
        Team(|world| f64::from(world.time))),
    input("Period", (Name, (1.0, 3.0), PERIODS), "The part of the match",
        Team(|world| world.timetable().period(world.time).into())),
    input("Player_Difference", (Count, (-10.0, 10.0), STRENGTHS), "Our players less theirs, after red cards",
        Team(|world| on_pitch(&world.team_mates) - on_pitch(&world.opponents))),
    input("Ball_X", (Metres, ALONG, labels::ALONG), "The ball's place, from our goal line to theirs",
        Team(|world| world.ball.position.x)),
    input("Ball_Y", (Metres, ACROSS, labels::ACROSS), "The ball's place, from our left to our right",
        Team(|world| world.ball.position.y)),
    input("Ball_Width", (Metres, (0.0, pitch::HALF_WIDTH), labels::WIDTH), "How far out toward either wing the ball is",
        Team(|world| world.ball.position.y.abs())),
    input("Ball_Zone", ZONE, "Whether the ball is in a penalty area",
        Team(|world| zone(world.ball.position))),
    input("Ball_Speed", (MetresPerCycle, (0.0, 3.0), SPEEDS), "How fast the ball rolls",
        Team(|world| world.ball.velocity.length())),
    input("Goal_Bound", YES_NO, "Whether the ball, left alone, rolls into our goal",
        Team(|world| f64::from(world.is_goal_bound()))),
    input("Our_Carrier", (OurShirt, SHIRTS, &[]), "The one of us who has the ball or is about to; unknown while it is theirs",
        Team(|world| shirt(world.is_attacking.then(|| world.first_of_us())))),
    input("Their_Carrier", (TheirShirt, SHIRTS, &[]), "The opponent who has the ball or is about to; unknown while it is ours",
        Team(|world| shirt((!world.is_attacking).then_some(world.race.opponent.number)))),
    input("Last_Passer", (OurShirt, SHIRTS, &[]), "The one of us who had the ball before the last to touch it",
        Team(|world| shirt(world.history.carriers[1]))),
    input("Pressure", (Share, SHARE, PRESSURES), "On whoever has the ball: 1 with a rival on top of it, 0 with none within 8 m",
        Team(pressure)),
    input("Contested", YES_NO, "Whether an opponent can kick the ball now",
        Team(|world| f64::from(world.race.opponent.cycles == 0.0))),
    input("Opponent_Cycles", WAIT, "What the first opponent needs to reach the ball",
        Team(|world| world.race.opponent.cycles)),
    input("Team_Margin", RACE, "By how much the first of us beats the first opponent to the ball",
        Team(|world| world.race.opponent.cycles - world.race.our_cycles())),
    input("Our_Back_Line", (Metres, ALONG, OUR_LINES), "The x of our deepest outfield player",
        Team(|world| outfield(world, &world.team_mates).map(|place| place.x).fold(f64::NAN, f64::min))),
    input("Their_Back_Line", (Metres, ALONG, THEIR_LINES), "The x of their deepest outfield player",
        Team(|world| outfield(world, &world.opponents).map(|place| place.x).fold(f64::NAN, f64::max))),
    input("Opponents_Behind_Ball", (Count, (0.0, 10.0), OUTNUMBERED), "Their outfield players between the ball and their goal line",
        Team(|world| outfield(world, &world.opponents).filter(|place| place.x > world.ball.position.x).count() as f64)),
    input("Team_Mates_Behind_Ball", (Count, (0.0, 10.0), OUTNUMBERED), "Our outfield players between the ball and our goal line",
        Team(|world| outfield(world, &world.team_mates).filter(|place| place.x < world.ball.position.x).count() as f64)),

    input("Number", (OurShirt, SHIRTS, &[]), "The player's shirt number, or the name of its usual role",
        Player(|player| shirt(player.shirt.map(|shirt| shirt.number)))),
    input("Role", (OurShirt, SHIRTS, &[]), "The same for the role that it plays now, which rules and shapes can change",
        Player(|player| player.of_ours(|number| player.brief.role_of(number).into()))),
    input("Line", (Count, (0.0, 3.0), labels::LINES), "The kind of player",
        Player(|player| player.of_ours(|number| player.brief.tactics_of(number)[&LINE]))).also(&["Player_Kind"]),
    input("Own_X", (Metres, ALONG, labels::ALONG), "The player's place, from our goal line to theirs",
        Player(|player| player.position.x)),
    input("Own_Y", (Metres, ACROSS, labels::ACROSS), "The player's place, from our left to our right",
        Player(|player| player.position.y)),
    input("Own_Zone", ZONE, "Whether the player is in a penalty area",
        Player(|player| zone(player.position))),
    input("Ball_Side", (Metres, ACROSS, labels::SIDES), "How far out on the player's own wing the ball is; 0 for a player in the middle",
        Player(|player| player.world.ball.position.y * (player.position.y / MIDDLE_METRES).trunc().clamp(-1.0, 1.0))),
    input("Ball_Distance", DISTANCE, "From the player to the ball",
        Player(|player| player.position.distance(player.world.ball.position))).also(&["DB", "Distance_to_Ball"]),
    input("Own_Goal_Distance", DISTANCE, "From the player to the centre of our goal",
        Player(|player| player.position.distance(pitch::OUR_GOAL))).also(&["DG", "Distance_to_Goal"]),
    input("Their_Goal_Distance", DISTANCE, "From the player to the centre of their goal",
        Player(|player| player.position.distance(pitch::THEIR_GOAL))),
    input("Opponent_Distance", (Metres, METRES, labels::ROOM), "From the player to the nearest opponent",
        Player(|player| player.world.nearest_opponent_distance(player.position))),
    input("Closing_Speed", (MetresPerCycle, (-1.5, 1.5), &[]), "How fast the player runs toward the ball; a sprint is about 1",
        Player(|player| player.closing_speed())),
    input("Offside_Margin", (Metres, MARGIN, labels::ONSIDE), "How far onside the player is; negative when offside",
        Player(|player| player.world.offside_line - player.position.x)),
    input("Booked", YES_NO, "Whether the player has a yellow card",
        Player(|player| player.booked())),

    input("Stamina", (Share, SHARE, STAMINA), "The share of a full tank; below 0.3 does lasting harm",
        Own(|world| world.me.fitness.stamina / world.server.stamina_max.max(1.0))),
    input("Has_Ball", YES_NO, "Whether the player can kick the ball now",
        Own(|world| f64::from(world.has_ball()))),
    input("Cycles_On_Ball", (Cycles, (0.0, 100.0), TOUCHES), "How long the ball has been in the player's reach",
        Own(|world| f64::from(world.history.cycles_on_ball))),
    input("Ball_Age", (Cycles, (0.0, 50.0), AGES), "Since the player saw or heard of the ball",
        Own(|world| f64::from(world.ball.age))),
    input("Own_Cycles", WAIT, "What the player needs to reach the ball",
        Own(|world| world.race.own_cycles)),
    input("Race_Margin", RACE, "By how much the player beats the first opponent to the ball",
        Own(|world| world.race.opponent.cycles - world.race.own_cycles)),
    input("Team_Lead", (Cycles, MARGIN, labels::LEAD), "By how much the player beats the first team-mate to the ball",
        Own(|world| world.race.team_mate.cycles - world.race.own_cycles)),
    input("Meets_In_Area", YES_NO, "Whether the player would reach the ball inside our penalty area",
        Own(|world| f64::from(pitch::in_far_penalty_area(-world.race.ball_after(world.race.own_cycles), 0.0)))),

    input("Home_Distance", DISTANCE, "From the player to its place in the formation",
        Reading::Situation(|situation| situation.position().distance(situation.home()))),
];

/// The input that says by how much a use of the ball beats the others.
pub(super) const fn edge(name: &'static str, meaning: &'static str) -> Term {
    Term::new(name, Number, (-100.0, 100.0), meaning).labelled(labels::EDGE)
}

/// The input for the chance that a skill's best candidate fails.
pub(super) const fn risk(name: &'static str, meaning: &'static str) -> Term {
    Term::new(name, Chance, SHARE, meaning).labelled(labels::RISK)
}

pub(super) const BEST_RISK: Reading = Reading::Offers(|offers| offers.best().map_or(1.0, |best| 1.0 - best.chance));
