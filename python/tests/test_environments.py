import os
import signal
import threading
from pathlib import Path

import abc2
import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

DRILLS = Path(__file__).parents[2] / "drills"
ALONE = DRILLS / "one-on-one.drill"
SHORT = ["server::half_time=4", "server::kick_off_wait=5"]
SETTINGS = [
    {"server_options": SHORT},
    {"server_options": SHORT, "actions": "commands"},
    {"drill": ALONE, "wake": "ball", "shaping": 0.5},
]


def column(name):
    return abc2.FEATURE_NAMES.index(name)


def belief(observation, name):
    return observation["observation"][abc2.BELIEF_NAMES.index(name)]


def play(env, choose, seed):
    """The true state after each step, the rewards, and the last info."""
    observation, info = env.reset(seed=seed)
    states, rewards = [env.state()], []
    while info["outcome"] is None:
        observation, reward, _, _, info = env.step(choose(observation))
        states.append(env.state())
        rewards.append(reward)
    return np.array(states), rewards, info


@pytest.mark.parametrize("options", [{}, *SETTINGS, {"server_options": SHORT, "opponent_learners": [1, 9]}])
def test_pettingzoo_accepts_it(options):
    parallel_api_test(abc2.parallel_env(**options), num_cycles=120)
    parallel_seed_test(lambda: abc2.parallel_env(**options), num_cycles=120)


@pytest.mark.parametrize("options", [{}, *SETTINGS])
def test_gymnasium_accepts_it(options):
    check_env(gymnasium.make("abc2/Player-v0", **options).unwrapped)


def test_leaving_a_cycle_to_the_rules_changes_nothing():
    def final_state(**options):
        env = abc2.parallel_env(server_options=["server::half_time=15"], **options)
        env.reset(seed=3)
        while env.agents:
            env.step({})
        return env.state()

    everybody = final_state(opponent_learners=None)
    assert np.array_equal(everybody, final_state(learners=[1], wake="ball"))
    assert everybody[abc2.STATE_NAMES.index("Time")] == 300


def test_picking_the_heaviest_candidate_is_what_the_rules_do():
    env = abc2.env(drill=ALONE, wake="ball")
    for seed in range(5):
        heaviest = play(env, lambda seen: 1 + seen["candidates"][:, column("Weight")].argmax(), seed)
        assert np.array_equal(heaviest[0], play(env, lambda _: None, seed)[0])


def test_the_candidate_that_is_picked_is_played():
    env, holds = abc2.env(drill=ALONE, wake="ball"), column("Is_Hold")
    for seed in range(5):
        states, _, info = play(env, lambda seen: 1 + seen["candidates"][:, holds].argmax(), seed)
        ball = states[:, abc2.STATE_NAMES.index("Ball_X")]
        assert ball.max() - ball[0] < 6 and info["outcome"] != "goal"


def test_the_rows_past_the_mask_repeat_the_first():
    observation, info = abc2.env(drill=ALONE).reset(seed=1)
    count, rows = observation["action_mask"].sum() - 1, observation["candidates"]
    assert info["is_awake"] and 3 <= count < len(rows)
    assert np.array_equal(rows, rows[np.arange(len(rows)) % count])


def test_raw_commands_reach_the_server():
    env = abc2.env(drill=ALONE, actions="commands")
    before, _ = env.reset(seed=1)
    after, *_ = env.step(("turn", (0, 90)))
    assert 20 < (belief(after, "Body_Degrees") - belief(before, "Body_Degrees")) % 360 < 100
    env.step((abc2.COMMANDS.index("kick"), np.array([100, 0], np.float32)))
    velocity = env.state()[[abc2.STATE_NAMES.index(f"Ball_Velocity_{axis}") for axis in "XY"]]
    assert np.hypot(*velocity) > 1.5


def test_a_learner_that_waits_for_the_ball_wakes_only_with_it():
    env, seen = abc2.env(drill=ALONE, wake="ball"), []
    states, _, _ = play(env, seen.append, 2)
    assert all(belief(observation, "Has_Ball") == 1 for observation in seen)
    assert np.ptp(states[:, 0]) > len(seen)


def test_an_observation_is_a_belief_and_not_the_truth():
    env = abc2.parallel_env(drill=DRILLS / "counter-attack.drill")
    observations, _ = env.reset(seed=1)
    truth = env.state()[abc2.STATE_NAMES.index("Ball_X")]
    believed = [belief(observation, "Ball_X") for observation in observations.values()]
    assert len(set(believed)) > 5 and 0 < np.median(np.abs(believed - truth)) < 2


def test_rewards_are_the_outcome_and_shaping_only_moves_them_about():
    plain, shaped = (abc2.env(drill=ALONE, shaping=shaping) for shaping in (0, 1))
    outcomes = set()
    for seed in range(12):
        (_, rewards, info), (_, moved, _) = (play(env, lambda _: None, seed) for env in (plain, shaped))
        outcomes.add(info["outcome"])
        assert rewards == [0] * (len(rewards) - 1) + [info["outcome"] == "goal"]
        assert np.count_nonzero(moved) > 1 and 0 < sum(rewards) - sum(moved) < 1
    assert "goal" in outcomes and len(outcomes) > 1


