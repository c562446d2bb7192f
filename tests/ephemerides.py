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
