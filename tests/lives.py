"""Short lives on station, each flown once for all the tests of figures, pages and exports."""

from functools import cache

import burnproof as bp

FORCES = ["j2", "tesseral", "sun", "moon", "srp"]


def on_station(**spacecraft):
    return bp.Mission(
        "On station",
        epoch="2027-01-01T00:00:00Z",
        forces=FORCES,
        finite="thrust" in spacecraft,
        spacecraft={"mass": "3400 kg", "dry_mass": "2400 kg", "isp": "290 s", "area": "45 m2"} | spacecraft,
        margins={"dv": "5 %", "residuals": "2 %"},
        start={"altitude": "geo", "longitude": "19.2 deg"},
    )


@cache
def two_keeps():
    """Long enough for the Earth of date to have moved, and the second lets the orbit tilt."""
    mission = on_station().keep(duration="70 d").keep(duration="120 d", box="0.1 deg", north_south=False)
    return bp.verify(mission.dispose())


@cache
def run_dry():
    return bp.verify(on_station(dry_mass="3395 kg", thrust="20 N").keep(duration="70 d"))


@cache
def re_entry():
    return bp.verify(
        bp.Mission(
            "Down",
            forces=["j2", "drag"],
            spacecraft={"mass": "500 kg", "area": "4 m2"},
            start={"altitude": "600 km"},
        )
        .dispose(perigee_altitude="0 km")
        .wait(duration="1 d")
    )
