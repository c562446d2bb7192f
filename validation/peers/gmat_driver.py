"""Runs in GMAT's own Python, which need not have burnproof: JSON in, JSON out.

A job is a script to run, with the files beside it, or asks for GMAT's own Moon or air.
"""

import contextlib
import json
import math
import re
import struct
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

Record = dict[str, Any]

J2000 = 21545.0  # as GMAT counts days
JULIAN_J2000 = 2451545.0
TT_LESS_A1 = 32.1496183 / 86400
# JPL's binary format: the bytes at which the header has its dates and each body's layout, and the words in a record.
DE_DATES, DE_EARTH_AND_MOON, DE_MOON, DE_SUN, DE_RECORD = 2652, 2720, 2804, 2816, 1018
# Like burnproof, GMAT then takes UT1 as UTC and has no polar motion. It holds a last row for ever.
NO_EOP = "(0h UTC)\n1957 1 1 35839 0 0 0 0\n1957 1 2 35840 0 0 0 0\n"


class ScriptError(Exception):
    """GMAT would not load or finish a script."""


def fly(gmat: Any, job: Record) -> list[list[float]]:
    """The wanted rows of the script's report, without their times."""
    paths = gmat.FileManager.Instance()
    log = Path(paths.GetAbsPathname("LOG_FILE"))
    report = Path(paths.GetAbsPathname("OUTPUT_PATH"), job["report"])
    logged = log.stat().st_size
    report.unlink(missing_ok=True)
    for name, text in {**job["files"], "none.eop": NO_EOP}.items():
        Path(name).write_text(text, "ascii")
    finished = gmat.LoadScript(str(Path(job["script"]).resolve()))
    if finished:
        gmat.GetObject("Earth").SetField("EopFileName", str(Path("none.eop").resolve()))
        if job["moon"] or job["sun_turn"]:
            _change_ephemeris(gmat, job)
        finished = gmat.RunScript()
    if not finished:
        said = log.read_bytes()[logged:].decode(errors="replace")
        causes = re.findall(r"(?i)exception(?: thrown)?: *(.+)", said)
        raise ScriptError(causes[0] if causes else "the script did not finish")
    lines = report.read_text().splitlines()
    return [[float(word) for word in lines[row].split()[1:]] for row in job["rows"]]


def _change_ephemeris(gmat: Any, job: Record) -> None:
    """Give GMAT a changed copy of its JPL ephemeris."""
    data = bytearray(Path(gmat.FileManager.Instance().GetAbsPathname("DE405_FILE")).read_bytes())
    for day, series in job["moon"]:
        _write_series(data, _pieces(data, DE_MOON, day, day)[0], series)
    if turn := job["sun_turn"]:
        for body in (DE_EARTH_AND_MOON, DE_SUN):
            terms = struct.unpack_from("<3i", data, body)[1]
            for place in _pieces(data, body, *job["days"]):
                x, y, z = (struct.unpack_from(f"<{terms}d", data, place + 8 * terms * n) for n in range(3))
                columns = list(zip(x, y, z, strict=True))
                turned = [[a * x + b * y + c * z for x, y, z in columns] for a, b, c in turn]
                _write_series(data, place, turned)
    Path("ours.405").write_bytes(data)
    gmat.GetSolarSystem().SetField("DEFilename", str(Path("ours.405").resolve()))


def _pieces(data: bytearray, body: int, first: float, last: float) -> list[int]:
    """The bytes at which a body's Chebyshev series start, from one day since J2000 to another."""
    first_day, _, record_days = struct.unpack_from("<3d", data, DE_DATES)
    pointer, terms, pieces = struct.unpack_from("<3i", data, body)
    days = (JULIAN_J2000 + day - first_day for day in (first, last))
    start, end = (math.floor(day / record_days * pieces) for day in days)
    # Two records of header come first.
    return [
        8 * ((2 + index // pieces) * DE_RECORD + pointer - 1 + index % pieces * 3 * terms)
        for index in range(start, end + 1)
    ]


def _write_series(data: bytearray, place: int, series: list[list[float]]) -> None:
    words = [term for axis in series for term in axis]
    struct.pack_into(f"<{len(words)}d", data, place, *words)


def moon(gmat: Any, job: Record) -> list[list[float]]:
    """DE405's Moon, on celestial axes, at each day since J2000."""
    gmat.Initialize()
    luna = gmat.GetSolarSystem().GetBody("Luna")
    states = [luna.GetMJ2000State(gmat.A1Mjd(J2000 + day - TT_LESS_A1)) for day in job["days"]]
    return [[state[axis] for axis in range(3)] for state in states]


def densities(gmat: Any, job: Record) -> list[float]:
    """MSISE-90 in kg/m³, at each day since J2000 and position about a sphere.

    The API gives no density, so it is read from the drag on a probe that is too fast to feel the air turn.
    """
    earth = gmat.GetObject("Earth")
    earth.SetField("EquatorialRadius", job["radius"])
    earth.SetField("Flattening", 0.0)
    probe, speed = gmat.Construct("Spacecraft", "Probe"), 1e4
    for name, value in {"DateFormat": "TTModJulian", "DryMass": 1.0, "DragArea": 1.0, "Cd": 2.0}.items():
        probe.SetField(name, value)
    drag = _drag_on(gmat, probe, job)
    found = []
    for day, *position in job["places"]:
        probe.SetField("Epoch", str(J2000 + day))
        for name, value in zip(("X", "Y", "Z", "VX", "VY", "VZ"), [*position, 0.0, 0.0, speed], strict=True):
            probe.SetField(name, value)
        rates = drag.GetDerivativesForSpacecraft(probe)
        found.append(math.hypot(rates[3], rates[4], rates[5]) / speed**2 / 1000)
    return found


def _drag_on(gmat: Any, probe: Any, job: Record) -> Any:
    forces = gmat.Construct("ForceModel", "Forces")
    gravity = gmat.Construct("GravityField")  # GMAT has no drag without one
    gravity.SetField("PotentialFile", "JGM2.cof")
    forces.AddForce(gravity)
    drag, air = gmat.Construct("DragForce"), gmat.Msise90Atmosphere("Air")
    drag.SetField("AtmosphereModel", "MSISE90")
    drag.SetReference(air)
    air.thisown = False  # the force frees it
    weather = {"F107": job["solar_flux"], "F107A": job["solar_flux"], "MagneticIndex": job["kp"]}
    for name, value in weather.items():
        drag.SetField(name, value)
    forces.AddForce(drag)
    states = gmat.PropagationStateManager()
    states.thisown = False  # the force model points to it for as long as the session lasts
    states.SetObject(probe)
    states.BuildState()
    forces.SetPropStateManager(states)
    forces.SetState(states.GetState())
    gmat.Initialize()
    forces.BuildModelFromMap()
    forces.UpdateInitialData()
    return drag


def answer(jobs: list[Record]) -> Record:
    if not find_spec("gmatpy"):
        return {"missing": "gmatpy"}
    import gmatpy

    with gmatpy.native_session() as gmat:
        version = gmat.GmatGlobal.Instance().GetGmatVersion()
    results = []
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for job in jobs:
            try:
                with gmatpy.native_session() as gmat:
                    results.append({"fly": fly, "moon": moon, "densities": densities}[job["do"]](gmat, job))
            except ScriptError as error:
                return {"refused": str(error)}
    return {"peer": "gmat", "version": version, "results": results}


if __name__ == "__main__":
    print(json.dumps(answer(json.load(sys.stdin)["jobs"])))
