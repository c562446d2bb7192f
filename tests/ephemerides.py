"""Ephemerides for the tests, written without burnproof."""

from datetime import datetime, timedelta

import numpy as np

MU = 398600.4418
EPOCH = datetime(2026, 1, 1)


def circle(times, radius, tilt=0.48):
    rate = np.sqrt(MU / radius**3)
    cos, sin = np.cos(rate * np.asarray(times))[:, None], np.sin(rate * np.asarray(times))[:, None]
    node, summit = np.array([1, 0, 0]), np.array([0, np.cos(tilt), np.sin(tilt)])
    return radius * np.hstack([cos * node + sin * summit, rate * (cos * summit - sin * node)])


def stamp(time):
    return (EPOCH + timedelta(seconds=float(time))).isoformat(timespec="microseconds")


def oem_segment(times, states, name="SAT", frame="EME2000", more=()):
    about = [f"OBJECT_NAME = {name}", "OBJECT_ID = 2020-001A", "CENTER_NAME = EARTH", f"REF_FRAME = {frame}"]
    about += [
        "TIME_SYSTEM = UTC",
        f"START_TIME = {stamp(times[0])}",
        *more,
        f"STOP_TIME = {stamp(times[-1])}",
    ]
    rows = [
        " ".join([stamp(time), *(f"{x:.12f}" for x in state)])
        for time, state in zip(times, states, strict=True)
    ]
    return "\n".join(["META_START", *about, "META_STOP", *rows, ""])


def oem_text(*segments):
    return "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2026-01-01T00:00:00\nORIGINATOR = TEST\n" + "".join(
        segments
    )


def circle_oem(folder, radius):
    """Ten days of a two-body circle."""
    path, times = folder / f"circle-{radius}.oem", np.arange(0, 864001, 400.0)
    if not path.exists():
        path.write_text(oem_text(oem_segment(times, circle(times, radius))))
    return path


def gregorian(time):
    return f"{EPOCH + timedelta(seconds=float(time)):%d %b %Y %H:%M:%S.%f}"


def stk_text(times, states, form="EphemerisTimePosVel", boundaries=(), spell=repr, **keywords):
    """`states` are in the file's own unit. A keyword of None is left out."""
    keywords = {
        "NumberOfEphemerisPoints": len(times),
        "ScenarioEpoch": gregorian(0),
        "InterpolationSamplesM1": 5,
        "CentralBody": "Earth",
        "CoordinateSystem": "J2000",
        "DistanceUnit": "Kilometers",
    } | keywords
    lines = ["stk.v.12.0", "# WrittenBy a test", "BEGIN Ephemeris"]
    lines += [f"    {key}\t\t {value}" for key, value in keywords.items() if value is not None]
    if boundaries:
        lines += ["BEGIN SegmentBoundaryTimes", *map(spell, boundaries), "END SegmentBoundaryTimes"]
    rows = [
        " ".join([spell(float(time)), *(f"{x:.15e}" for x in state)])
        for time, state in zip(times, states, strict=True)
    ]
    return "\n".join([*lines, form, "", *rows, "", "END Ephemeris", ""])


def sp3_text(times, satellites, edition="d", system="GPS", frame="IGS20", flags=None):
    """`satellites` has each one's rows, with velocities or without. `flags` has columns 79 and 80, by epoch's index."""

    def epoch(time):
        at = EPOCH + timedelta(seconds=float(time))
        return f"{at.year} {at.month:2} {at.day:2} {at.hour:2} {at.minute:2} {at.second:11.8f}"

    def record(letter, name, vector):
        return f"{letter}{name}" + "".join(f"{x:14.6f}" for x in [*vector, 999999.999999])

    moves = all(len(rows[0]) == 6 for rows in satellites.values())
    names = [*satellites, *["  0"] * (85 - len(satellites))]
    lines = [
        f"#{edition}{'PV'[moves]}{epoch(times[0])} {len(times):7} ORBIT {frame:5} FIT TEST",
        f"## 2399 {345600 + times[0]:15.8f} {times[1] - times[0]:14.8f} 61041 {times[0] / 86400:15.13f}",
        *(
            f"+  {len(satellites) if n == 0 else '':3}   " + "".join(names[n : n + 17])
            for n in range(0, 85, 17)
        ),
        *["++       " + "  0" * 17] * 5,
        f"%c M  cc {system} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        *["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2,
        *["%i    0    0    0    0      0      0      0      0         0"] * 2,
        *["/* written for a test"] * 4,
    ]
    for index, time in enumerate(times):
        lines.append(f"*  {epoch(time)}")
        for name, rows in satellites.items():
            lines.append(
                (record("P", name, rows[index][:3]).ljust(78) + (flags or {}).get(index, "")).rstrip()
            )
            lines += [record("V", name, rows[index][3:] * 1e4)] if moves else []
    return "\n".join([*lines, "EOF", ""])


def starlink_text(times, states):
    first, last = (
        f"{EPOCH + timedelta(seconds=float(time)):%Y-%m-%d %H:%M:%S} UTC" for time in times[[0, -1]]
    )
    lines = [f"created:{first}", f"ephemeris_start:{first} ephemeris_stop:{last} step_size:60"]
    lines += ["ephemeris_source:blend", "UVW"]
    for time, state in zip(times, states, strict=True):
        at = f"{EPOCH + timedelta(seconds=float(time)):%Y%j%H%M%S}.000"
        lines += [" ".join([at, *(f"{x:.10f}" for x in state)]), *[" ".join(["4.6000000000e-07"] * 7)] * 3]
    return "\n".join([*lines, ""])
