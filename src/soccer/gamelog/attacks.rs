//! Finds the dangerous attacks of a match, where each began, and its kind. docs/scouting.md defines them.

use super::touches::{Touch, touch_between};
use super::{Flags, Frame, Moment};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{THEIR_GOAL, in_far_penalty_area};
use crate::soccer::protocol::{PlayMode, Side};

/// One touch by the defenders does not end a spell if the attackers have the ball again this soon.
const DEFLECTION_CYCLES: u32 = 25;
/// Of a long spell, only so much counts as the attack, unless the ball was near the goal all that time.
const BUILD_UP_CYCLES: u32 = 80;
/// An attack begins no nearer to the goal line than this x, unless the ball was won or put in play there.
const NEAR_GOAL_X: f64 = 30.0;
/// Danger this soon after a restart or a won ball beyond `HIGH_X` is put down to that.
const QUICK_CYCLES: u32 = 45;
const HIGH_X: f64 = 17.5;
/// A cross goes from beyond this far from the middle to within it.
const WING_METRES: f64 = 13.0;
/// The shortest through ball, and the shortest run that makes an attack a dribble.
const LONG_METRES: f64 = 9.0;
/// A ball that is taken this near to a defender is the attackers' only from the next cycle.
const DUEL_METRES: f64 = 1.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum AttackKind {
    ThroughBall,
    Cross,
    Dribble,
    Passing,
    LongShot,
    WonHigh,
    Corner,
    FreeKick,
    KickIn,
    /// The move that won a dangerous free kick.
    Foul,
    OwnGoal,
}

impl AttackKind {
    /// Fit for a file name.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::ThroughBall => "through-ball",
            Self::Cross => "cross",
            Self::Dribble => "dribble",
            Self::Passing => "short-passes",
            Self::LongShot => "long-shot",
            Self::WonHigh => "ball-won-high",
            Self::Corner => "corner",
            Self::FreeKick => "free-kick",
            Self::KickIn => "kick-in",
            Self::Foul => "foul-won",
            Self::OwnGoal => "own-goal",
        }
    }
}

/// How far an attack got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Danger {
    FreeKick,
    /// An attacker played the ball in the penalty area.
    Entry,
    Shot,
    Goal,
}

