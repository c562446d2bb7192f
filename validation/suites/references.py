"""Whole missions with forces and thrust, against Orekit and GMAT."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from sim.engines import Engine
from sim.flight_plan import FlightPlan
from sim.replay import fly
from validation.peers.cross_check import CrossCheck
from validation.peers.process import REFERENCES, PeerMissingError, first_installed, title_of
from validation.peers.references import check_against
from validation.suites.case import Case, measured

# Whatever its models would allow, each peer must stay this close on these missions.
AGREE_WITHIN = 0.01

_GRAVITY = ["j2", "tesseral", "sun", "moon"]
_COMSAT = {"mass": "5000 kg", "isp": "320 s", "thrust": "450 N", "area": "60 m2"}
# As the tables of a mission file.
REFERENCE_MISSIONS: list[dict[str, Any]] = [
    {
        "name": "LEO to GEO, then 3 days",
        "forces": _GRAVITY,
        "spacecraft": _COMSAT,
        "start": {"altitude": "300 km", "inclination": "28.5 deg"},
        "steps": [
            {"do": "transfer", "altitude": "geo", "inclination": "0 deg"},
            {"do": "wait", "duration": "3 d"},
        ],
    },
    {
        "name": "30 days at GEO",
        "forces": _GRAVITY,
        "spacecraft": _COMSAT,
        "start": {"altitude": "geo", "longitude": "19.2 deg"},
        "steps": [{"do": "wait", "duration": "30 d"}],
    },
    {
        "name": "A 52-minute apogee burn, in eclipse season",
        "epoch": "2026-03-20",
        "forces": [*_GRAVITY, "srp"],
        "finite": True,
        "spacecraft": _COMSAT,
        "start": {
            "perigee_altitude": "250 km",
            "apogee_altitude": "35786 km",
            "inclination": "6 deg",
            "true_anomaly": "176 deg",
        },
        "targets": {"neighbour": {"altitude": "geo", "mass": "2500 kg", "area": "45 m2"}},
        "steps": [
            {"do": "burn", "dv": ["290 m/s", "-55 m/s", "0 m/s"], "frame": "VNB"},
            {"do": "wait", "duration": "1 d"},
        ],
    },
    {
        "name": "6 hours at 420 km beside a CubeSat, with every force",
        "forces": [*_GRAVITY, "srp", "drag"],
        "spacecraft": {"mass": "12000 kg", "isp": "300 s", "area": "30 m2"},
        "start": {"altitude": "420 km", "inclination": "51.6 deg"},
        "targets": {
            "CubeSat": {"altitude": "415 km", "inclination": "51.6 deg", "mass": "4 kg", "area": "0.03 m2"}
        },
        "steps": [
            {"do": "wait", "duration": "3 h"},
            {"do": "burn", "dv": ["0.5 m/s", "2 m/s", "1 m/s"], "frame": "RTN"},
            {"do": "wait", "duration": "3 h"},
        ],
    },
]


def reference_suite(
    plans: Mapping[str, FlightPlan], engine: Engine, peer_python: str | None, required: bool
) -> Iterator[Case]:
    """Each peer is taken from `peer_python` if it is there, and otherwise from this Python."""
    found = []
    for peer in REFERENCES:
        try:
            found.append(first_installed([(peer, python) for python in dict.fromkeys([peer_python, None])]))
        except PeerMissingError as error:
            if required:
                raise
            yield Case("references", f"the cases that need {title_of(peer)}", "skipped", reason=str(error))
    flights = {name: fly(plan, engine) for name, plan in plans.items()} if found else {}
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(check_against, peer, flights, python) for peer, python in found]
    for run in runs:
        for name, result in zip(flights, run.result(), strict=True):
            yield from _cases(name, result)


def _cases(mission: str, result: CrossCheck) -> Iterator[Case]:
    details = {"peer": result.peer, "version": result.version, "mission": mission}
    shifts = {f"{shift.model}_km": shift.position for shift in result.shifts}
    name = f"{mission}: farthest from {title_of(result.peer)}"
    yield measured("references", name, result.max_position, AGREE_WITHIN, "km", **details, **shifts)
    for check in result.checks:
        name = f"{mission}: {check.subject}"
        yield measured("references", name, check.error, check.tolerance, check.unit, **details)
