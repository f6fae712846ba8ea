#!/usr/bin/env python3
"""Moves many of a team's numbers at once, by simultaneous perturbation (Spall's SPSA).

The template is a team's folder in which a number to be searched is written `{start~step}`, or `{start~step least..most}`.
One that is written `{name=start~step}` can be used again further on, as `{name}`.
Each trial moves every number one step up or down at random, and plays that team against its opposite: in a match, or
each against one opponent in the same runs of a drill. All the numbers then lean toward the winner.
"""

import argparse
import json
import math
import random
import re
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

KNOB = re.compile(r"\{(?:(\w+)=)?(-?[\d.]+)~([\d.]+)(?: (-?[\d.]+?)\.\.(-?[\d.]+))?\}")
TRIALS_PER_ROUND = 20
RUNS_PER_TRIAL = 30
# Shots and entries into the area are commoner than goals, so counting them too takes some luck out of a match.
WEIGHTS = {"goals": 0.6, "shots_on_target": 0.15, "penalty_area_entries": 0.06}


@dataclass
class Knob:
    value: float
    step: float
    least: float
    most: float

    def moved(self, steps: float) -> float:
        return min(max(self.value + steps * self.step, self.least), self.most)


def write(template: dict[Path, str], values: list[float], folder: Path) -> Path:
    numbers, named = iter(values), dict[str, str]()

    def fill(knob: re.Match[str]) -> str:
        named[knob[1]] = f"{float(f'{next(numbers):.3g}'):g}"
        return named[knob[1]]

    for name, text in template.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        filled = KNOB.sub(fill, text)
        (folder / name).write_text(re.sub(r"\{(\w+)\}", lambda use: named[use[1]], filled))
    return folder


def lead(options: argparse.Namespace, template: dict[Path, str], pair: list[list[float]], seed: int) -> float:
    """By how much the first of two sets of values beats the second."""
    with tempfile.TemporaryDirectory() as scratch:
        teams = [write(template, values, Path(scratch, name)) for values, name in zip(pair, "ab", strict=True)]

        def run(*words: str | Path) -> str:
            command = [options.binary, *words, "--seed", str(seed), "--jobs", "1", "--json"]
            result = subprocess.run(command, capture_output=True, text=True, check=False)
            if result.returncode != 0 and not result.stdout:
                raise SystemExit(result.stderr)
            return result.stdout

        if options.drill:
            drill = options.drill[seed % len(options.drill)]
            played = (run("drill", drill, team, options.against, "--runs", str(RUNS_PER_TRIAL)) for team in teams)
            ours, theirs = (json.loads(text)["outcomes"] for text in played)
            return float(ours["goal"] - ours["conceded"] - theirs["goal"] + theirs["conceded"])
        means = json.loads(run("match", *teams, "--games", "2", "--out", Path(scratch, "series")))["means"]
        return float(2 * sum(weight * (means[name][0] - means[name][1]) for name, weight in WEIGHTS.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("template", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="where the team is written, after every round")
    parser.add_argument("--drill", type=Path, action="append", help="count this drill's goals, and play no matches")
    parser.add_argument("--against", default="builtin", help="the opponent in drills")
    parser.add_argument("--rounds", type=int, default=20, help=f"of {TRIALS_PER_ROUND} trials each")
    parser.add_argument("--rate", type=float, default=0.015, help="steps that a number moves for each goal of lead")
    parser.add_argument("--binary", default="target/release/abc2")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    files = sorted(path for path in options.template.rglob("*") if path.is_file())
    template = {path.relative_to(options.template): path.read_text() for path in files}
    knobs = [
        Knob(float(start), float(step), float(least or -math.inf), float(most or math.inf))
        for text in template.values()
        for _, start, step, least, most in KNOB.findall(text)
    ]
    draws, history = random.Random(options.seed), []
    for number in range(1, options.rounds + 1):
        trials = [[draws.choice([-1, 1]) for _ in knobs] for _ in range(TRIALS_PER_ROUND)]
        with ThreadPoolExecutor(options.jobs) as pool:
            pairs = (
                [[knob.moved(way * sign) for knob, sign in zip(knobs, signs, strict=True)] for way in (1, -1)]
                for signs in trials
            )
            leads = [pool.submit(lead, options, template, pair, draws.getrandbits(31)) for pair in pairs]
        for index, knob in enumerate(knobs):
            knob.value = knob.moved(
                options.rate * sum(signs[index] * goals.result() for signs, goals in zip(trials, leads, strict=True))
            )
        history.append([knob.value for knob in knobs])
        # The last rounds' mean has less luck in it than the last round alone.
        write(template, [statistics.fmean(values) for values in zip(*history[-1 - number // 4 :])], options.out)
        print(f"round {number} of {options.rounds}", flush=True)


if __name__ == "__main__":
    main()
