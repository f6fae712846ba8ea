"""A trainer on the embedded server, for experiments against a foreign team, which `abc2 drill` cannot play."""

import contextlib
import os
import re
import shlex
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

GOAL_PAUSE_CYCLES = 55
SILENCE_SECONDS = 30
# With a limit on capacity, players would save it for the whole of the long half.
SETTINGS = ["coach_w_referee=on", "synch_mode=on", "half_time=3000", "nr_normal_halfs=1", "stamina_capacity=-1"]
PLAYER = re.compile(r'\(\(p "([^"]+)" \d+( goalie)?\) (\S+) (\S+) ([^)]*)\)')


@dataclass
class Player:
    team: str
    is_goalie: bool
    place: complex
    has_kicked: bool


class Trainer:
    """Places are complex numbers, x + yj, as the left team sees them."""

    def __init__(self, port: int) -> None:
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.settimeout(SILENCE_SECONDS)
        self.socket.sendto(b"(init (version 19))\0", ("127.0.0.1", port))
        self.socket.connect(self.socket.recvfrom(8192)[1])
        self.mode, self.cycle, self.ball, self.players = "", 0, 0j, list[Player]()
        self.send("(eye on)", "(ear on)")

    @property
    def names(self) -> list[str]:
        """The left team's, then the right's."""
        return list(dict.fromkeys(player.team for player in self.players))

    def has_goal(self) -> bool:
        return bool(re.fullmatch(r"goal_[lr]_\d+", self.mode))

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
            elif sight := re.match(r"\(see_global (\d+) .*?\(\(b\) (\S+) (\S+)", message):
                self.cycle, self.ball = int(sight[1]), complex(float(sight[2]), float(sight[3]))
                self.players = [
                    Player(team, bool(goalie), complex(float(x), float(y)), "k" in rest)
                    for team, goalie, x, y, rest in PLAYER.findall(message)
                ]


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


@contextlib.contextmanager
def training(binary: str, team: str, opponent: str, port: int, server_options: list[str]) -> Iterator[Trainer]:
    """Starts a server, the abc2 `team` on the left and the `FOLDER::COMMAND` on the right, and kicks off."""
    settings = [word for option in SETTINGS for word in ("--set", f"server::{option}")]
    folder, _, command = opponent.partition("::")
    theirs = [word.format(port=port, coach_port=port + 2) for word in shlex.split(command)]
    with contextlib.ExitStack() as stack:
        stack.enter_context(running([binary, "serve", "--port", str(port), *server_options, *settings]))
        time.sleep(1)
        trainer = Trainer(port + 1)
        for players, words, where in [
            (11, [binary, "team", team, "--port", str(port)], None),
            (22, theirs, Path(folder)),
        ]:
            stack.enter_context(running(words, where))
            deadline = time.monotonic() + SILENCE_SECONDS
            while len(trainer.players) < players:
                if time.monotonic() > deadline:
                    raise SystemExit(f"{shlex.join(words)} did not bring eleven players")
                trainer.wait()
        trainer.wait(GOAL_PAUSE_CYCLES)
        trainer.send("(start)")
        yield trainer
