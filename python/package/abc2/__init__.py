"""Train a player of the RoboCup 2D team abc2, and field it on a server. docs/python.md is the manual."""

import gymnasium

from ._core import BELIEF_NAMES, FEATURE_NAMES, STATE_NAMES
from .environments import ParallelEnv, PlayerEnv, VectorEnv
from .spaces import COMMANDS, RULES, Observation

__all__ = [
    "BELIEF_NAMES",
    "COMMANDS",
    "FEATURE_NAMES",
    "RULES",
    "STATE_NAMES",
    "Observation",
    "env",
    "parallel_env",
    "vector_env",
]

parallel_env = ParallelEnv
env = PlayerEnv
vector_env = VectorEnv

gymnasium.register("abc2/Player-v0", entry_point="abc2:env")
