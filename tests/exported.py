"""Flights that are awkward to export, each flown once for all the tests that read their files."""

from functools import cache

import erfa
import numpy as np

import burnproof as bp
from burnproof.api.verify import record_of
from burnproof.formats.orbit_data.time_systems import later, offline

# Every example but the one with a spiral, which no OPM holds, and those whose burns are finite.
IMPULSIVE = [
    "catalogued-target",
    "chase",
    "ground-to-geo",
    "reversed-phasing",
    "servicer",
    "slot-move",
    "super-synchronous",
    "to-the-station",
    "two-rendezvous",
]
LEO = {"altitude": "300 km", "inclination": "51.6 deg"}
GTO = {"perigee_altitude": "250 km", "apogee_altitude": "35786 km", "inclination": "27 deg"}
CRAFT = {"mass": "3000 kg", "isp": "320 s", "thrust": "4 kN"}
PUSH = ["100 m/s", "20 m/s", "-10 m/s"]


def waits(count, duration, **tables):
    return bp.Mission(steps=[{"do": "wait", "duration": duration}] * count, **tables)


def state(position, velocity):
    return {"position": [f"{x} km" for x in position], "velocity": [f"{x} km/s" for x in velocity]}


ODD = {
    "short waits": lambda: waits(100, "15 s", start=LEO, targets={"a": GTO}),
    "Sat  [block 2]": lambda: waits(1, "1 h", name="Sat  [block 2]", start={"altitude": "geo"}),
    "long name": lambda: bp.Mission("é" * 99, start=LEO).burn(PUSH, "VNB", label="é" * 99 + "[1]"),
    "retrograde": lambda: waits(1, "1 h", start={"altitude": "500 km", "inclination": "180 deg"}),
    "hyperbola": lambda: waits(1, "60 d", start=state([7000, -9000, 100], [1, 9, 3])),
    "transfer orbit": lambda: waits(3, "7 h", start=GTO),
    "textbook": lambda: waits(1, "1 d", start=LEO, body={"mu": "398600 km3/s2", "radius": "6378 km"}),
    "leap second": lambda: waits(2, "1234.5678912 s", start=LEO, epoch="2016-12-31T23:40:00Z"),
    "no time": lambda: waits(1, "0 s", start=LEO),
    "slivers": lambda: (
        waits(1, "0.002 s", start=LEO)
        .burn(PUSH, "VNB")
        .wait(duration="1 h")
        .burn(["1e-9 m/s", "0 m/s", "0 m/s"], "VNB")
        .wait(duration="0.004 s")
        .burn(PUSH, "RTN")
        .wait(duration="1 h")
        .burn(PUSH, "VNB")
        .wait(duration="0.003 s")
    ),
    "finite": lambda: waits(
        1, "30 min", start={"altitude": "300 km"}, spacecraft=CRAFT, finite=True
    ).transfer(altitude="2000 km"),
    "finite with no mass": lambda: (
        waits(1, "0.1 s", start=LEO, finite=True)
        .burn(PUSH, "VNB", duration="700 s")
        .burn(PUSH, "RTN", duration="700 s")
        .wait(duration="1 d")
    ),
    "burn by its length": lambda: bp.Mission(
        start=LEO,
        spacecraft=CRAFT,
        finite=True,
        steps=[
            {"do": "burn", "frame": "VNB", "dv": PUSH},
            {"do": "burn", "frame": "VNB", "direction": [1, 0, 0], "duration": "100 s"},
        ],
    ),
}
NAMES = [*IMPULSIVE, *ODD]


@cache
def flown(name):
    """In two-body flight."""
    return bp.verify(ODD[name]() if name in ODD else name, forces="none")


def flight_of(name):
    return record_of(flown(name)).flight


def probes(name):
    """Times all through the flight, in the middle of each leg, and close to its ends."""
    flight = flight_of(name)
    edges = np.array([0.0, *(leg.time for leg in flight.legs)])
    times = np.concatenate(
        [np.linspace(0, flight.duration, 97), edges + 5, edges - 5, (edges[1:] + edges[:-1]) / 2]
    )
    return times[(times > 1e-6) & (times < flight.duration - 1e-6)]


def in_frame(frame, name, vectors):
    """Rows of three in the working frame, turned by ERFA to GCRF or EME2000."""
    with offline():
        date = later(flown(name).mission.epoch, 0.0).tt
    celestial = np.asarray(vectors) @ erfa.pnm06a(date.jd1, date.jd2)
    return celestial if frame == "GCRF" else celestial @ erfa.bp06(erfa.DJ00, 0.0)[0].T
