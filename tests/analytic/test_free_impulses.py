"""The search for free impulses finds the known optimum, whatever the rounding."""

import math

import numpy as np
import pytest
from oracle import MU

import burnproof as bp
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.search import cheapest_chain
from analytic.mechanics.conic import Conic


def on_the_floor(lead, duration, ulps):
    """A chase along a circle of 1 km/s that the spacecraft may not go below, with the time nudged in its last digit."""
    start, goal = (Conic.from_elements(1e4, 1e4, 0, 0, 0, 0, angle) for angle in (0, lead))
    return ImpulseProblem(start, goal, duration + ulps * math.ulp(duration), floor=1e4 - 2e-4)


@pytest.mark.parametrize("ulps", [0, 1, 2])
def test_four_burns_along_the_floor_do_not_hinge_on_rounding(ulps):
    # The value is that of validation/suites/cases/set-time.toml, which was worked out separately.
    chain = cheapest_chain(on_the_floor(math.pi, 144513.262065, ulps), 4)
    assert chain.dv == pytest.approx(0.189140, abs=1e-6)


@pytest.mark.parametrize("ulps", [0, 1])
def test_more_burns_than_pay_cost_no_more_than_a_phasing_loop(ulps):
    # Five loops in 5.5 periods lose half a lap, and each of the loop's two burns can be split at no cost.
    loop = 2 * (math.sqrt(2 - 1.1 ** (-2 / 3)) - 1)
    chain = cheapest_chain(on_the_floor(math.pi, 5.7 * math.tau * 1e4, ulps), 4)
    assert (len(chain), chain.dv) == (4, pytest.approx(loop, rel=1e-4))


def test_a_hair_off_180_degrees_the_plane_change_is_still_split():
    # Hohmann's transfer from 7,000 to 9,000 km, with the best of 10,000 splits of the turn by the law of cosines.
    near, far, turns = 7000, 9000, np.linspace(0, 0.9, 10_001)
    low, high = math.sqrt(MU / near), math.sqrt(MU / far)
    leave, arrive = low * math.sqrt(far / 8000), high * math.sqrt(near / 8000)
    costs = abs(leave - low * np.exp(1j * turns)) + abs(arrive - high * np.exp(1j * turns[::-1]))
    time = math.pi * math.sqrt(8000**3 / MU)
    goal = Conic.from_elements(MU, far, 0, 0, 0, 0, math.pi - time * high / far + 1e-9)
    chain = cheapest_chain(ImpulseProblem(Conic.from_elements(MU, near, 0, 0.9), goal, time, floor=6478), 2)
    assert chain.dv == pytest.approx(costs.min(), rel=1e-6)


def test_a_gto_with_its_perigee_off_the_node_takes_three_burns():
    # Differential evolution on Cartesian states, written apart from burnproof, gives 2.291516 km/s for two impulses
    # and 2.256671 km/s for three or four. Ten days leave time to reach a longitude for next to nothing more.
    gto = {"perigee_altitude": "250 km", "apogee_altitude": "35786 km", "inclination": "18 deg"}
    mission = bp.Mission(start=gto | {"argument_of_perigee": "90 deg"})
    best = bp.optimize(
        mission.transfer(altitude="geo", inclination="0 deg", longitude="-36 deg"), deadline="10 d"
    )
    assert (best.passed, best.total_dv_km_s) == (True, pytest.approx(2.256671, abs=1e-5))
