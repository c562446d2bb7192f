"""The missions that the mutants fly, as a mission file's tables in plain km, degrees, seconds, kg and newtons.

They are short flights that between them use every step and every goal. Where a mission has a limit on a burn, an
altitude or an approach, the limit shapes the plan, so that a planner which forgets it breaks it.
"""

from typing import Any

Tables = dict[str, Any]

_UNITS = {
    "km": "altitude radius perigee_altitude apogee_altitude semi_major_axis via_altitude min_altitude behind "
    "keep_out distance_to within",
    "deg": "inclination raan argument_of_perigee true_anomaly lead latitude longitude by plane_change azimuth "
    "elevation box",
    "s": "duration isp max_burn deadline loop_period elapsed",
    "kg": "mass dry_mass",
    "m2": "area",
    "N": "thrust",
    "km/s": "dv max_dv total_dv speed_relative_to",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
_HOUR, _DAY = 3600, 86400

_UPPER_STAGE = {"mass": 12_000, "dry_mass": 3000, "isp": 450, "thrust": 100_000}
_COMSAT = {"mass": 3000, "dry_mass": 1400, "isp": 315, "thrust": 450}
_OLD_COMSAT = {"mass": 1600, "dry_mass": 1500, "isp": 290, "thrust": 20, "area": 45}
_FREIGHTER = {"mass": 7000, "dry_mass": 6000, "isp": 300, "thrust": 3000}
_IMAGER = {"mass": 800, "dry_mass": 650, "isp": 220, "thrust": 80}
_ELECTRIC = {"mass": 1200, "dry_mass": 1100, "isp": 1600, "thrust": 0.6}

_CAPE = {"latitude": 28.5, "longitude": -80.6}
_VANDENBERG = {"latitude": 34.7, "longitude": -120.6}
_PARKING = {"altitude": 300, "inclination": 28.5, "raan": 40, "true_anomaly": 25}
_GTO = {"perigee_altitude": 250, "apogee_altitude": 35_786, "inclination": 6, "raan": 70}
_GTO |= {"argument_of_perigee": 180, "true_anomaly": 30}
_MOLNIYA = {"perigee_altitude": 600, "apogee_altitude": 39_750, "inclination": 63.4, "raan": 110}
_MOLNIYA |= {"argument_of_perigee": 270, "true_anomaly": 20}
_STATION = {"altitude": 420, "inclination": 51.6, "raan": 130, "true_anomaly": 60}
_CHASER = {"altitude": 350, "inclination": 51.6, "raan": 130, "true_anomaly": 50}
_POLAR = {"altitude": 700, "inclination": 98.2, "raan": 200, "true_anomaly": 10}
_SLOT = {"altitude": "geo", "longitude": 19.2}
_CLIENT = {"client": {"altitude": "geo", "longitude": 23}}
_TO_GEO = {"altitude": "geo", "inclination": 0}

_J2: Tables = {"forces": ["j2"], "correct": True}
_LUNISOLAR: Tables = {"forces": ["j2", "sun", "moon"], "correct": True}
_FINITE: Tables = {"finite": True, "correct": True}


def with_units(value: Any, key: str = "") -> Any:
    """Return the tables as `burnproof.Mission` takes them, with a unit on every quantity."""
    if isinstance(value, dict):
        claimed = next(iter(value), "") if key == "expect" else "within"  # `within` has its claim's unit
        return {name: with_units(item, claimed if name == "within" else name) for name, item in value.items()}
    if isinstance(value, list):
        return [with_units(item, key) for item in value]
    return f"{value!r} {_UNIT_OF[key]}" if key in _UNIT_OF and not isinstance(value, str) else value


def _step(do: str, **keys: Any) -> Tables:
    return {"do": do, **{key.rstrip("_"): value for key, value in keys.items()}}


def _mission(start: Tables, *steps: Tables, **tables: Any) -> Tables:
    return {"epoch": "2027-03-15T06:00:00Z", "start": start, "steps": list(steps), **tables}


_WAITS_AND_BURNS = {
    "waits": _mission(
        _MOLNIYA,
        _step("wait", duration=5000),
        _step("wait", until="periapsis"),
        _step("wait", revolutions=0.4),
        _step("wait", until="descending_node"),
        _step("wait", until="ascending_node"),
        _step("wait", until="apoapsis"),
        _step("wait", until="node"),
    ),
    "waits-j2": _mission(
        _POLAR,
        _step("wait", until="ascending_node"),
        _step("wait", revolutions=1.5),
        _step("wait", duration=900),
        forces=["j2"],
    ),
    "own-burns": _mission(
        _PARKING,
        _step("wait", duration=600),
        _step(
            "burn",
            dv=[0.1, 0.02, 0.01],
            frame="VNB",
            expect=[
                {"apogee_altitude": 660, "within": 10},
                {"perigee_altitude": 300, "within": 1},
                {"semi_major_axis": 6858, "within": 5},
                {"eccentricity": 0.026, "within": 0.001},
                {"inclination": 28.56, "within": 0.05},
                {"raan": 40.3, "within": 0.1},
                {"argument_of_perigee": 62, "within": 3},
                {"elapsed": 600, "within": 1},
                {"latitude": 25.6, "within": 0.5},
            ],
        ),
        _step("wait", until="apoapsis", expect=[{"altitude": 660, "within": 10}]),
        _step("burn", dv=[0, 0.09, 0], frame="RTN", isp=220),
        _step("burn", dv=[0.001, 0, -0.002], frame="inertial", expect=[{"total_dv": 0.195, "within": 0.002}]),
        spacecraft=_FREIGHTER,
    ),
    "own-firings": _mission(
        _PARKING,
        _step("wait", duration=900),
        _step("burn", direction="prograde", duration=120, centred=True),
        _step("wait", duration=2400),
        _step("burn", dv=[0.02, 0.005, 0], frame="VNB", thrust=800, isp=280),
        _step("wait", duration=600),
        _step("burn", dv=[0.01, 0, 0], frame="VNB", duration=60),
        spacecraft=_FREIGHTER,
        finite=True,
        forces=["j2"],
    ),
    "burn-corrected-for-a-claim": _mission(
        _PARKING,
        _step("burn", dv=[0.1, 0, 0], frame="VNB"),
        _step("wait", until="apoapsis", expect=[{"radius": 7036, "within": 0.2}]),
        **_J2,
    ),
}

_LAUNCHES = {
    "launch-east": _mission(_CAPE, _step("launch", altitude=250), _step("wait", revolutions=0.5)),
    "launch-inclination": _mission(
        _CAPE, _step("wait", duration=_HOUR), _step("launch", altitude=400, inclination=51.6, elevation=10)
    ),
    "launch-azimuth": _mission(_VANDENBERG, _step("launch", radius=6978, azimuth=190, elevation=5)),
    "launch-raan": _mission(_CAPE, _step("launch", altitude=350, inclination=45, raan=250)),
    "launch-azimuth-raan": _mission(_CAPE, _step("launch", altitude=350, azimuth=50, raan=60)),
    "launch-ltan-j2": _mission(
        _VANDENBERG, _step("launch", altitude=600, inclination="sso", ltan="10:30", elevation=5), **_J2
    ),
    "launch-target": _mission(
        _CAPE,
        _step("launch", altitude=300, target="station"),
        _step("rendezvous", target="station"),
        targets={"station": _STATION | {"raan": 200}},
    ),
    "launch-target-j2": _mission(
        _CAPE,
        _step("launch", altitude=300, target="station", elevation=5),
        targets={"station": _STATION | {"raan": 200}},
        **_J2,
    ),
    "launch-and-chase-j2": _mission(
        _CAPE,
        _step("launch", altitude=300, target="station", elevation=5),
        _step("rendezvous", target="station"),
        targets={"station": _STATION | {"raan": 170, "true_anomaly": 0}},
        **_J2,
    ),
}

_TRANSFERS = {
    "to-geo": _mission(
        _PARKING,
        _step("transfer", **_TO_GEO, node="ascending"),
        spacecraft=_UPPER_STAGE,
        margins={"dv": "5 %", "residuals": "2 %"},
        limits={"max_dv": 4.24, "deadline": 7 * _HOUR},
    ),
    "plane-change-placed": _mission(
        _PARKING,
        _step("transfer", altitude=2000, inclination=25, plane_change="with_departure"),
        _step("transfer", altitude=8000, inclination=20, plane_change="before", node="descending"),
        _step("transfer", radius=20_000, inclination=15, plane_change=1.5),
        _step("transfer", altitude=20_200, inclination=10, plane_change="with_arrival"),
        _step("transfer", **_TO_GEO, plane_change="after"),
    ),
    "bi-elliptic": _mission(_PARKING, _step("transfer", **_TO_GEO, via_altitude=70_000)),
    "plane-alone": _mission(
        _POLAR,
        _step("transfer", inclination=97),
        _step("transfer", raan=203),
        _step("transfer", altitude=500),
    ),
    "ellipses": _mission(
        _MOLNIYA,
        _step("transfer", perigee_altitude=1000),
        _step("transfer", argument_of_perigee=280),
        _step("transfer", apogee_altitude=38_000, inclination=62),
    ),
    "circle-to-ellipse": _mission(
        _PARKING,
        _step("transfer", perigee_altitude=500, apogee_altitude=20_000, argument_of_perigee=100, raan=45),
        _step("transfer", altitude=12_000, from_="apoapsis"),
    ),
    "sun-synchronous": _mission(_POLAR, _step("transfer", altitude=780, inclination="sso", ltan="01:45")),
    "to-a-slot": _mission(_GTO, _step("transfer", **_TO_GEO, longitude=-30)),
    "to-a-slot-by-a-loop": _mission(
        _PARKING, _step("transfer", **_TO_GEO, longitude=60, phasing="arrival", revolutions=2)
    ),
    "counted-passes": _mission(
        _GTO, _step("transfer", **_TO_GEO, burns=4, longitude=100), spacecraft=_COMSAT
    ),
    "limited-passes": _mission(
        _GTO,
        _step("transfer", **_TO_GEO, thrust=500, isp=322),
        spacecraft=_COMSAT,
        limits={"max_burn": 3000},
    ),
    "to-geo-j2": _mission(_PARKING, _step("transfer", **_TO_GEO), **_J2),
    "to-geo-finite": _mission(
        _PARKING,
        _step("transfer", **_TO_GEO, plane_change="with_arrival"),
        spacecraft=_UPPER_STAGE,
        **_FINITE,
    ),
    "raise-j2": _mission(_POLAR, _step("transfer", altitude=800), **_J2),
    "ellipse-j2": _mission(_MOLNIYA, _step("transfer", perigee_altitude=1200, inclination=63), **_J2),
    "bi-elliptic-j2": _mission(_PARKING, _step("transfer", **_TO_GEO, via_altitude=60_000), **_J2),
    "apogee-engine": _mission(
        _GTO,
        _step("transfer", **_TO_GEO, longitude=100, thrust=490, isp=320),
        spacecraft=_COMSAT,
        limits={"max_burn": 4500, "deadline": 6 * _DAY},
        finite=True,
        **_J2,
    ),
}

_MEETINGS = {
    "phasing": _mission(
        _SLOT,
        _step("rendezvous", target="client", revolutions=2, direction="ahead"),
        _step("stay", revolutions=0.5, expect=[{"speed_relative_to": "client", "within": 1e-5}]),
        _step("rendezvous", target="other"),
        _step("stay", duration=3 * _HOUR, expect=[{"distance_to": "other", "within": 0.01}]),
        targets=_CLIENT | {"other": {"altitude": "geo", "lead": -8}},
    ),
    "phasing-above-a-floor": _mission(
        _STATION,
        _step("rendezvous", target="station"),
        targets={"station": _STATION | {"true_anomaly": 70}},
        limits={"min_altitude": 330},
    ),
    "phasing-the-long-way": _mission(
        _SLOT, _step("rendezvous", target="client", direction="behind", revolutions=3), targets=_CLIENT
    ),
    "transfer-and-meet": _mission(
        _PARKING,
        _step("rendezvous", target="client", plane_change="with_arrival", node="descending", revolutions=2),
        targets=_CLIENT,
    ),
    "split-departure": _mission(
        _PARKING,
        _step("rendezvous", target="client", phasing="departure", revolutions=3, loop_period=6 * _HOUR),
        targets=_CLIENT,
    ),
    "meet-by-passes": _mission(
        _GTO, _step("rendezvous", target="client", burns=5), targets=_CLIENT, spacecraft=_COMSAT
    ),
    "set-time": _mission(
        _CHASER,
        _step("rendezvous", target="station", duration=3 * _HOUR, burns=2, behind=2),
        _step("stay", duration=_HOUR),
        targets={"station": _STATION},
    ),
    "inspection": _mission(
        _SLOT,
        _step("rendezvous", target="client", behind=1, duration=20 * _HOUR),
        _step("rendezvous", target="client", behind=-0.3),
        _step("stay", duration=2 * _HOUR, within=0.01),
        targets={"client": {"altitude": "geo", "lead": 0.05}},
        limits={"keep_out": 0.25},
    ),
    "chase-j2": _mission(
        _CHASER,
        _step("rendezvous", target="station", behind=5),
        _step("stay", duration=_HOUR),
        targets={"station": _STATION | {"true_anomaly": 54}},
        spacecraft=_FREIGHTER,
        limits={"keep_out": 1},
        **_J2,
    ),
    "set-time-finite": _mission(
        _CHASER,
        _step("rendezvous", target="station", duration=2 * _HOUR, burns=2),
        targets={"station": _STATION | {"true_anomaly": 55}},
        spacecraft=_FREIGHTER,
        **_FINITE,
    ),
    "servicer-lunisolar": _mission(
        _SLOT,
        _step("rendezvous", target="client", revolutions=1),
        _step("stay", duration=6 * _HOUR),
        targets=_CLIENT,
        **_LUNISOLAR,
    ),
}

_LIVES = {
    "relocations": _mission(
        _SLOT,
        _step("relocate", by=5),
        _step("relocate", by=-12, revolutions=2),
        _step("relocate", longitude=30, direction="ahead", expect=[{"longitude": 30, "within": 0.01}]),
    ),
    "relocate-j2": _mission(_SLOT, _step("relocate", by=-4, revolutions=2), **_J2),
    "relocate-finite": _mission(
        _SLOT, _step("relocate", longitude=22, revolutions=1), spacecraft=_OLD_COMSAT, finite=True, **_J2
    ),
    "drift-lunisolar": _mission(_SLOT, _step("wait", duration=_HOUR), _step("relocate", by=2), **_LUNISOLAR),
    "keep": _mission(
        _SLOT | {"inclination": 0.012, "raan": 90},
        _step("keep", duration=6 * _DAY, box=0.02),
        spacecraft=_OLD_COMSAT,
        forces=["j2", "sun", "moon"],
    ),
    "keep-inclined": _mission(
        {"radius": 42_167, "longitude": 19.2, "inclination": 0.5},
        _step("keep", duration=4 * _DAY, longitude=19.21, north_south=False, isp=220),
        _step("keep", duration=2 * _DAY, box=0.03, north_south=False),
        spacecraft=_OLD_COMSAT,
        forces=["j2"],
    ),
    "graveyard": _mission(_SLOT, _step("dispose"), spacecraft=_OLD_COMSAT),
    "graveyard-finite": _mission(
        _SLOT,
        _step("dispose", perigee_altitude=36_150),
        spacecraft=_OLD_COMSAT,
        limits={"max_burn": 400},
        forces=["j2"],
        finite=True,
    ),
    "re-entry": _mission(_POLAR, _step("dispose"), spacecraft=_IMAGER),
    "re-entry-finite": _mission(
        _POLAR, _step("dispose", perigee_altitude=400), spacecraft=_IMAGER, forces=["j2"], finite=True
    ),
    "spiral": _mission(
        {"altitude": 20_000, "inclination": 55, "raan": 20},
        _step("spiral", altitude=22_000, inclination=54, eclipses=False),
        spacecraft=_ELECTRIC,
    ),
    "spiral-to-geo": _mission(
        {"perigee_altitude": 27_000, "apogee_altitude": 33_000, "inclination": 2},
        _step("spiral", **_TO_GEO, thrust=0.8, isp=1800),
        spacecraft=_ELECTRIC,
        forces=["j2"],
    ),
}

MISSIONS: dict[str, Tables] = _WAITS_AND_BURNS | _LAUNCHES | _TRANSFERS | _MEETINGS | _LIVES
