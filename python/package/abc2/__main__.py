"""Plays a policy on a server, with one process for each player.

usage: python -m abc2 POLICY.py [TEAM] [the options of `abc2 team`]

POLICY.py defines policy(observation), which returns an action. It may set LEARNERS, ACTIONS and WAKE.
"""

import runpy
import sys
from pathlib import Path
from typing import Any

from . import _core
from .spaces import Coded, Interface, wakes_with_the_ball

_SHIRTS = range(1, 12)
# The launcher starts each child with this, which no team's folder or option can be mistaken for.
_CHILD = "--child"


def _loaded(file: Path) -> dict[str, Any]:
    """An exception in the file itself keeps its traceback."""
    if not file.is_file():
        sys.exit(f"error: there is no file {file}")
    sys.path.insert(0, str(file.resolve().parent))
    names = runpy.run_path(str(file))
    if not callable(names.get("policy")):
        sys.exit(f"error: {file} must define a function policy(observation)")
    return names


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0].startswith("-"):
        sys.exit(__doc__)
    file, *rest = arguments
    is_child = rest[:1] == [_CHILD]
    # A player's standard output belongs to its launcher.
    sys.stdout = sys.stderr
    names = _loaded(Path(file))
    try:
        interface = Interface(names.get("ACTIONS", "skills"))
        wakes = wakes_with_the_ball(names.get("WAKE", "always"))
        learners = list(names.get("LEARNERS", _SHIRTS))
        if not learners or not all(number in _SHIRTS for number in learners):
            raise ValueError(f"LEARNERS must list shirts from 1 to 11, not {learners}")
    except (TypeError, ValueError) as error:
        sys.exit(f"error: {file}: {error}")

    def choose(numbers: bytearray) -> Coded:
        batch, _ = interface.observations(numbers)
        return interface.coded(names["policy"]({key: rows[0] for key, rows in batch.items()}), "a player")

    program = [sys.executable, "-m", "abc2", file, _CHILD]
    try:
        _core.play(rest[1:] if is_child else ["team", *rest], program, learners, wakes, choose)
    except RuntimeError as error:
        if is_child:
            raise
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
