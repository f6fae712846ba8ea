"""Learns what to do with the ball when through on goal. Run it to train; give it to `abc2 match` to play."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import abc2
import numpy as np

LEARNERS, WAKE = [9, 10, 11], "ball"  # For a match: the forwards play by the policy when they have the ball.
DRILL = Path(__file__).resolve().parents[2] / "drills" / "one-on-one.drill"
SAVED = Path(__file__).with_suffix(".npy")
# Each of four skills gets a weight of its own, and one for each feature. The rules' own verdict is not among them.
SKILLS = [abc2.FEATURE_NAMES.index(f"Is_{name}") for name in ["Kick_Goal", "Advance_towards_Goal", "Pass", "Hold"]]
FEATURES = [abc2.FEATURE_NAMES.index(name) for name in ["Chance", "Gain", "Room", "Target_Width"]]
SCALES = np.array([0.3, 10, 5, 10])
weights = np.load(SAVED) if SAVED.exists() else None


def best(observation: abc2.Observation, weights: Any) -> Any:
    """The action of the candidate that scores most, for one observation or a batch."""
    rows, table = observation["candidates"], np.reshape(weights, (len(SKILLS), -1))
    by_skill = table[:, 0] + (rows[..., FEATURES] / SCALES) @ table[:, 1:].T
    return 1 + np.where(rows[..., SKILLS] > 0, by_skill, -np.inf).max(-1).argmax(-1)


def policy(observation: abc2.Observation) -> Any:
    if weights is None:
        raise FileNotFoundError(f"there is no {SAVED}; run this file with python to train it")
    return best(observation, weights)


def success(choose: Callable[[abc2.Observation], Any], runs: int = 500, seed: int = 10**6) -> float:
    """The share of so many runs that end as the drill wants. Training never uses the default seeds."""
    envs = abc2.vector_env(runs, drill=DRILL, wake="ball")
    (observations, _), ended, total = envs.reset(seed=seed), np.zeros(envs.num_envs, bool), 0.0
    while not ended.all():
        observations, rewards, terminated, _, _ = envs.step(choose(observations))
        total, ended = total + rewards[~ended].sum(), ended | terminated
    return total / envs.num_envs


def train(generations: int = 20, runs: int = 40) -> Any:
    import cma

    search = cma.CMAEvolutionStrategy(np.zeros(len(SKILLS) * (1 + len(FEATURES))), 1.0, {"seed": 1, "verbose": -9})
    for generation in range(generations):
        tried = search.ask()
        shares = [success(lambda seen: best(seen, each), runs, generation * runs) for each in tried]  # noqa: B023
        search.tell(tried, [-share for share in shares])
        print(f"generation {generation + 1}: {np.mean(shares):.0%}", flush=True)
    return search.mean


if __name__ == "__main__":
    np.save(SAVED, weights := train())
    print(f"learned: {success(policy):.1%}, rules: {success(lambda seen: 0 * policy(seen)):.1%}")
    random = np.random.default_rng(1)
    print(f"random: {success(lambda seen: random.integers(1, seen['action_mask'].sum(1).clip(2))):.1%}")
