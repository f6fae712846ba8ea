"""Times one match three ways, in one run: python benchmark.py [ABC2 [FOREIGN_TEAM]].

With a foreign team's folder, it also plays that team against itself on rcssserver.
"""

import subprocess
import sys
import tempfile
import time

import abc2

SEEDS = [1, 2, 3]


def learners_seconds(seed: int) -> float:
    env, began = abc2.parallel_env(), time.perf_counter()
    env.reset(seed=seed)
    while env.agents:
        env.step(dict.fromkeys(env.agents, abc2.RULES))
    return time.perf_counter() - began


def match_seconds(program: str, team: str, *options: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        subprocess.run([program, "match", team, team, "--out", folder, *options], check=True, capture_output=True)
        return time.perf_counter() - began


def main(program: str = "abc2", foreign: str | None = None) -> None:
    pairs = [(learners_seconds(seed), match_seconds(program, "builtin", f"--seed={seed}")) for seed in SEEDS]
    learners, rust = (sum(times) / len(SEEDS) for times in zip(*pairs, strict=True))
    print(f"Eleven learners play at {rust / learners:.0%} of the speed of a match in Rust")
    if foreign:
        ratio = match_seconds(program, foreign, "--server=rcssserver") / learners
        print(f"and at {ratio:.1f} times that of {foreign} against itself on rcssserver")


if __name__ == "__main__":
    main(*sys.argv[1:])
