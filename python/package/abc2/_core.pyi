from collections.abc import Callable, Sequence
from os import PathLike
from typing import final

BELIEF_NAMES: list[str]
FEATURE_NAMES: list[str]
STATE_NAMES: list[str]
MOST_CANDIDATES: int
BOUND: float

@final
class Episodes:
    def __new__(
        cls,
        count: int,
        teams: Sequence[str | PathLike[str]],
        drill: str | PathLike[str] | None,
        learners: Sequence[Sequence[int] | None],
        wakes_with_the_ball: bool,
        shaping: float,
        server_options: Sequence[str],
    ) -> Episodes: ...
    def learner_names(self) -> list[str]: ...
    def advance(
        self, orders: Sequence[int | Sequence[tuple[int, float, float]]]
    ) -> tuple[bytearray, list[tuple[list[float], str | None, list[int]]]]: ...
    def state(self, index: int) -> list[float]: ...
    def write_replay(self, index: int, page: str | PathLike[str]) -> None: ...

def play(
    arguments: Sequence[str],
    program: Sequence[str],
    learners: Sequence[int],
    wakes_with_the_ball: bool,
    choose: Callable[[bytearray], tuple[int, float, float]],
) -> None: ...