impl Danger {
    pub(crate) fn word(self) -> &'static str {
        ["free-kick", "entry", "shot", "goal"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Attack {
    pub(crate) side: Side,
    pub(crate) kind: AttackKind,
    pub(crate) danger: Danger,
    pub(crate) start: Moment,
    /// From the start to the danger.
    pub(crate) cycles: u32,
    /// The ball's way, toward +x.
    pub(crate) route: Vec<Vector>,
    /// Those who had the ball, in order.
    pub(crate) shirts: Vec<u8>,
}

/// One player's time on the ball. Places are toward +x.
#[derive(Clone, Copy)]
struct Step {
    number: u8,
    start: Moment,
    /// Of the first touch and the last.
    places: [Vector; 2],
    /// The x of the deepest outfield defender, at the last touch.
    line: f64,
}

/// One team's time on the ball.
struct Spell {
    side: Side,
    /// The mode that it began in.
    origin: PlayMode,
    steps: Vec<Step>,
    /// Where the last touch would cross the goal line, if it looks like a shot.
    aim: Option<Vector>,
    /// The greatest danger so far, as the attack that led to it.
    attack: Option<Attack>,
}

impl Spell {
    fn extend(&mut self, touch: Touch, before: &Frame, now: Moment) {
        let (sign, place) = (self.side.sign(), touch.from * self.side.sign());
        let defenders = before.players.iter().skip(11 * self.side.other().index()).take(11);
        let outfield = defenders.filter(|player| player.is_playing() && !player.flags.has(Flags::GOALIE));
        let is_duel = outfield.clone().any(|player| player.position.distance(touch.from) < DUEL_METRES);
        let (start, is_first) = (if is_duel { now } else { touch.moment }, self.steps.is_empty());
        let line = outfield.map(|player| player.position.x * sign).fold(0.0, f64::max);
        match self.steps.last_mut().filter(|step| step.number == touch.number) {
            Some(step) => (step.places[1], step.line) = (place, line),
            None => self.steps.push(Step { number: touch.number, start, places: [place; 2], line }),
        }
        self.aim = touch.aim().map(|crossing| crossing * sign);
        // One poke at the ball is no attack.
        if !is_first && in_far_penalty_area(place, 0.0) {
            self.reach(Danger::Entry, None, touch.moment);
        }
    }

    /// A kick is known to be a shot only once no team-mate has taken it.
    fn confirm_shot(&mut self, now: Moment) {
        if let Some(aim) = self.aim.take() {
            self.reach(Danger::Shot, Some(aim), now);
        }
    }

    fn reach(&mut self, danger: Danger, end: Option<Vector>, now: Moment) {
        if self.attack.as_ref().is_none_or(|attack| attack.danger < danger) {
            self.attack = Some(self.attack(danger, end, now));
        }
    }

    fn attack(&self, danger: Danger, end: Option<Vector>, now: Moment) -> Attack {
        let age = |step: &Step| now.time.saturating_sub(step.start.time);
        let recent = self.steps.iter().position(|step| age(step) <= BUILD_UP_CYCLES).unwrap_or(usize::MAX);
        let far_out = self.steps.iter().rposition(|step| step.places[0].x < NEAR_GOAL_X).unwrap_or(0);
        let steps = &self.steps[recent.min(far_out)..];
        let is_quick = age(&self.steps[0]) <= QUICK_CYCLES && steps[0].places[0].x > HIGH_X;
        let kind = match self.origin {
            _ if !is_quick => route_kind(steps),
            PlayMode::PlayOn => AttackKind::WonHigh,
            PlayMode::CornerKick(_) => AttackKind::Corner,
            PlayMode::KickIn(_) => AttackKind::KickIn,
            _ => AttackKind::FreeKick,
        };
        let mut route: Vec<Vector> = steps.iter().flat_map(|step| step.places).chain(end).collect();
        route.dedup();
        let shirts = steps.iter().map(|step| step.number).collect();
        Attack { side: self.side, kind, danger, start: steps[0].start, cycles: age(&steps[0]), route, shirts }
    }
}

fn route_kind(steps: &[Step]) -> AttackKind {
    let [taken, played] = steps[steps.len() - 1].places;
    let mut passes = steps.windows(2).map(|pair| (pair[0].places[1], pair[1].places[0], pair[0].line));
    let is_cross = |(from, to, _): (Vector, Vector, f64)| {
        from.x > NEAR_GOAL_X && from.y.abs() > WING_METRES && to.y.abs() < WING_METRES && in_far_penalty_area(to, 0.0)
    };
    if passes.clone().next_back().is_some_and(is_cross) {
        AttackKind::Cross
    } else if passes.any(|(from, to, line)| to.x > line && from.x < line && to.x - from.x > LONG_METRES) {
        AttackKind::ThroughBall
    } else if taken.distance(played) > LONG_METRES {
        AttackKind::Dribble
    } else if in_far_penalty_area(played, 0.0) {
        AttackKind::Passing
    } else {
        AttackKind::LongShot
    }
}

/// Give it every frame in order, then `finish`.
#[derive(Default)]
pub(crate) struct Attacks {
    before: Option<Frame>,
    spell: Option<Spell>,
    /// The other team's, while it has had only one touch.
    challenge: Option<Spell>,
    /// The move that ended in the last foul, until the free kick has shown whether it was dangerous.
    foul: Option<Attack>,
    found: Vec<Attack>,
}

impl Attacks {
    pub(crate) fn observe(&mut self, frame: &Frame) {
        let Some(before) = self.before.replace(frame.clone()) else { return };
        if let Some(touch) = touch_between(&before, frame) {
            self.touch(touch, &before, frame.moment);
        }
        if frame.mode != before.mode && frame.mode != PlayMode::PlayOn {
            self.stop(&before, frame);
        }
    }

    fn touch(&mut self, touch: Touch, before: &Frame, now: Moment) {
        let is_stale = |challenge: &Spell| {
            challenge.side == touch.side || touch.moment.time > challenge.steps[0].start.time + DEFLECTION_CYCLES
        };
        if let Some(challenge) = self.challenge.take().filter(is_stale) {
            self.close();
            self.spell = Some(challenge);
        }
        let fresh = || Spell { side: touch.side, origin: before.mode, steps: Vec::new(), aim: None, attack: None };
        match &mut self.spell {
            Some(spell) if spell.side != touch.side => {
                spell.confirm_shot(touch.moment);
                self.challenge.insert(fresh()).extend(touch, before, now);
            }
            spell => spell.get_or_insert_with(fresh).extend(touch, before, now),
        }
    }

    fn stop(&mut self, before: &Frame, frame: &Frame) {
        let now = frame.moment;
        if let PlayMode::AfterGoal(side) = frame.mode {
            let end = (before.ball + before.ball_velocity) * side.sign();
            match self.spell.iter_mut().chain(&mut self.challenge).find(|spell| spell.side == side) {
                Some(spell) => spell.reach(Danger::Goal, Some(end), now),
                None => self.found.push(self.own_goal(side, before)),
            }
        }
        self.spell.iter_mut().chain(&mut self.challenge).for_each(|spell| spell.confirm_shot(now));
        let is_fouled = |spell: &&Spell| frame.mode == PlayMode::FoulCharge(spell.side.other());
        let foul = self.spell.as_ref().filter(is_fouled).filter(|spell| spell.attack.is_none());
        let foul = foul.map(|spell| Attack { kind: AttackKind::Foul, ..spell.attack(Danger::FreeKick, None, now) });
        self.close();
        self.spell = self.challenge.take();
        self.close();
        if before.mode == PlayMode::PlayOn {
            self.foul = foul;
        }
    }

    /// A goal for a team that had not touched the ball.
    fn own_goal(&self, side: Side, before: &Frame) -> Attack {
        let last = self.spell.as_ref().and_then(|spell| spell.steps.last());
        let (start, from) = last.map_or((before.moment, before.ball * side.sign()), |it| (it.start, -it.places[1]));
        let (cycles, route) = (before.moment.time.saturating_sub(start.time), vec![from, THEIR_GOAL]);
        Attack { side, kind: AttackKind::OwnGoal, danger: Danger::Goal, start, cycles, route, shirts: Vec::new() }
    }

    fn close(&mut self) {
        let Some(spell) = self.spell.take() else { return };
        let is_from_free_kick = spell.attack.as_ref().is_some_and(|attack| attack.kind == AttackKind::FreeKick);
        self.found.extend(self.foul.take().filter(|_| is_from_free_kick).into_iter().chain(spell.attack));
    }

    /// Every goal is among them, once and in order.
    pub(crate) fn finish(mut self) -> Vec<Attack> {
        self.close();
        self.found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Side::{Left, Right};

    /// A match told by hand. The right team's defenders stand at x = 30.
    struct Story(Attacks, Frame);

    impl Story {
        fn new() -> Self {
            let mut frame = Frame { mode: PlayMode::PlayOn, ..Frame::default() };
            (frame.players[13].flags, frame.players[13].position) = (Flags::STAND, Vector::new(30.0, 0.0));
            Self(Attacks::default(), frame)
        }

        fn step(&mut self, cycles: u32) -> &mut Self {
            self.1.moment.time += cycles;
            self.0.observe(&self.1);
            self
        }

        /// Ten cycles on, the player with this index sends the ball along x from that place.
        fn kick(&mut self, index: usize, [x, y]: [f64; 2], speed: f64) -> &mut Self {
            self.1.ball = Vector::new(x, y);
            self.step(9).1.players[index].flags = Flags::KICK;
            (self.1.mode, self.1.ball_velocity) = (PlayMode::PlayOn, Vector::new(speed, 0.0));
            self.step(1).1.players[index].flags = Flags::default();
            self
        }

        fn call(&mut self, mode: PlayMode) -> &mut Self {
            self.1.mode = mode;
            self.step(0)
        }

        fn end(&mut self) -> Vec<(Side, AttackKind, Danger, u32)> {
            let attacks = std::mem::take(&mut self.0).finish();
            attacks.iter().map(|attack| (attack.side, attack.kind, attack.danger, attack.start.time)).collect()
        }
    }

    #[test]
    fn an_attack_begins_before_its_through_ball_and_outlives_a_deflection() {
        let mut story = Story::new();
        story.kick(15, [0.0, 0.0], -1.0).kick(15, [-2.0, 0.0], -1.0).kick(5, [-5.0, 0.0], 1.0).kick(
            6,
            [20.0, 0.0],
            2.5,
        );
        story.kick(10, [38.0, 0.0], 0.5).kick(14, [40.0, 0.0], 0.1).kick(10, [42.0, 0.0], 2.5);
        assert_eq!(story.call(PlayMode::AfterGoal(Left)).end(), [(Left, AttackKind::ThroughBall, Danger::Goal, 29)]);
    }

    #[test]
    fn a_long_spell_is_cut_short_but_not_after_the_ball_has_come_near() {
        let ending = |x: f64| {
            let mut story = Story::new();
            story.kick(1, [-20.0, 0.0], 1.0).kick(2, [0.0, 25.0], 1.0);
            (0..12).for_each(|pass| _ = story.kick(3 + pass % 2, [x, 25.0], 0.5));
            story.kick(8, [45.0, 25.0], 0.5).kick(10, [45.0, 0.0], 0.5).end()
        };
        assert_eq!(ending(10.0), [(Left, AttackKind::Cross, Danger::Entry, 79)]);
        assert_eq!(ending(33.0), [(Left, AttackKind::Cross, Danger::Entry, 19)]);
    }

    #[test]
    fn a_dangerous_free_kick_brings_the_move_that_won_it() {
        let after = |speed: f64| {
            let mut story = Story::new();
            story.kick(5, [5.0, 0.0], 1.0).kick(6, [25.0, 0.0], 0.3).call(PlayMode::FoulCharge(Right));
            story.call(PlayMode::FreeKick(Left)).kick(7, [25.0, 0.0], speed).call(PlayMode::GoalKick(Right)).end()
        };
        let expected = [(Left, AttackKind::Foul, Danger::FreeKick, 9), (Left, AttackKind::FreeKick, Danger::Shot, 29)];
        assert_eq!((after(2.8), after(0.5)), (expected.into(), Vec::new()));
    }

    #[test]
    fn a_poke_is_no_attack_and_one_from_a_duel_begins_after_it() {
        assert_eq!(Story::new().kick(10, [45.0, 0.0], 0.5).end(), []);
        let duel = Story::new().kick(9, [30.5, 0.0], 1.0).kick(10, [38.0, 0.0], 0.5).end();
        assert_eq!(duel, [(Left, AttackKind::WonHigh, Danger::Entry, 10)]);
    }

    #[test]
    fn every_goal_is_one_attack_whoever_touched_the_ball() {
        let mut story = Story::new();
        story.kick(2, [-50.0, 0.0], -2.0).call(PlayMode::AfterGoal(Right)).call(PlayMode::KickOff(Left));
        story.kick(2, [0.0, 0.0], -2.0).kick(20, [-40.0, 0.0], -2.5).call(PlayMode::AfterGoal(Right));
        let expected = [(Right, AttackKind::OwnGoal, Danger::Goal, 9), (Right, AttackKind::WonHigh, Danger::Goal, 29)];
        assert_eq!(story.end(), expected);
    }
}
