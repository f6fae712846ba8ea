//! Leaves out of a record what takes most room and tells least, so that a whole match's traces can be mailed.

use super::Record;

/// This near to the ball, and in the first cycles, which are all that most drills have, nothing is left out.
const WHOLE_METRES: f64 = 3.0;
const WHOLE_RECORDS: u32 = 60;
/// Otherwise the field is kept in one record of so many. src/app/viewer/page/trace.js looks back as far.
const FIELD_RECORDS: u32 = 20;
/// A player sees a distance only to about a tenth, so it is kept no finer. These are the finest and coarsest steps.
const STEP_METRES: [f64; 2] = [1.0, 4.0];
/// Of each skill, beside any that is chosen or that a rule bears on.
const CANDIDATES_KEPT: usize = 2;

/// `count` is how many records the player has made before this one.
pub(super) fn thin(record: &mut Record, count: u32) {
    let [x, y] = record.position;
    let distance = |[other_x, other_y]: [f64; 2]| (other_x - x).hypot(other_y - y);
    if count < WHOLE_RECORDS || record.ball.is_some_and(|ball| distance(ball) < WHOLE_METRES) {
        return;
    }
    record.field = if count.is_multiple_of(FIELD_RECORDS) {
        record.field.iter().copied().step_by(2).collect()
    } else {
        Vec::new()
    };
    let by_skill = record.candidates.chunk_by(|one, next| one.skill == next.skill);
    let ranked = by_skill.flat_map(|candidates| candidates.iter().enumerate());
    let kept = ranked.filter(|(rank, it)| *rank < CANDIDATES_KEPT || it.is_chosen || !it.effects.is_empty());
    record.candidates = kept.map(|(_, candidate)| candidate.clone()).collect();
    for player in &mut record.players {
        let step = (distance(player.position) / 8.0).log2().floor().exp2().clamp(STEP_METRES[0], STEP_METRES[1]);
        player.position = player.position.map(|metres| (metres / step).round() * step);
    }
}
