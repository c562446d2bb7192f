"""Transfers and whole missions against poliastro or boinor."""

import math
from collections.abc import Iterator, Sequence

from analytic.mechanics.conic import Conic
from analytic.planner import plan_mission
from sim.body import EARTH
from sim.engines import Engine
from sim.mission.spec import MissionSpec
from sim.mission.steps import Transfer
from sim.replay import fly
from validation.peers.cross_check import cross_check_all
from validation.suites.case import Case
from validation.suites.random_missions import random_mission

_GEO = EARTH.stationary_radius
# name: start radius, inclination in degrees, via radius, final radius
_TRANSFERS = {
    "LEO to GEO": (6678.0, 0, None, _GEO),
    "LEO to GEO from 28.5°": (6678.0, 28.5, None, _GEO),
    "GEO down to LEO": (_GEO, 0, None, 6678.0),
    "a 1 km raise": (7000.0, 0, None, 7001.0),
    "LEO to lunar distance, bi-elliptic": (6678.0, 0, 500_000.0, 384_400.0),
    "MEO down to LEO from 55°, bi-elliptic": (26_560.0, 55, 90_000.0, 7000.0),
}


def peer_suite(missions: Sequence[MissionSpec], engine: Engine, peer_python: str | None) -> Iterator[Case]:
    transfers = [
        MissionSpec(
            name,
            Conic.from_elements(EARTH.mu, start, inclination=math.radians(tilt)).state,
            (Transfer(radius=end, inclination=0.0, via_radius=via),),
        )
        for name, (start, tilt, via, end) in _TRANSFERS.items()
    ]
    plans = [plan_mission(mission) for mission in [*transfers, *missions, *map(random_mission, range(8))]]
    results = cross_check_all([(plan, fly(plan.flight_plan, engine)) for plan in plans], peer_python)
    for plan, result in zip(plans, results, strict=True):
        for check in result.checks:
            yield Case(
                "peer",
                f"{plan.mission.name}: {check.subject}",
                "agrees" if check.passed else "fails",
                check.unit,
                right=check.expected,
                computed=check.actual,
                tolerance=check.tolerance,
                details={"peer": result.peer, "version": result.version},
            )
