"""Seeded property tests: a possible mission is planned, and its plan passes."""

import math

import numpy as np
import pytest
from oracle import kepler, refly

import burnproof as bp
from analytic.planner import plan_mission
from burnproof.api.mission import document_of
from burnproof.api.plan import closed_form_plan
from burnproof.report.documents import verdict_document
from sim.elements import elements_of
from sim.engines.scipy_engine import ScipyEngine
from sim.replay import fly
from validation.suites.random_missions import random_mission
from validation.verification import check_flight, verify_plan


@pytest.mark.parametrize("seed", range(1000, 1120))
def test_random_mission_passes_and_kepler_agrees(engine, seed):
    mission = random_mission(seed)
    verdict = verify_plan(mission, plan_mission(mission), engine)
    assert verdict.failures == ()
    document = verdict_document(verdict)
    assert np.linalg.norm(refly(document, document["duration_s"])[0] - document["final"]["r_km"]) < 1e-3
    for met in document["rendezvous"]:
        target = document["targets"][met["target"]]
        wanted = kepler(target["r_km"], target["v_km_s"], met["t_s"])[0]
        assert np.linalg.norm(refly(document, met["t_s"])[0] - wanted) < 1e-3


def test_random_missions_reach_the_singular_cases():
    plans = [plan_mission(random_mission(seed)) for seed in range(1000, 1120)]
    plans = [plan for plan in plans if not plan.mission.starts_on_ground]
    starts = [elements_of(plan.mission.start, plan.mission.body.mu) for plan in plans]
    growth = np.array([plan.predictions[-1].state.radius / plan.mission.start.radius for plan in plans])
    heights = [
        abs(plan.mission.start.r[2])
        for plan, start in zip(plans, starts, strict=True)
        if 0.1 < start.inclination < 3
    ]
    counts = [
        sum(start.eccentricity < 1e-14 for start in starts),
        sum(start.inclination == 0 for start in starts),
        sum(abs(start.inclination - math.pi) < 1e-14 for start in starts),
        np.sum(abs(growth - 1) < 1e-12),
        np.sum(growth < 0.9),
        sum(height < 1e-9 for height in heights),
        sum(height > 100 for height in heights),
        sum(bool(plan.budget) and plan.budget[0].t_s == 0 for plan in plans),
    ]
    assert min(counts) >= 5


@pytest.mark.slow
def test_a_hundred_days_in_low_orbit_pass():
    mission = bp.Mission(
        start={"altitude": "200 km", "inclination": "28.5 deg"}, targets={"slot": {"altitude": "geo"}}
    )
    verdict = bp.verify(mission.wait(duration="98 d").rendezvous("slot", revolutions=2))
    assert verdict.passed
    assert verdict.duration_s > 99 * 86400


def test_a_failure_from_integration_error_is_flown_again_finer():
    plan, coarse = closed_form_plan(document_of("two-rendezvous")), ScipyEngine(3e-9)
    assert not check_flight(plan.mission, plan, fly(plan.flight_plan, coarse), coarse).passed
    assert verify_plan(plan.mission, plan, coarse).passed
