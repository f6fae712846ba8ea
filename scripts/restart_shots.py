#!/usr/bin/env python3
"""Counts how many of our corners and free kicks lead to a shot against a foreign team.

A match has too few restarts to tell, and `abc2 drill` plays only abc2 teams. So this is a trainer on the embedded
server: it sets up one restart after another, and then reads the shots from the game log.
"""

import argparse
import collections
import csv
import random
import subprocess
from pathlib import Path

from trainer import GOAL_PAUSE_CYCLES, Trainer, training

# Where each shirt starts, as the attackers see it. Both teams then take up places of their own choosing.
ATTACKERS = [(-45, 0), (0, -7), (0, 7), (5, -20), (5, 20), (15, 0), (22, -12), (22, 12), (32, -18), (32, 18), (32, 0)]
DEFENDERS = [(50, 0), (38, 5), (38, -5), (38, 15), (38, -15), (32, 0), (28, 10), (28, -10), (15, 20), (15, -20), (8, 0)]
PLAYING_CYCLES = 100
SETTLING_CYCLES = 5
CLEARED_X = 5


def play_restart(trainer: Trainer, mode: str, x: float, y: float) -> tuple[int, int]:
    """Plays until the ball is cleared, play stops or time is up. Returns the first and the last cycle."""
    trainer.send("(change_mode play_on)", "(recover)", "(move (ball) 10 33)")
    for name, places, facing in zip(trainer.names, [ATTACKERS, DEFENDERS], [0, 180], strict=True):
        trainer.send(*(f"(move (player {name} {n}) {a} {b} {facing} 0 0)" for n, (a, b) in enumerate(places, 1)))
    trainer.wait(SETTLING_CYCLES)
    trainer.send(f"(move (ball) {x} {y})", f"(change_mode {mode})")
    trainer.wait(SETTLING_CYCLES)
    first = trainer.cycle
    while trainer.mode == mode:
        trainer.wait()
    end = trainer.cycle + PLAYING_CYCLES
    while trainer.mode == "play_on" and trainer.cycle < end and trainer.ball.real > CLEARED_X:
        trainer.wait()
    last = trainer.cycle
    trainer.wait(GOAL_PAUSE_CYCLES if trainer.has_goal() else 1)
    return first, last


def play(options: argparse.Namespace) -> list[tuple[str, int, int]]:
    """Each restart's mode, first cycle and last cycle."""
    draws, restarts = random.Random(options.seed), []
    with training(options.binary, options.team, options.opponent, options.port, ["--out", str(options.out)]) as trainer:
        for _ in range(options.restarts):
            corner = ("corner_kick_l", 51.5, draws.choice([-33, 33]))
            for mode, x, y in [corner, ("free_kick_l", draws.uniform(17.5, 35.5), draws.uniform(-30, 30))]:
                restarts.append((mode, *play_restart(trainer, mode, x, y)))
    return restarts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("team", help="an abc2 team")
    parser.add_argument("opponent", help="FOLDER::COMMAND, with {port} and {coach_port} in the command")
    parser.add_argument("--out", type=Path, required=True, help="a new folder for the logs")
    parser.add_argument("--restarts", type=int, default=100, help="of each kind, up to 100")
    parser.add_argument("--binary", default="target/release/abc2")
    parser.add_argument("--port", type=int, default=6000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    options.out.mkdir(parents=True)

    restarts, tables = play(options), options.out / "tables"
    subprocess.run([options.binary, "export", options.out, "--out", tables], check=True, stdout=subprocess.DEVNULL)
    with (tables / "events.csv").open() as file:
        events = [(row["event"], int(row["cycle"])) for row in csv.DictReader(file) if row["side"] == "l"]
    counts: collections.Counter[tuple[str, str]] = collections.Counter()
    for mode, first, last in restarts:
        counts.update({(mode, event) for event, cycle in events if first <= cycle <= last})
    for mode in sorted({mode for mode, _, _ in restarts}):
        print(f"{mode}: of {options.restarts}, {counts[mode, 'shot']} led to a shot, {counts[mode, 'goal']} to a goal")


if __name__ == "__main__":
    main()
