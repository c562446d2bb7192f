"""Orekit reads the same SP3, STK and OEM files, with its own parsers and the IERS's Earth orientation."""

from datetime import UTC, datetime

import numpy as np
import pytest
from ephemerides import circle, oem_segment, oem_text, sp3_text, starlink_text, stk_text
from orekit_script import run_orekit_script

from burnproof.formats.orbit_data.ephemeris_files import read_ephemeris
from burnproof.formats.orbit_data.tabulated import Wanted
from validation.peers.process import PeerMissingError, first_installed

TIMES = np.arange(9) * 900.0
GPS, LAGEOS = circle(TIMES, 26560, 0.96), circle(TIMES, 12270, 1.92)
STK_FRAMES = ["ICRF", "Inertial", "J2000", "Fixed", "MeanOfDate", "TrueOfDate", "TEMEOfDate"]
# Its kind, its text, and the object.
FILES = {
    **{
        f"sp3 {system}": ("sp3", sp3_text(TIMES, {"G01": LAGEOS, "E14": GPS}, system=system), "E14")
        for system in ["GPS", "GAL", "QZS", "IRN", "BDT", "TAI", "UTC"]
    },
    "sp3 a": ("sp3", sp3_text(TIMES, {"  7": GPS[:, :3]}, "a", "ccc", "ITR97"), None),
    "sp3 b": ("sp3", sp3_text(TIMES, {"R03": GPS[:, :3]}, "b", "ccc"), None),
    "sp3 c": ("sp3", sp3_text(TIMES, {"L51": LAGEOS}, "c", "UTC", "SLR14"), None),
    "sp3 inertial": ("sp3", sp3_text(TIMES, {"L51": LAGEOS}, frame="GCRF"), None),
    **{f"stk {frame}": ("stk", stk_text(TIMES, GPS, CoordinateSystem=frame), None) for frame in STK_FRAMES},
    "stk metres": ("stk", stk_text(TIMES, GPS * 1000, DistanceUnit=None), None),
    "stk positions": ("stk", stk_text(TIMES, GPS[:, :3], "EphemerisTimePos"), None),
    "stk accelerations": ("stk", stk_text(TIMES, np.hstack([GPS, 0 * GPS[:, :3]]), "EphemerisTimePosVelAcc"), None),
    "stk impulse": ("stk", stk_text(TIMES[[0, 1, 2, 2, 3, 4]], GPS[:6], boundaries=[0.0, 1800.0]), None),
    "oem": ("oem", oem_text(oem_segment(TIMES, LAGEOS)), None),
}  # fmt: skip


@pytest.fixture(scope="module")
def readings(tmp_path_factory):
    try:
        first_installed([("orekit", None)])
    except PeerMissingError as error:
        pytest.skip(str(error))
    folder, jobs = tmp_path_factory.mktemp("ephemerides"), {}
    for key, (kind, text, name) in FILES.items():
        # A date that both tables of Earth orientation have measured. Its day of the week is that of 2026's too.
        (folder / key).write_text(
            text.replace("2026  1", "2015  1").replace("Jan 2026", "Jan 2015").replace("2026-01", "2015-01")
        )
        jobs[key] = {"path": str(folder / key), "kind": kind, "name": name, "epoch": "2015-01-01T00:00:00"}
    read = run_orekit_script("orekit_ephemerides.py", jobs)
    return folder, {key: np.array(rows) for key, rows in read.items()}


def listed(path, name=None):
    return read_ephemeris(path, Wanted(name)).as_ephemeris("", datetime(2015, 1, 1, tzinfo=UTC)).listed()


# One test for all the files, or each parallel worker would start a JVM.
def test_each_reader_agrees_with_orekits(readings):
    folder, theirs = readings
    for key, (_, _, name) in FILES.items():
        times, states = listed(folder / key, name)
        # Orekit's TEME has the pole of the 1980 nutation, which is 0.02″ from the present one's: 2.7 m at this height.
        slack = 10 if "TEME" in key else 1
        assert times == pytest.approx(theirs[key][:, 0], abs=1e-6), key
        assert states[:, :3] == pytest.approx(theirs[key][:, 1:4], abs=3e-4 * slack), key
        assert states[:, 3:] == pytest.approx(theirs[key][:, 4 : states.shape[1] + 1], abs=1e-7 * slack), key

    # Orekit has no reader of Starlink's files, so it is given the same states as an OEM in EME2000.
    (path := folder / "starlink").write_text(starlink_text(TIMES, LAGEOS).replace("2026", "2015"))
    assert np.column_stack(listed(path)) == pytest.approx(theirs["oem"], abs=1e-4)
