"""The traps of event detection. The expected times come from Kepler's third law."""

import math
import warnings
from itertools import pairwise

import numpy as np
import pytest
from oracle import MU, RADIUS, kepler

import burnproof as bp
from sim.body import EARTH
from sim.engines import scipy_engine
from sim.engines.scipy_engine import ScipyEngine
from sim.flight_plan import After, AfterAngle, AtApsis, AtNode, AtTime, Burn, BurnKind, FlightPlan, Leg
from sim.replay import fly
from sim.state import State

Z = np.array([0.0, 0.0, 1.0])


def at_perigee(eccentricity=0.2, inclination=0.5, radius=7000.0):
    speed = math.sqrt(MU * (1 + eccentricity) / radius)
    return State(
        np.array([radius, 0, 0]), speed * np.array([0, math.cos(inclination), math.sin(inclination)])
    )


def period(eccentricity=0.2):
    return 2 * math.pi * math.sqrt((7000 / (1 - eccentricity)) ** 3 / MU)


def flown(engine, start, *triggers):
    return fly(FlightPlan(EARTH, start, {}, tuple(Leg(1, trigger) for trigger in triggers)), engine)


@pytest.mark.parametrize(
    ("trigger", "share"),
    [
        (AtApsis(True), 1),
        (AtApsis(False), 0.5),
        (AtNode(Z, True), 1),
        (AtNode(Z, False), 0.5),
        (AtNode(Z, None), 0.5),
    ],
)
def test_the_point_stood_on_does_not_fire(engine, trigger, share):
    assert flown(engine, at_perigee(), trigger).duration == pytest.approx(share * period(), abs=1e-6)


def test_a_node_is_not_counted_twice(engine):
    flight = flown(engine, at_perigee(), *[AtNode(Z, None)] * 6)
    assert [leg.time / period() for leg in flight.legs] == pytest.approx([0.5, 1, 1.5, 2, 2.5, 3], abs=1e-10)


def test_a_node_just_ahead_is_not_skipped(engine):
    flight = flown(engine, at_perigee(), After(period() - 0.01), AtNode(Z, True))
    assert flight.duration == pytest.approx(period(), abs=1e-6)


def test_an_apsis_on_a_circle_stops_the_flight(engine):
    assert "circular" in flown(engine, at_perigee(eccentricity=0), AtApsis(True)).stopped


@pytest.mark.parametrize("inclination", [0, math.pi])
def test_a_node_on_an_equatorial_orbit_stops_the_flight(engine, inclination):
    assert "plane" in flown(engine, at_perigee(inclination=inclination), AtNode(Z, None)).stopped


def test_an_apoapsis_that_never_comes_stops_the_flight(engine):
    assert "never came" in flown(engine, at_perigee(eccentricity=1.5), AtApsis(False)).stopped


def test_a_time_already_past_stops_the_flight(engine):
    assert "passed" in flown(engine, at_perigee(), After(100), AtTime(50)).stopped


@pytest.mark.parametrize("dip", [0.002, 0.1, 1.0])
def test_a_perigee_just_under_the_floor_is_found(dip):
    start = {"perigee_altitude": f"{100 - dip} km", "apogee_altitude": "36000 km", "true_anomaly": "180 deg"}
    (failure,) = bp.verify(bp.Mission(start=start).wait(revolutions=1)).failures
    assert failure.name == "lowest altitude"
    assert failure.actual == pytest.approx(100 - dip, abs=1e-6)


def test_a_burn_at_time_zero_is_flown(engine):
    leg = Leg(1, After(0.0), Burn(BurnKind.DEPARTURE, np.array([0.1, 0.0, 0.0]), "VNB"))
    flight = fly(FlightPlan(EARTH, at_perigee(), {}, (leg,)), engine)
    assert flight.final.speed - at_perigee().speed == pytest.approx(0.1)
    assert flight.sample(0.0)[0, 3:] == pytest.approx(flight.final.v)


def test_roots_on_step_boundaries_leave_the_trajectory_whole(engine):
    # Each leg ends on the apsis and the node at once, where the next one starts.
    start = at_perigee()
    flight = flown(engine, start, After(period() / 2), AfterAngle(math.pi), After(0.0), AtApsis(False))
    times = np.sort([*np.linspace(0, flight.duration, 40), *(leg.time for leg in flight.legs)])
    expected = [np.concatenate(kepler(start.r, start.v, time)) for time in times]
    np.testing.assert_allclose(flight.sample(times), expected, atol=1e-6, rtol=0)


def test_a_retrograde_equatorial_orbit_runs_clockwise_and_is_not_mirrored():
    start = {"radius": "7000 km", "inclination": "180 deg", "true_anomaly": "30 deg"}
    document = bp.verify(bp.Mission(start=start).wait(revolutions=0.25)).to_dict()
    for key, angle in [("start", -30), ("final", -120)]:
        expected = [7000 * math.cos(math.radians(angle)), 7000 * math.sin(math.radians(angle)), 0]
        assert document[key]["r_km"] == pytest.approx(expected, abs=1e-6)


def test_every_tolerance_setting_changes_the_error_even_below_scipys_floor():
    start = at_perigee(0.7)
    exact = kepler(start.r, start.v, 40 * period(0.7))[0]
    errors = [
        np.linalg.norm(flown(ScipyEngine(tolerance), start, After(40 * period(0.7))).final.r - exact)
        for tolerance in (1e-8, 1e-10, 1e-12, 2.3e-14, 1e-16)
    ]
    assert all(finer < coarser / 3 for coarser, finer in pairwise(errors))


def test_a_flight_stops_at_the_surface(engine):
    flight = flown(engine, State(np.array([7000.0, 0, 0]), np.array([0, 1.0, 0])), After(1e4))
    assert flight.final.radius == pytest.approx(RADIUS, abs=1e-3)


@pytest.mark.parametrize("lost", ["__init__", "dense_output"])
def test_a_scipy_that_ignores_our_changes_is_noticed(monkeypatch, lost):
    monkeypatch.delattr(scipy_engine._Dop853, lost)
    scipy_engine._require_known_internals.cache_clear()
    with pytest.raises(bp.InputError, match="has changed inside"), warnings.catch_warnings(action="ignore"):
        flown(ScipyEngine(), at_perigee(), After(10.0))
