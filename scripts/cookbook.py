#!/usr/bin/env python3
"""Plays the cookbook's recipes against the built-in team, and reads their effects from the game logs.

It prints the cookbook's table and draws its pictures. The status is 1 if a recipe misses its bar.
"""

import argparse
import collections
import json
import math
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

Point = tuple[float, float]

BALL = re.compile(r"\(show (\d+) \(\(b\) (\S+) (\S+)")
PLAYER = re.compile(r"\(\(([lr]) (\d+)\) \S+ (\S+) (\S+) (\S+)")
# A player's state has these bits in a cycle in which it kicked, caught or tackled, or else failed to.
TOUCHES = [(0x2, 0x4), (0x10, 0x20), (0x1000, 0x2000)]
TACKLE = 0x1000
WING_METRES = 11
MARKING_METRES = 2
LATE_CYCLE = 5200
WORST_MARGIN = -3
CELL_METRES = 3
TEAMS = Path(__file__).parent.parent / "examples" / "teams"


@dataclass
class Frame:
    """One cycle, turned so that we attack toward +x."""

    cycle: int
    mode: str
    lead: int
    ball: Point
    ours: dict[int, Point]
    theirs: dict[int, Point]
    last_touch: str
    receiver: int
    is_their_offside: bool


@dataclass
class Tally:
    """A ratio, and the places that its picture shows."""

    above: float = 0
    below: float = 0
    places: list[Point] = field(default_factory=list)


def frames(log: Path, side: str) -> Iterator[Frame]:
    sign = 1 if side == "l" else -1
    mode, lead, is_new_mode = "", 0, False
    toucher, passer, tackling = ("", 0), ("", 0), set[tuple[str, int]]()
    for line in log.read_text().splitlines():
        words = line.strip("()").split()
        if line.startswith("(playmode"):
            mode, is_new_mode = words[2], True
            passer = passer if mode == "play_on" else ("", 0)
        elif line.startswith("(team "):
            lead = sign * (int(words[4]) - int(words[5]))
        elif ball := BALL.match(line):
            places: dict[str, dict[int, Point]] = {"l": {}, "r": {}}
            touchers, was_tackling, tackling = [], tackling, set()
            for team, shirt, flags, x, y in PLAYER.findall(line):
                who, state = (team, int(shirt)), int(flags, 16)
                places[team][who[1]] = (sign * float(x), sign * float(y))
                tackling |= {who} if state & TACKLE else set()
                if who not in was_tackling and any(state & did and not state & failed for did, failed in TOUCHES):
                    touchers.append(who)
            receiver = 0
            if len(touchers) == 1:
                toucher = touchers[0]
                receiver = toucher[1] if passer[0] == toucher[0] == side and passer != toucher else 0
                passer = toucher
            other = "r" if side == "l" else "l"
            last_touch = "us" if toucher[0] == side else "them"
            place = (sign * float(ball[2]), sign * float(ball[3]))
            is_offside = is_new_mode and mode == f"offside_{other}"
            yield Frame(int(ball[1]), mode, lead, place, places[side], places[other], last_touch, receiver, is_offside)
            is_new_mode = False


def left_wing(game: list[Frame], tally: Tally) -> None:
    balls = [frame.ball for frame in game if is_in_play(frame, "us") and frame.ball[0] > 0]
    tally.above += sum(y < -WING_METRES for _, y in balls)
    tally.below += sum(y > WING_METRES for _, y in balls)
    tally.places += balls


def feed_nine(game: list[Frame], tally: Tally) -> None:
    received = [frame.ball for frame in game if frame.receiver == 9]
    tally.above += len(received)
    tally.below += sum(frame.receiver > 0 for frame in game)
    tally.places += received


def man_mark(game: list[Frame], tally: Tally) -> None:
    for frame in (frame for frame in game if is_in_play(frame, "them")):
        tally.below += 1
        if min(math.dist(place, frame.theirs[11]) for place in frame.ours.values()) < MARKING_METRES:
            tally.above += 1
            tally.places.append(frame.theirs[11])


def offside_trap(game: list[Frame], tally: Tally) -> None:
    calls = [frame.ball for frame in game if frame.is_their_offside]
    tally.above += len(calls)
    tally.below += 1
    tally.places += calls


def protect_lead(game: list[Frame], tally: Tally) -> None:
    for frame in (frame for frame in game if is_in_play(frame, "them") and frame.lead > 0 and frame.cycle > LATE_CYCLE):
        outfield = [place for shirt, place in frame.ours.items() if shirt > 1]
        tally.above += sum(x for x, _ in outfield) / len(outfield) - frame.ball[0] / 2
        tally.below += 1
        tally.places += outfield


def is_in_play(frame: Frame, last_touch: str) -> bool:
    return frame.mode == "play_on" and frame.last_touch == last_touch


