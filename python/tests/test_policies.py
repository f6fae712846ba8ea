"""A policy as a TEAM of the `abc2` program, which ABC2 names if it is not on PATH."""

import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import abc2
import numpy as np

EXAMPLE = Path(__file__).parents[1] / "examples" / "learn_to_finish.py"


def run(*command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        command, capture_output=True, text=True, timeout=300, check=False, env=os.environ | {"PATH": path}
    )


def match(folder, source):
    file = folder / "it's $my {port}.py"
    file.write_text(source)
    options = ["--set", "server::half_time=3", "--keep-logs", "--json", "--out", folder / "out"]
    return run(os.environ.get("ABC2", "abc2"), "match", file, "builtin", *options)


def test_a_policy_plays_a_match_with_only_its_learners(tmp_path):
    played = match(
        tmp_path,
        "import abc2\nLEARNERS, ACTIONS = [9], 'commands'\n"
        "def policy(seen):\n"
        "    assert seen['observation'][abc2.BELIEF_NAMES.index('Number')] == 9\n"
        "    return 'turn', (0, 77)\n",
    )
    assert played.returncode == 0 and json.loads(played.stdout), played.stderr
    commands = next((tmp_path / "out").rglob("*.rcl")).read_text().splitlines()
    turners = [line.split(": ")[0].rsplit("_", 1)[1] for line in commands if "(turn 77)" in line]
    assert turners.count("9") >= 55 and len(turners) - turners.count("9") < 3


def test_an_exception_in_a_policy_ends_the_match_and_is_named(tmp_path):
    played = match(tmp_path, "LEARNERS = [2]\ndef policy(seen):\n    raise KeyError('no such weight')\n")
    assert played.returncode == 1 and "no such weight" in played.stderr, played.stderr


def test_a_file_that_is_no_policy_is_refused_before_anybody_connects(tmp_path):
    for source, cause in [("x = 1", "must define"), ("policy = print\nLEARNERS = [0]", "LEARNERS"), ("1 / 0", "Zero")]:
        (tmp_path / "bad.py").write_text(source)
        refused = run(sys.executable, "-m", "abc2", tmp_path / "bad.py", "--wait", "0")
        assert refused.returncode == 1 and cause in refused.stderr


def test_the_example_is_short_and_trains():
    assert len(EXAMPLE.read_text().splitlines()) <= 60
    example = runpy.run_path(str(EXAMPLE))
    weights = example["train"](generations=1, runs=2)
    observation, _ = abc2.env(drill=example["DRILL"]).reset(seed=1)
    assert np.any(weights) and observation["action_mask"][example["best"](observation, weights)]
