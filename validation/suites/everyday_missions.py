"""Seeded missions of the kinds that are really flown, as a mission file's tables in plain km, degrees and seconds."""

from collections.abc import Sequence
from random import Random
from typing import Any

Tables = dict[str, Any]

_UNITS = {
    "km": "altitude perigee_altitude apogee_altitude via_altitude min_altitude radius within",
    "deg": "inclination raan argument_of_perigee true_anomaly lead latitude longitude by plane_change",
    "s": "duration isp max_burn deadline",
    "kg": "mass",
    "N": "thrust",
    "km/s": "dv",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
_MODELS = [(["j2"], False)] * 3 + [(["j2", "sun", "moon"], False), ([], True), (["j2"], True)]
# Mass, Isp and thrust, after these classes of vehicle.
_UPPER_STAGE = {"mass": 12_000.0, "isp": 450.0, "thrust": 100_000.0}
_KICK_STAGE = {"mass": 4000.0, "isp": 320.0, "thrust": 6000.0}
_COMSAT = {"mass": 3000.0, "isp": 315.0, "thrust": 450.0}
_FREIGHTER = {"mass": 7000.0, "isp": 300.0, "thrust": 3000.0}


def with_units(value: Any, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: with_units(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [with_units(item, key) for item in value]
    return f"{value!r} {_UNIT_OF[key]}" if key in _UNIT_OF and not isinstance(value, str) else value


def everyday_mission(seed: int) -> Tables:
    dice = Random(seed)
    kind = _KINDS[seed % len(_KINDS)]
    tables, (forces, finite) = kind(dice), dice.choice(_MODELS)
    if "latitude" in tables["start"]:  # an ascent is an impulse
        forces, finite = forces or ["j2"], False
    name = f"{kind.__name__.strip('_').replace('_', ' ')} {seed}"
    epoch = f"2027-{dice.randint(1, 12):02}-15T06:00:00Z"
    return {"name": name, "epoch": epoch, "forces": forces, "finite": finite, **tables}


def real_injection(seed: int) -> Tables:
    """Make the mission of a satellite with an apogee engine, from a launcher's orbit to its slot."""
    dice = Random(seed)
    apogees = [dice.uniform(18_000, 35_000), dice.uniform(35_400, 36_200), dice.uniform(37_000, 90_000)]
    apogee = dice.choice(apogees)
    start = {
        "perigee_altitude": dice.choice([185.0, 250.0, dice.uniform(200, 4000)]),
        "apogee_altitude": apogee,
        "inclination": dice.choice([0.0, 6.0, 27.0, dice.uniform(0, 50), dice.uniform(0, 50)]),
        "raan": dice.uniform(0, 360),
        "argument_of_perigee": dice.choice([0.0, 180.0]) + dice.uniform(-3, 3),
        "true_anomaly": dice.uniform(0, 60),
    }
    return {
        "name": f"injection {seed}",
        "epoch": f"{dice.randint(2026, 2035)}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}T06:00:00Z",
        "forces": ["j2", "sun", "moon"],
        "finite": True,
        "spacecraft": {
            "mass": dice.uniform(1000, 7000),
            "isp": dice.uniform(310, 325),
            "thrust": dice.uniform(400, 650),
        },
        "limits": dice.choice([{}, {"max_burn": 5400.0}, {"max_burn": 3600.0, "deadline": 21 * 86400.0}]),
        "start": start,
        "steps": [{**_GEO, "longitude": dice.uniform(-180, 180)}],
    }


def _low(dice: Random, lowest: float = 250.0, inclinations: Sequence[float] = (28.5, 51.6, 97.6)) -> Tables:
    angles = {"raan": dice.uniform(0, 360), "true_anomaly": dice.uniform(0, 360)}
    return {"altitude": dice.uniform(lowest, 700), "inclination": dice.choice(inclinations), **angles}


def _waits(dice: Random) -> list[Tables]:
    ways: list[Tables] = [
        {"duration": dice.uniform(600, 86400)},
        {"revolutions": dice.randint(1, 6)},
        {"until": "ascending_node"},
    ]
    wait = {"do": "wait", **dice.choice(ways)}
    return [wait] if dice.random() < 0.5 else []


def _perhaps(dice: Random, **choices: Sequence[Any]) -> Tables:
    return {key: dice.choice(values) for key, values in choices.items() if dice.random() < 0.3}


_GEO = {"do": "transfer", "altitude": "geo", "inclination": 0.0}


def _parking_orbit_to_geo(dice: Random) -> Tables:
    route = _perhaps(
        dice,
        longitude=[dice.uniform(-180, 180)],
        plane_change=["with_arrival", "after", 2.0],
        node=["ascending", "descending"],
    )
    start = _low(dice, 200, (5.2, 28.5, 51.6))
    return {"spacecraft": _UPPER_STAGE, "start": start, "steps": [*_waits(dice), _GEO | route]}


def _injection_to_geo(dice: Random) -> Tables:
    start = {
        "perigee_altitude": dice.uniform(200, 600),
        "apogee_altitude": dice.choice([35786.0, 30000.0, dice.uniform(50e3, 90e3)]),
        "inclination": dice.choice([6.0, 19.0, 27.0]),
        "raan": dice.uniform(0, 360),
        "argument_of_perigee": dice.choice([178.0, 180.0]),
    }
    waits = [{"do": "wait", "until": "apoapsis"}] if dice.random() < 0.3 else []
    step = _GEO | _perhaps(dice, longitude=[dice.uniform(-180, 180)])
    return {"spacecraft": _KICK_STAGE, "start": start, "steps": [*waits, step]}


def _launch_to_geo(dice: Random) -> Tables:
    start = {"latitude": dice.choice([5.2, 28.5, 45.9]), "longitude": dice.uniform(-180, 180)}
    return {"start": start, "steps": [{"do": "launch", "altitude": dice.uniform(200, 400)}, _GEO]}


def _slot_move(dice: Random) -> Tables:
    longitude, move = dice.uniform(-170, 170), dice.uniform(-40, 40)
    step: Tables = {"do": "relocate", "revolutions": dice.randint(2, 8)}
    step |= dice.choice([{"by": move}, {"longitude": longitude + move}])
    return {"spacecraft": _COMSAT, "start": {"altitude": "geo", "longitude": longitude}, "steps": [step]}


def _servicing(dice: Random) -> Tables:
    client = {
        "altitude": dice.choice(["geo", 35800.0]),
        "inclination": dice.choice([0.0, 0.05, 3.0]),
        "lead": dice.uniform(-60, 60),
    }
    steps = [
        {"do": "rendezvous", "target": "client", "revolutions": dice.randint(2, 5)},
        {"do": "stay", "duration": 21600.0},
    ]
    start = {"altitude": "geo"}
    return {"spacecraft": _COMSAT, "start": start, "targets": {"client": client}, "steps": steps}


def _delivery_to_a_client(dice: Random) -> Tables:
    keys = _perhaps(dice, phasing=["departure", "arrival"], revolutions=[2, 3])
    targets = {"client": {"altitude": "geo", "lead": dice.uniform(-180, 180)}}
    steps = [*_waits(dice), {"do": "rendezvous", "target": "client", **keys}]
    return {"spacecraft": _UPPER_STAGE, "start": _low(dice, 200, (28.5,)), "targets": targets, "steps": steps}


def _low_orbit_change(dice: Random) -> Tables:
    start = _low(dice)
    step = {"do": "transfer", "altitude": dice.uniform(300, 1200)}
    step |= _perhaps(dice, inclination=[start["inclination"] + dice.uniform(-1, 1)])
    return {"spacecraft": _FREIGHTER, "start": start, "steps": [*_waits(dice), step]}


def _station_visit(dice: Random) -> Tables:
    start = _low(dice, 250, (51.6,)) | {"altitude": dice.uniform(250, 380)}
    station = {"altitude": 420.0, "inclination": 51.6, "raan": start["raan"], "lead": dice.uniform(5, 90)}
    step = {"do": "rendezvous", "target": "station", "revolutions": dice.randint(8, 24)}
    step |= _perhaps(dice, phasing=["departure"])
    steps = [*_waits(dice), step]
    return {"spacecraft": _FREIGHTER, "start": start, "targets": {"station": station}, "steps": steps}


def _navigation_satellite(dice: Random) -> Tables:
    step = {"do": "transfer", "altitude": dice.choice([20180.0, 23222.0]), "inclination": 55.0}
    step |= _perhaps(dice, via_altitude=[60e3, 150e3])
    start = _low(dice, 200, (28.5, 40.0, 55.0))
    return {"spacecraft": _UPPER_STAGE, "start": start, "steps": [*_waits(dice), step]}


def _own_burn(dice: Random) -> Tables:
    """Make a mission with a rough guess at a burn, for the corrector to size."""
    rise = dice.uniform(200, 1200)
    start = _low(dice)
    claim = {"radius": 6378.0 + start["altitude"] + rise, "within": 0.1}
    burn = {"do": "burn", "frame": "VNB", "dv": [rise / 3700 * dice.uniform(0.8, 1.1), 0.0, 0.0]}
    steps = [*_waits(dice), burn, {"do": "wait", "until": "apoapsis", "expect": [claim]}]
    return {"spacecraft": _FREIGHTER, "start": start, "steps": steps}


_KINDS = [
    _parking_orbit_to_geo,
    _injection_to_geo,
    _launch_to_geo,
    _slot_move,
    _servicing,
    _delivery_to_a_client,
    _low_orbit_change,
    _station_visit,
    _navigation_satellite,
    _own_burn,
]
