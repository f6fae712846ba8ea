#!/usr/bin/env python3
"""Counts how many of our corners and free kicks lead to a shot against a foreign team.

A match has too few restarts to tell, and `abc2 drill` plays only abc2 teams. So this is a trainer on the embedded
server: it sets up one restart after another, and then reads the shots from the game log.
"""

import argparse
import collections
import contextlib
import csv
import os
import random
import re
import shlex
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

# Where each shirt starts, as the attackers see it. Both teams then take up places of their own choosing.
ATTACKERS = [(-45, 0), (0, -7), (0, 7), (5, -20), (5, 20), (15, 0), (22, -12), (22, 12), (32, -18), (32, 18), (32, 0)]
DEFENDERS = [(50, 0), (38, 5), (38, -5), (38, 15), (38, -15), (32, 0), (28, 10), (28, -10), (15, 20), (15, -20), (8, 0)]
PLAYING_CYCLES = 100
SETTLING_CYCLES = 5
CLEARED_X = 5
GOAL_PAUSE_CYCLES = 55
SILENCE_SECONDS = 30


class Trainer:
    def __init__(self, port: int) -> None:
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.settimeout(SILENCE_SECONDS)
        self.socket.sendto(b"(init (version 19))\0", ("127.0.0.1", port))
        self.socket.connect(self.socket.recvfrom(8192)[1])
        self.mode, self.cycle, self.ball_x, self.players, self.names = "", 0, 0.0, 0, list[str]()
        self.send("(eye on)", "(ear on)")

    def send(self, *commands: str) -> None:
        for command in commands:
            self.socket.send(command.encode() + b"\0")

    def wait(self, cycles: int = 1) -> None:
        while cycles > 0:
            message = self.socket.recv(8192).decode()
            if message.startswith("(think)"):
                self.send("(done)")
                cycles -= 1
            elif call := re.match(r"\(hear referee \d+ (\w+)", message):
                self.mode = call[1]
            elif sight := re.match(r"\(see_global (\d+) .*\(\(b\) (\S+)", message):
                teams = re.findall(r'\(\(p "([^"]+)"', message)
                self.cycle, self.ball_x = int(sight[1]), float(sight[2])
                self.players, self.names = len(teams), list(dict.fromkeys(teams))

    def play_restart(self, mode: str, x: float, y: float) -> tuple[int, int]:
        """Plays until the ball is cleared, play stops or time is up. Returns the first and the last cycle."""
        self.send("(change_mode play_on)", "(recover)", "(move (ball) 10 33)")
        for name, places, facing in zip(self.names, [ATTACKERS, DEFENDERS], [0, 180], strict=True):
            self.send(*(f"(move (player {name} {n}) {a} {b} {facing} 0 0)" for n, (a, b) in enumerate(places, 1)))
        self.wait(SETTLING_CYCLES)
        self.send(f"(move (ball) {x} {y})", f"(change_mode {mode})")
        self.wait(SETTLING_CYCLES)
        first = self.cycle
        while self.mode == mode:
            self.wait()
        end = self.cycle + PLAYING_CYCLES
        while self.mode == "play_on" and self.cycle < end and self.ball_x > CLEARED_X:
            self.wait()
        last = self.cycle
        self.wait(GOAL_PAUSE_CYCLES if re.fullmatch(r"goal_[lr]_\d+", self.mode) else 1)
        return first, last


@contextlib.contextmanager
def running(command: list[str], folder: Path | None = None) -> Iterator[subprocess.Popen[bytes]]:
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet, start_new_session=True)
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def play(options: argparse.Namespace) -> list[tuple[str, int, int]]:
    """Each restart's mode, first cycle and last cycle."""
    settings = ["coach_w_referee=on", "synch_mode=on", "half_time=3000", "nr_normal_halfs=1"]
    server = [options.binary, "serve", "--port", str(options.port), "--out", str(options.out)]
    folder, _, command = options.opponent.partition("::")
    theirs = [word.format(port=options.port, coach_port=options.port + 2) for word in shlex.split(command)]
    draws, restarts = random.Random(options.seed), []
    with contextlib.ExitStack() as stack:
        stack.enter_context(running(server + [word for option in settings for word in ("--set", f"server::{option}")]))
        time.sleep(1)
        trainer = Trainer(options.port + 1)
        ours = [options.binary, "team", options.team, "--port", str(options.port)]
        for players, team, where in [(11, ours, None), (22, theirs, Path(folder))]:
            stack.enter_context(running(team, where))
            deadline = time.monotonic() + SILENCE_SECONDS
            while trainer.players < players:
                if time.monotonic() > deadline:
                    raise SystemExit(f"{shlex.join(team)} did not bring eleven players")
                trainer.wait()
        trainer.wait(GOAL_PAUSE_CYCLES)
        trainer.send("(start)")
        for _ in range(options.restarts):
            corner = ("corner_kick_l", 51.5, draws.choice([-33, 33]))
            for mode, x, y in [corner, ("free_kick_l", draws.uniform(17.5, 35.5), draws.uniform(-30, 30))]:
                restarts.append((mode, *trainer.play_restart(mode, x, y)))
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
