// Game logs that are written by hand.

/**
 * @typedef {object} Frame
 * @property {number} time
 * @property {string} [mode]
 * @property {string} [score] The goals, and then each side's penalties scored and missed.
 * @property {number[]} ball Its place, and perhaps its velocity.
 * @property {Record<number, number[]>} [players] By index, each one's place and perhaps its heading.
 * @property {number} [kicker] Who has just kicked.
 */

/** @param {Frame[]} frames */
export function logOf(frames) {
  const lines = frames.flatMap(({ time, mode, score, ball, players = {}, kicker }) => {
    const all = Object.entries(kicker === undefined ? players : { [kicker]: ball, ...players }).map(
      ([key, [x, y, body = 0]]) => {
        const [index, counts] = [Number(key), "0 ".repeat(12).trim()];
        const who = `(${index < 11 ? "l" : "r"} ${(index % 11) + 1}) 0 0x${index === kicker ? 3 : 1}`;
        return `(${who} ${x} ${y} 0 0 ${body} 0 (v h 60) (fp 0 0) (s 8000 1 1 1) (c ${counts}))`;
      },
    );
    return [
      ...(mode ? [`(playmode ${time} ${mode})`] : []),
      ...(score ? [`(team ${time} Home Away ${score})`] : []),
      `(show ${time} ((b) ${[...ball, 0, 0].slice(0, 4).join(" ")})${all.map((player) => ` ${player}`).join("")})`,
    ];
  });
  return `ULG6\n${lines.join("\n")}\n`;
}
