"""The same episodes behind three interfaces: PettingZoo's, Gymnasium's, and Gymnasium's for many at once."""

import operator
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict

import gymnasium
import numpy as np
import pettingzoo
from numpy.typing import NDArray
from typing_extensions import Unpack

from . import _core
from .spaces import Coded, Interface, Level, Observation, Waking, wakes_with_the_ball

Path: TypeAlias = str | PathLike[str]
Info: TypeAlias = dict[str, Any]

_MOST_EPISODES = 10_000
_SEEDS = 2**63


class Options(TypedDict, total=False):
    """What every environment takes. docs/python.md explains each."""

    drill: Path | None
    team: Path
    opponent: Path
    actions: Level
    wake: Waking
    shaping: float
    server_options: Sequence[str]


class _Episodes:
    """Episodes of one scenario, each with the same learners."""

    def __init__(self, count: int, learners: Sequence[Sequence[int] | None], options: Options) -> None:
        for name in options.keys() - Options.__optional_keys__:
            raise TypeError(f"there is no option {name!r}; there are {', '.join(Options.__annotations__)}")
        if not 1 <= count <= _MOST_EPISODES:
            raise ValueError(f"there may be 1 to {_MOST_EPISODES} episodes at once, not {count}")
        self.interface = Interface(options.get("actions", "skills"))
        self.core = _core.Episodes(
            count,
            [options.get("team", "builtin"), options.get("opponent", "builtin")],
            options.get("drill"),
            learners,
            wakes_with_the_ball(options.get("wake", "always")),
            options.get("shaping", 0.0),
            options.get("server_options", []),
        )
        self.names = self.core.learner_names()
        self.random = np.random.default_rng()

    def seeds(self, seed: int | None, count: int) -> list[int]:
        """A given seed is the first episode's, and fixes those of all that follow."""
        if seed is None:
            return [int(drawn) for drawn in self.random.integers(_SEEDS, size=count)]
        if not 0 <= operator.index(seed) < _SEEDS:
            raise ValueError(f"a seed is from 0 to 2**63 - 1, not {seed}")
        self.random = np.random.default_rng(seed)
        return [int(seed) + index for index in range(count)]

    def advance(self, orders: Sequence[int | Sequence[Coded]]) -> tuple[Observation, list[float], list[Info]]:
        """An order is a new episode's seed, or its learners' actions. The results have an entry for each learner."""
        numbers, progress = self.core.advance(orders)
        batch, awake = self.interface.observations(numbers)
        rewards = [reward for rewards, _, _ in progress for reward in rewards]
        shared = [(outcome, tuple(goals)) for _, outcome, goals in progress for _ in self.names]
        infos = [
            {"is_awake": is_awake, "outcome": outcome, "goals": goals}
            for is_awake, (outcome, goals) in zip(awake.tolist(), shared, strict=True)
        ]
        return batch, rewards, infos

    def state(self, index: int) -> NDArray[np.float32]:
        return np.array(self.core.state(index), np.float32)


def _state_space() -> gymnasium.spaces.Box:
    return gymnasium.spaces.Box(-np.inf, np.inf, (len(_core.STATE_NAMES),))


class ParallelEnv(pettingzoo.ParallelEnv):  # type: ignore[misc]
    """A match or a drill in which `learners` of the left team learn, and `opponent_learners` of the right."""

    metadata = {"name": "abc2_v0", "render_modes": []}  # noqa: RUF012
    render_mode = None

    def __init__(
        self,
        *,
        learners: Sequence[int] | None = None,
        opponent_learners: Sequence[int] | None = (),
        **options: Unpack[Options],
    ) -> None:
        self._episodes = _Episodes(1, [learners, opponent_learners], options)
        self.possible_agents = list(self._episodes.names)
        self.agents: list[str] = []
        self.observation_spaces = {name: self._episodes.interface.observation_space() for name in self.possible_agents}
        self.action_spaces = {name: self._episodes.interface.action_space() for name in self.possible_agents}
        self.state_space = _state_space()

    def observation_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: Info | None = None
    ) -> tuple[dict[str, Observation], dict[str, Info]]:
        observations, _, _, _, infos = self._advance(self._episodes.seeds(seed, 1)[0])
        return observations, infos

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], dict[str, Info]]:
        """A learner that `actions` leaves out leaves the cycle to the rules."""
        if not isinstance(actions, Mapping):
            raise TypeError(f"the actions must be a dictionary by learner, not a {type(actions).__name__}")
        for name in actions.keys() - self.action_spaces.keys():
            raise ValueError(f"there is no learner {name!r}; there are {', '.join(self.possible_agents)}")
        return self._advance([self._episodes.interface.coded(actions.get(name), name) for name in self._episodes.names])

    def _advance(
        self, order: int | list[Coded]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], dict[str, Info]]:
        batch, rewards, infos = self._episodes.advance([order])
        names, is_over = self._episodes.names, infos[0]["outcome"] is not None
        self.agents = [] if is_over else list(names)
        rows = zip(names, zip(*batch.values(), strict=True), strict=True)
        return (
            {name: dict(zip(batch, row, strict=True)) for name, row in rows},
            dict(zip(names, rewards, strict=True)),
            dict.fromkeys(names, is_over),
            dict.fromkeys(names, False),
            dict(zip(names, infos, strict=True)),
        )

    def state(self) -> NDArray[np.float32]:
        """The truth, by `STATE_NAMES`, for a critic. No player knows it."""
        return self._episodes.state(0)

    def write_replay(self, page: Path) -> None:
        """Writes the episode so far as a web page."""
        self._episodes.core.write_replay(0, page)