@dataclass
class Recipe:
    count: Callable[[list[Frame], Tally], None]
    # A negative bar is to be reached from above.
    bar: float
    shows: str
    # Counts are drawn on one scale. Otherwise each pitch shows shares of its own total.
    is_count: bool = True


RECIPES = {
    "left-wing": Recipe(left_wing, 2.5, "the ball, while it is ours in their half", is_count=False),
    "feed-nine": Recipe(feed_nine, 0.19, "where number 9 gets a pass"),
    "man-mark": Recipe(man_mark, 0.6, "their 11, while one of us is within 2 m of it"),
    "offside-trap": Recipe(offside_trap, 2, "where they are caught offside"),
    "protect-lead": Recipe(protect_lead, -11, "our outfield, defending a late lead", is_count=False),
}


def play(options: argparse.Namespace, name: str) -> tuple[float, list[tuple[Path, str]]]:
    """The margin, and each game's log with our side in it. Sides swap after each game."""
    team, out = name if name == "builtin" else TEAMS / name, options.out / name
    series = ["--games", str(options.games), "--seed", str(options.seed), "--out", out, "--keep-logs", "--json"]
    result = subprocess.run([options.binary, "match", team, "builtin", *series], check=True, stdout=subprocess.PIPE)
    logs = sorted(out.glob("logs/*/game.rcg"))
    return json.loads(result.stdout)["margin"]["mean"], [(log, "lr"[n % 2]) for n, log in enumerate(logs)]


def count(names: list[str], logs: list[tuple[Path, str]]) -> dict[str, Tally]:
    tallies = {name: Tally() for name in names}
    for log, side in logs:
        game = list(frames(log, side))
        for name, tally in tallies.items():
            RECIPES[name].count(game, tally)
    return tallies


def picture(name: str, tallies: list[Tally]) -> str:
    recipe, grids = RECIPES[name], []
    for tally in tallies:
        cells = collections.Counter((round(x / CELL_METRES), round(y / CELL_METRES)) for x, y in tally.places)
        grids.append({cell: n / (1 if recipe.is_count else len(tally.places)) for cell, n in cells.items()})
    densities = sorted(density for grid in grids for density in grid.values()) or [1]
    darkest = densities[len(densities) * 19 // 20]
    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 230 88" width="690" font-family="sans-serif">']
    parts.append('<rect width="230" height="88" fill="#fff"/>')
    for middle, title, grid in zip([58, 172], ["builtin", name], grids, strict=True):
        parts.append(f'<g transform="translate({middle} 44)"><text y="-37" font-size="5" text-anchor="middle">{title}')
        parts.append('</text><g fill="#c2410c">')
        for (column, row), density in sorted(grid.items()):
            corner = f"{(column - 0.5) * CELL_METRES} {(row - 0.5) * CELL_METRES}"
            square = f"M{corner}h{CELL_METRES}v{CELL_METRES}h-{CELL_METRES}z"
            parts.append(f'<path d="{square}" opacity="{min(density / darkest, 1):.2f}"/>')
        lines = "M-52.5-34h105v68h-105zM0-34v68M-52.5-20h16.5v40h-16.5M52.5-20h-16.5v40h16.5"
        parts.append(f'</g><path d="{lines}" fill="none" stroke="#555" stroke-width=".4"/></g>')
    caption = f"Shaded: {recipe.shows}. We attack to the right."
    return "".join([*parts, f'<text x="115" y="85" font-size="4" text-anchor="middle">{caption}</text></svg>\n'])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recipes", nargs="*", help=f"any of {', '.join(RECIPES)} (default: all)")
    parser.add_argument("--binary", default="target/release/abc2")
    parser.add_argument("--games", type=int, default=16)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("results/cookbook"), help="the series, which are resumed")
    parser.add_argument("--pictures", type=Path, help="a folder for the pictures, such as docs/images")
    options = parser.parse_args()
    names = options.recipes or list(RECIPES)
    if unknown := set(names) - set(RECIPES):
        parser.error(f"there is no recipe {min(unknown)}")

    usual, misses = count(names, play(options, "builtin")[1]), 0
    print("| recipe | `builtin` | with the recipe | bar | its margin, in goals a match |\n|---|---|---|---|---|")
    for name in names:
        (margin, logs), bar = play(options, name), RECIPES[name].bar
        tallies = [usual[name], count([name], logs)[name]]
        before, after = (tally.above / tally.below if tally.below else math.nan for tally in tallies)
        print(f"| `{name}` | {before:.2f} | {after:.2f} | {bar} | {margin:+.1f} |", flush=True)
        misses += not (after / bar >= 1 and margin >= WORST_MARGIN)
        if options.pictures:
            (options.pictures / f"{name}.svg").write_text(picture(name, tallies))
    return min(misses, 1)


if __name__ == "__main__":
    sys.exit(main())
