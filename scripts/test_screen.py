"""Run after `cargo build`: python3 -m unittest discover -s scripts"""

import os
import random
import tempfile
import unittest
from pathlib import Path

import screen

ROOT = Path(__file__).parent.parent
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "abc2"


class ScreenTest(unittest.TestCase):
    def test_each_effect_is_told_apart_from_the_others(self) -> None:
        draws = random.Random(1)
        for count in [1, 6, 7, 30]:
            rows, truth = screen.design(count, draws), [draws.uniform(-2, 2) for _ in range(count)]
            scores = [5 + sum(effect for effect, sign in zip(truth, row, strict=True) if sign > 0) for row in rows]
            found, error = screen.estimate(rows, scores, is_paired=False)
            self.assertLess(max(abs(one - other) for one, other in zip(found, truth, strict=True)) + error, 1e-6)

    def test_the_standard_error_is_that_of_the_luck(self) -> None:
        draws = random.Random(1)
        rows = [row for _ in range(50) for row in screen.design(20, draws)]
        _, error = screen.estimate(rows, [3 * row[0] + draws.gauss(0, 4) for row in rows], is_paired=True)
        self.assertAlmostEqual(error, 4 / len(rows) ** 0.5, delta=0.01)

    def test_both_ways_of_the_shipped_ideas_are_teams(self) -> None:
        for name in ["self-play", "defence"]:
            ideas = screen.read_ideas(ROOT / "scripts" / "ideas" / f"{name}.toml")
            for sign in [-1, 1]:
                with tempfile.TemporaryDirectory() as scratch:
                    team = screen.write_layer(Path(scratch, "team"), "builtin", ideas, [sign] * len(ideas))
                    self.assertIn("No errors", screen.run([str(BINARY), "check", team]))

    def test_a_bad_file_is_named_with_its_fault(self) -> None:
        faults = {'slack = ["one way"]': "write the idea as slack", "\nslack = [x": "line 2", "": "no idea"}
        for text, fault in faults.items():
            with tempfile.TemporaryDirectory() as scratch:
                file = Path(scratch, "ideas.toml")
                file.write_text(text)
                with self.assertRaisesRegex(SystemExit, f"ideas.toml: .*{fault}"):
                    screen.read_ideas(file)
