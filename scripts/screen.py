#!/usr/bin/env python3
"""Tries many ideas for a team in one series, and says what each is worth.

An idea is two ways of playing, each a few lines of a layer. Every trial takes the first way of some ideas and the
second of the others, by the rows of a Hadamard matrix, so each idea is judged on all the trials. See docs/tuning.md.
"""

import argparse
import collections
import json
import math
import queue
import random
import statistics
import subprocess
import tempfile
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from trainer import GOAL_PAUSE_CYCLES, Trainer, training

Ideas = dict[str, list[str]]
Scores = dict[str, float]

# The section of a layer that a line belongs in, by how it starts. Any other line is a parameter.
SECTIONS = {"if ": "Rules", "always": "Rules", "{": "Inputs", "-": "Remove"}
OUR_GOAL = -52.5 + 0j
# A kick from this far is half a goal's danger, and the odds change by a factor of e over the second distance.
DANGER_METRES = (14.0, 3.5)
LAST_SIXTEEN_X = -36.0
# An attack starts with an opponent between these xs who has so much room, and is given up beyond the last x.
STARTING_XS = (-20.0, 10.0)
ROOM_METRES = 4.0
RETREAT_X = 25.0
# The ball is ours once we have kicked it and they have not for this long.
WINNING_CYCLES = 8
LONGEST_ATTACK_CYCLES = 250
REST_EVERY_CYCLES = 300


def read_ideas(file: Path) -> Ideas:
    try:
        ideas = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise SystemExit(f"{file}: {error}") from error
    if not ideas:
        raise SystemExit(f'{file}: there is no idea here; write each as name = ["first way", "second way"]')
    for name, ways in ideas.items():
        if not (isinstance(ways, list) and len(ways) == 2 and all(isinstance(way, str) for way in ways)):
            raise SystemExit(f'{file}: write the idea as {name} = ["first way", "second way"]')
    return ideas


def write_layer(folder: Path, team: str, ideas: Ideas, signs: list[int]) -> str:
    text = f"* Extends\n{team if team == 'builtin' else Path(team).resolve()}\n"
    for ways, sign in zip(ideas.values(), signs, strict=True):
        for line in filter(None, map(str.strip, ways[sign > 0].split(";"))):
            section = next((name for start, name in SECTIONS.items() if line.startswith(start)), "Parameters")
            text += f"* {section}\n{line.removeprefix('-')}\n"
    folder.mkdir()
    (folder / "team.tactics").write_text(text, encoding="utf-8")
    return str(folder)


def design(count: int, draws: random.Random) -> list[list[int]]:
    """One block of trials. In it, any two ideas meet in each of their four combinations equally often."""
    size = 2 ** (count + 1).bit_length()
    columns = [(column, draws.choice([-1, 1])) for column in draws.sample(range(1, size), count)]
    return [[sign * (-1) ** (row & column).bit_count() for column, sign in columns] for row in range(size)]


def run(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)
    return done.stdout


def play_opposites(options: argparse.Namespace, layer: Callable[[int], str], folder: Path, seed: int) -> Scores:
    """Two matches against the team that takes the other way of every idea."""
    series = ["--games", "2", "--jobs", "1", "--seed", str(seed), "--out", str(folder / "series")]
    run([options.binary, "match", layer(1), layer(-1), *series])
    games = [json.loads(file.read_text())["statistics"] for file in (folder / "series/games").glob("*.json")]
    names = {"goals": "goals", "shots": "shots", "entries": "penalty_area_entries"}
    return {name: statistics.mean(game[key][0] - game[key][1] for game in games) for name, key in names.items()}


def defend_once(trainer: Trainer, draws: random.Random) -> Scores:
    """Gives the opponents the ball, and watches until they lose it or play stops."""
    ours = trainer.names[0]
    theirs = [player.place for player in trainer.players if player.team != ours and not player.is_goalie]
    room = {place: min(abs(place - it.place) for it in trainer.players if it.team == ours) for place in theirs}
    free = [place for place in theirs if STARTING_XS[0] < place.real < STARTING_XS[1] and room[place] > ROOM_METRES]
    start = draws.choice(free) if free else max(theirs, key=room.__getitem__)
    trainer.send(f"(move (ball) {start.real - 0.6:.2f} {start.imag:.2f})", "(change_mode play_on)")
    trainer.wait(3)
    danger, deepest_x, won_cycle, end = 0.0, 0.0, math.inf, trainer.cycle + LONGEST_ATTACK_CYCLES
    while trainer.mode == "play_on" and trainer.ball.real < RETREAT_X and trainer.cycle < min(end, won_cycle):
        ball = trainer.ball
        trainer.wait()
        kickers = {player.team for player in trainer.players if player.has_kicked}
        if kickers == {ours}:
            won_cycle = min(won_cycle, trainer.cycle + WINNING_CYCLES)
        elif kickers:
            won_cycle, deepest_x = math.inf, min(deepest_x, ball.real)
            danger = max(danger, 1 / (1 + math.exp((abs(ball - OUR_GOAL) - DANGER_METRES[0]) / DANGER_METRES[1])))
    is_conceded = trainer.has_goal() and trainer.ball.real < 0
    is_won = trainer.cycle >= won_cycle or trainer.mode in ("kick_in_l", "goal_kick_l", "free_kick_l", "offside_r")
    trainer.wait(GOAL_PAUSE_CYCLES if trainer.has_goal() else 1)
    return {
        "danger": max(danger, float(is_conceded)),
        "entries": deepest_x < LAST_SIXTEEN_X,
        "goals": is_conceded,
        "won": is_won,
    }