def test_a_goal_rewards_one_side_and_costs_the_other():
    env = abc2.parallel_env(
        learners=[9], opponent_learners=None, actions="commands", server_options=["server::half_time=20"]
    )
    env.reset(seed=1)
    totals = dict.fromkeys(env.agents, 0)
    while env.agents:
        _, rewards, _, _, infos = env.step({name: ("turn", (0, 0)) for name in env.agents if "right" in name})
        totals = {name: total + rewards[name] for name, total in totals.items()}
    left, right = infos["left_9"]["goals"]
    assert totals["left_9"] == -totals["right_1"] == left - right > 0


def test_many_at_once_play_as_each_would_alone_and_start_again():
    envs, alone = abc2.vector_env(3, drill=ALONE, wake="ball"), abc2.env(drill=ALONE, wake="ball")
    observations, _ = envs.reset(seed=10)
    assert observations in envs.observation_space
    finals = {}
    for _ in range(200):
        _, _, ended, _, _ = envs.step([abc2.RULES] * 3)
        finals = {index: envs.state()[index] for index in np.flatnonzero(ended)} | finals
    for index in range(3):
        assert np.array_equal(finals[index], play(alone, lambda _: None, 10 + index)[0][-1])


def test_other_threads_run_during_a_step():
    envs, ticks = abc2.vector_env(2, learners=[1], wake="ball", server_options=["server::half_time=30"]), 0
    envs.reset(seed=1)
    stepper = threading.Thread(target=envs.step, args=[[abc2.RULES] * 2])
    stepper.start()
    while stepper.is_alive():
        stepper.join(0.001)
        ticks += 1
    assert ticks > 5


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_forked_process_steps_on():
    envs = abc2.vector_env(4, drill=ALONE)
    envs.reset(seed=1)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        envs.step([abc2.RULES] * 4)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0


def test_a_replay_is_of_the_episode_and_replaces_only_a_replay(tmp_path):
    env, pages = abc2.env(drill=ALONE, wake="ball"), []
    for action in (None, None, 2):
        play(env, lambda _, action=action: action, 1)
        env.write_replay(tmp_path / "run.html")
        pages.append((tmp_path / "run.html").read_text(encoding="utf-8"))
    assert pages[0] == pages[1] != pages[2] and "<title>abc2 replay</title>" in pages[0]
    (tmp_path / "mine.html").write_text("mine")
    with pytest.raises(OSError, match="not a replay page"):
        env.write_replay(tmp_path / "mine.html")


@pytest.mark.parametrize(
    ("level", "action", "cause"),
    [
        ("skills", 33, "from 1 to 32"),
        ("skills", -1, "from 1 to 32"),
        ("skills", 1.5, "integer"),
        ("skills", "Pass", "integer"),
        ("commands", 1, r"write \(command"),
        ("commands", ("jump", (1, 1)), "one of rules, dash"),
        ("commands", (6, (1, 1)), "one of rules, dash"),
        ("commands", ("kick", (float("nan"), 0)), "power"),
        ("commands", ("kick", (101, 0)), "power"),
        ("commands", ("turn", (0, float("inf"))), "degrees"),
    ],
)
def test_a_wrong_action_is_named_and_the_episode_goes_on(level, action, cause):
    env = abc2.parallel_env(drill=ALONE, actions=level)
    env.reset(seed=1)
    before = env.state()
    with pytest.raises(ValueError, match=f"no action for left_11: .*{cause}"):
        env.step({"left_11": action})
    assert np.array_equal(before, env.state()) and env.step({})[4]["left_11"]["outcome"] is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"learners": [12]}, "has no 12"),
        ({"learners": []}, "nobody learns"),
        ({"learners": [9, 9]}, "named twice"),
        ({"drill": ALONE, "learners": [9]}, r"its shirts are \[11\]"),
        ({"drill": "none.drill"}, "none.drill"),
        ({"team": "nowhere"}, "no folder nowhere"),
        ({"opponent": f"{DRILLS}::true"}, "foreign team"),
        ({"server_options": ["server::moon=1"]}, "moon"),
        ({"actions": "both"}, "'skills' or 'commands'"),
        ({"wake": "never"}, "'always'"),
        ({"shaping": float("nan")}, "finite"),
        ({"dril": ALONE}, "no option 'dril'"),
    ],
)
def test_a_wrong_setting_is_named(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        abc2.parallel_env(**options)


def test_steps_out_of_turn_are_named():
    env = abc2.env(drill=ALONE)
    with pytest.raises(RuntimeError, match="call reset"):
        env.step(0)
    play(env, lambda _: None, 1)
    with pytest.raises(RuntimeError, match="has ended"):
        env.step(0)
    with pytest.raises(ValueError, match="no learner 'left_9'"):
        abc2.parallel_env(drill=ALONE).step({"left_9": 0})
