import numpy as np
import pytest
from oracle import law_of_cosines

from analytic.transfers.plane_split import optimal_turns


def hohmann_speeds(ratio):
    return [(1, np.sqrt(2 * ratio / (1 + ratio))), (np.sqrt(2 / (ratio * (1 + ratio))), ratio**-0.5)]


def cost(speeds, turns):
    return sum(law_of_cosines(*pair, turn) for pair, turn in zip(speeds, turns, strict=True))


@pytest.mark.parametrize(("ratio", "first_turn"), [(1.05, 1.07), (1 / 1.05, 60 - 1.07)])
def test_the_lower_of_two_local_minima_is_found(ratio, first_turn):
    assert np.degrees(optimal_turns(hohmann_speeds(ratio), np.radians(60))[0]) == pytest.approx(
        first_turn, abs=0.005
    )


def test_equal_radii_turn_at_once():
    assert optimal_turns(hohmann_speeds(1.0), 1.0) == [1.0, 0.0]


def random_speeds(random, burns, count):
    """A third of the burns change no speed, which puts a corner in the cost."""
    before = random.uniform(0.2, 3, (burns, count))
    after = np.where(random.random((burns, count)) < 0.33, before, random.uniform(0.2, 3, (burns, count)))
    turns = random.choice([0, 1e-16, 1e-6, 0.01, np.pi, *random.uniform(0, np.pi, 20)], count)
    return list(zip(before, after, strict=True)), turns


def test_no_split_of_two_burns_beats_it():
    speeds, total = random_speeds(np.random.default_rng(1), 2, 4000)
    turns = optimal_turns(speeds, total)
    share = np.linspace(0, 1, 1001)[:, None]
    assert sum(turns) == pytest.approx(total, abs=1e-14)
    assert np.min(turns) >= 0
    assert np.all(
        cost(speeds, turns) <= cost(speeds, [share * total, (1 - share) * total]).min(axis=0) + 1e-7
    )


def test_no_split_of_three_burns_beats_it():
    speeds, total = random_speeds(np.random.default_rng(2), 3, 500)
    turns = optimal_turns(speeds, total)
    first, second = (axis.reshape(-1, 1) for axis in np.meshgrid(*[np.linspace(0, 1, 81)] * 2))
    grid = [first * total, (1 - first) * second * total, (1 - first) * (1 - second) * total]
    assert sum(turns) == pytest.approx(total, abs=1e-14)
    assert np.all(cost(speeds, turns) <= cost(speeds, grid).min(axis=0) + 1e-7)