def defend(options: argparse.Namespace, team: str, port: int, seed: int) -> Scores:
    """What the opponents make of one attack after another, for each 1000 cycles."""
    totals, draws = collections.defaultdict[str, float](float), random.Random(seed)
    run([options.binary, "check", team])
    # Every trial has the same player types.
    with training(options.binary, team, options.defend_against, port, ["--seed", str(options.seed)]) as trainer:
        rested_cycle = 0
        while trainer.cycle < options.cycles:
            if trainer.cycle >= rested_cycle + REST_EVERY_CYCLES:
                trainer.send("(recover)")
                rested_cycle = trainer.cycle
            for name, score in defend_once(trainer, draws).items():
                totals[name] += score
        return {name: 1000 * total / trainer.cycle for name, total in totals.items()}


def estimate(rows: list[list[int]], scores: list[float], is_paired: bool) -> tuple[list[float], float]:
    """What each idea's second way adds to the score, and the standard error that they share."""
    slopes = [statistics.mean(map(math.prod, zip(signs, scores, strict=True))) for signs in zip(*rows, strict=True)]
    unexplained = max(statistics.pvariance(scores) - sum(slope**2 for slope in slopes), 0)
    # A slope is half the way from the first to the second, but a pair's margin already has both ways in it.
    scale = 1 if is_paired else 2
    return [scale * slope for slope in slopes], scale * math.sqrt(unexplained / (len(rows) - len(slopes) - 1))


def report(ideas: Ideas, rows: list[list[int]], trials: list[Scores], is_paired: bool) -> None:
    effects, doubts, means = {}, {}, {}
    for name in trials[0]:
        scores = [trial[name] for trial in trials]
        (effects[name], doubts[name]), means[name] = estimate(rows, scores, is_paired), statistics.mean(scores)
    lines = {idea: [column[index] for column in effects.values()] for index, idea in enumerate(ideas)}
    summary = [("standard error", list(doubts.values()))] + ([] if is_paired else [("mean", list(means.values()))])
    print(f"{'second way less first':24}", *(f"{name:>8}" for name in effects))
    for label, numbers in sorted(lines.items(), key=lambda line: -line[1][0]) + summary:
        print(f"{label:24}", *(f"{number:8.2f}" for number in numbers))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("team", help="an abc2 team")
    parser.add_argument("ideas", type=Path, help="a TOML file")
    parser.add_argument("--blocks", type=int, default=1, help="each has a trial or two for every idea")
    parser.add_argument("--defend-against", metavar="FOLDER::COMMAND", help="a foreign team, in place of self-play")
    parser.add_argument("--cycles", type=int, default=1500, help="of one trial against it")
    parser.add_argument("--binary", default="target/release/abc2")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--port", type=int, default=6000, help="the first of three for each job")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if min(options.blocks, options.cycles, options.jobs) < 1:
        parser.error("--blocks, --cycles and --jobs must be at least 1")
    ideas, draws, ports = read_ideas(options.ideas), random.Random(options.seed), queue.SimpleQueue[int]()
    rows = [row for _ in range(options.blocks) for row in design(len(ideas), draws)]
    for job in range(options.jobs):
        ports.put(options.port + 3 * job)

    def trial(row: list[int], seed: int) -> Scores:
        port = ports.get()
        try:
            with tempfile.TemporaryDirectory() as scratch:

                def layer(way: int) -> str:
                    return write_layer(Path(scratch, f"way{way}"), options.team, ideas, [way * sign for sign in row])

                if options.defend_against:
                    return defend(options, layer(1), port, seed)
                return play_opposites(options, layer, Path(scratch), seed)
        finally:
            ports.put(port)

    with ThreadPoolExecutor(options.jobs) as pool:
        trials = list(pool.map(trial, rows, [draws.getrandbits(32) for _ in rows]))
    report(ideas, rows, trials, is_paired=not options.defend_against)


if __name__ == "__main__":
    main()
