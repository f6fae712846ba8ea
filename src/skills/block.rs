//! Block: gets between the ball's carrier and our goal, then closes it down.

use super::Mind;

pub(super) fn ready(mind: &Mind) -> bool {
    mind.duties.block.is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    let Some(block) = mind.duties.block else { return };
    let world = &mind.world;
    let ball = world.race.ball_after(world.race.opponent.cycles);
    let position = world.me.position();
    let is_in_the_way =
        position.distance(position.nearest_on_segment(ball, block.point + (block.point - ball).with_length(3.0))) < 1.0;
    let power = mind.pace(mind.tactics.block_reserve);
    if is_in_the_way && position.distance(ball) < mind.tactics.challenge_metres && power > 60.0 {
        mind.challenge(ball);
    } else {
        mind.take_place(block.point, power, 0.4, 1.5);
    }
}

impl Mind {
    /// Steps at the ball face on, so that a kick or a tackle is possible as soon as it is in reach.
    fn challenge(&mut self, ball: crate::geometry::Vector) {
        let motion = self.world.me.motion;
        let legs = super::craft::chase::Legs::new(self);
        let cycles = (motion.pose.position.distance(ball) as usize).max(2);
        self.command = Some(legs.approach(ball, cycles, 0.3).first_command);
        self.target = Some(ball);
    }
}
