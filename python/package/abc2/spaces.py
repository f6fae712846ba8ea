"""What a learner sees and may do, in training and on a server alike."""

import operator
from typing import Any, Literal, TypeAlias

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._core import BELIEF_NAMES, BOUND, FEATURE_NAMES, MOST_CANDIDATES

Observation: TypeAlias = dict[str, NDArray[Any]]
Level: TypeAlias = Literal["skills", "commands"]
Waking: TypeAlias = Literal["always", "ball"]
Coded: TypeAlias = tuple[int, float, float]

RULES = 0
"""The action, or the command, that leaves a cycle to the team's rules. `None` does the same."""
COMMANDS = ("rules", "dash", "turn", "kick", "tackle", "catch")

_CANDIDATE = len(COMMANDS)
_LEFT_TO_THE_RULES: Coded = (RULES, 0.0, 0.0)
_MOST_POWER, _MOST_DEGREES = 100.0, 180.0
_TABLE = (MOST_CANDIDATES, len(FEATURE_NAMES))
_TABLE_START = 1 + len(BELIEF_NAMES)
_ACTIONS = np.arange(1 + MOST_CANDIDATES)


def wakes_with_the_ball(wake: Waking) -> bool:
    if wake not in ("always", "ball"):
        raise ValueError(f"a learner wakes 'always' or with the 'ball', not {wake!r}")
    return wake == "ball"


class Interface:
    """Turns the engine's numbers into observations, and checks actions on their way back."""

    def __init__(self, level: Level) -> None:
        if level not in ("skills", "commands"):
            raise ValueError(f"a learner's actions are 'skills' or 'commands', not {level!r}")
        self.picks_skills = level == "skills"

    def observation_space(self) -> spaces.Space[Any]:
        parts: dict[str, spaces.Space[Any]] = {"observation": spaces.Box(-BOUND, BOUND, (len(BELIEF_NAMES),))}
        if self.picks_skills:
            parts["candidates"] = spaces.Box(-BOUND, BOUND, _TABLE)
            parts["action_mask"] = spaces.Box(0, 1, _ACTIONS.shape, np.int8)
        return spaces.Dict(parts)

    def action_space(self) -> spaces.Space[Any]:
        if self.picks_skills:
            return spaces.Discrete(len(_ACTIONS))
        least, most = np.array([[0, -_MOST_DEGREES], [_MOST_POWER, _MOST_DEGREES]], np.float32)
        return spaces.Tuple((spaces.Discrete(len(COMMANDS)), spaces.Box(least, most)))

    def observations(self, numbers: bytearray) -> tuple[Observation, NDArray[np.bool_]]:
        """Each array has a row for each learner. The last says which of them are awake."""
        rows = np.frombuffer(numbers, np.float32).reshape(-1, _TABLE_START + _TABLE[0] * _TABLE[1])
        batch: Observation = {"observation": rows[:, 1:_TABLE_START].copy()}
        if self.picks_skills:
            batch["candidates"] = rows[:, _TABLE_START:].reshape(-1, *_TABLE)
            batch["action_mask"] = (np.maximum(rows[:, :1], 0) >= _ACTIONS).astype(np.int8)
        return batch, rows[:, 0] >= 0

    def coded(self, action: Any, learner: object) -> Coded:
        """Raises ValueError, with the learner's name and the cause, for anything outside the action space."""
        if action is None:
            return _LEFT_TO_THE_RULES
        try:
            return _coded_choice(action) if self.picks_skills else _coded_command(action)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{action!r} is no action for {learner}: {error}") from None


def _coded_choice(action: Any) -> Coded:
    number = operator.index(action)
    if not 0 <= number <= MOST_CANDIDATES:
        raise ValueError(f"it must be 0 for the rules, or a candidate from 1 to {MOST_CANDIDATES}")
    return (_CANDIDATE, number - 1.0, 0.0) if number != RULES else _LEFT_TO_THE_RULES


def _coded_command(action: Any) -> Coded:
    try:
        command, (power, degrees) = action
    except (TypeError, ValueError):
        raise ValueError("write (command, (power, degrees))") from None
    kind = COMMANDS.index(command) if isinstance(command, str) and command in COMMANDS else command
    if isinstance(kind, str) or not 0 <= operator.index(kind) < len(COMMANDS):
        raise ValueError(f"the command must be one of {', '.join(COMMANDS)}, or its place in that list")
    if not 0 <= float(power) <= _MOST_POWER:
        raise ValueError(f"the power must be from 0 to {_MOST_POWER:g}")
    if not abs(float(degrees)) <= _MOST_DEGREES:
        raise ValueError(f"the degrees must be from -{_MOST_DEGREES:g} to {_MOST_DEGREES:g}")
    return operator.index(kind), float(power), float(degrees)