class PlayerEnv(gymnasium.Env[Observation, Any]):
    """A match or a drill with one learner on the left team: by default its highest shirt."""

    def __init__(self, *, learner: int | None = None, **options: Unpack[Options]) -> None:
        if learner is None:
            learner = int(_Episodes(1, [None, []], options).names[-1].removeprefix("left_"))
        self._episodes = _Episodes(1, [[learner], []], options)
        self.observation_space = self._episodes.interface.observation_space()
        self.action_space = self._episodes.interface.action_space()
        self.state_space = _state_space()
        self._mask = np.ones(1 + _core.MOST_CANDIDATES, bool)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        observation, _, _, _, info = self._advance(self._episodes.seeds(seed, 1)[0])
        return observation, info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        return self._advance([self._episodes.interface.coded(action, self._episodes.names[0])])

    def _advance(self, order: int | list[Coded]) -> tuple[Observation, float, bool, bool, Info]:
        batch, [reward], [info] = self._episodes.advance([order])
        observation = {key: rows[0] for key, rows in batch.items()}
        self._mask = observation.get("action_mask", self._mask).astype(bool)
        return observation, reward, info["outcome"] is not None, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The mask under the name by which sb3-contrib asks for it."""
        return self._mask

    def state(self) -> NDArray[np.float32]:
        """The truth, by `STATE_NAMES`, for a critic. No player knows it."""
        return self._episodes.state(0)

    def write_replay(self, page: Path) -> None:
        """Writes the episode so far as a web page."""
        self._episodes.core.write_replay(0, page)


class VectorEnv(gymnasium.vector.VectorEnv[Observation, Any, NDArray[Any]]):
    """So many `episodes` at once, on all cores. Each learner of each is one environment, episode by episode."""

    metadata = {"autoreset_mode": gymnasium.vector.AutoresetMode.NEXT_STEP}  # noqa: RUF012

    def __init__(self, episodes: int, *, learners: Sequence[int] | None = None, **options: Unpack[Options]) -> None:
        self._episodes = _Episodes(episodes, [learners, []], options)
        self._are_over = [False] * episodes
        self.num_envs = episodes * len(self._episodes.names)
        self.single_observation_space = self._episodes.interface.observation_space()
        self.single_action_space = self._episodes.interface.action_space()
        self.observation_space = gymnasium.vector.utils.batch_space(self.single_observation_space, self.num_envs)
        self.action_space = gymnasium.vector.utils.batch_space(self.single_action_space, self.num_envs)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        observations, _, _, _, info = self._advance(self._episodes.seeds(seed, len(self._are_over)))
        return observations, info

    def step(self, actions: Any) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        """An episode that has ended takes no actions in the next step, which starts another."""
        interface, learners = self._episodes.interface, len(self._episodes.names)
        each = list(gymnasium.vector.utils.iterate(self.action_space, actions))
        if len(each) != self.num_envs:
            raise ValueError(f"{len(each)} actions for {self.num_envs} environments")
        coded = [interface.coded(action, f"environment {index}") for index, action in enumerate(each)]
        orders: list[int | list[Coded]] = [
            self._episodes.seeds(None, 1)[0] if is_over else coded[index * learners : (index + 1) * learners]
            for index, is_over in enumerate(self._are_over)
        ]
        return self._advance(orders)

    def _advance(
        self, orders: Sequence[int | Sequence[Coded]]
    ) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        batch, rewards, infos = self._episodes.advance(orders)
        ended = np.array([info["outcome"] is not None for info in infos])
        self._are_over = ended[:: len(self._episodes.names)].tolist()
        columns = {key: np.array([info[key] for info in infos]) for key in infos[0]}
        present = {f"_{key}": np.ones(self.num_envs, bool) for key in columns}
        return batch, np.array(rewards), ended, np.zeros_like(ended), columns | present

    def state(self) -> NDArray[np.float32]:
        """The truth of each episode, by `STATE_NAMES`, for a critic. No player knows it."""
        return np.stack([self._episodes.state(index) for index in range(len(self._are_over))])

    def write_replay(self, page: Path, episode: int = 0) -> None:
        """Writes one episode so far as a web page."""
        self._episodes.core.write_replay(episode, page)
