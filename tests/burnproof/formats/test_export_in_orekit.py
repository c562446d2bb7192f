"""Orekit reads each OPM and OEM, and flies the OPM from its standard keys alone."""

import re
from pathlib import Path

import numpy as np
import pytest
from exported import IMPULSIVE, NAMES, flight_of, flown, in_frame, probes
from orekit_script import run_orekit_script

import burnproof as bp
from validation.peers.process import PeerMissingError, first_installed

METRE = 1e-3


@pytest.fixture(scope="module")
def readings(tmp_path_factory):
    try:
        first_installed([("orekit", None)])
    except PeerMissingError as error:
        pytest.skip(str(error))
    jobs = {}
    for name in NAMES:
        folder = tmp_path_factory.mktemp("orekit")
        oem, opm = bp.export(flown(name), oem=folder / "a.oem", opm=folder / "a.opm")
        opm.write_text(re.sub(r"(?m)^USER_DEFINED_.*\n", "", opm.read_text()))
        epoch = f"{flown(name).mission.epoch:%Y-%m-%dT%H:%M:%S.%f}"
        jobs[name] = {"opm": str(opm), "oem": str(oem), "epoch": epoch, "times": probes(name).tolist()}
    return run_orekit_script("orekit_reader.py", jobs)


def test_no_impulsive_example_is_left_out():
    examples = (Path(bp.__file__).parent / "examples").glob("*.toml")
    impulsive = [path.stem for path in examples if not re.search('finite = true|"spiral"', path.read_text())]
    assert sorted(impulsive) == IMPULSIVE


# One test for all the flights, or each parallel worker would fly them all and start a JVM.
def test_orekit_reads_and_flies_every_export(readings):
    assert {name: one["refused"] for name, one in readings.items() if "refused" in one} == {}
    assert readings["Sat  [block 2]"]["opm"]["name"] == "SAT (BLOCK 2)"  # it reads all names in capitals
    for name, reading in readings.items():
        flight, opm = flight_of(name), reading["opm"]
        assert opm["from_elements"][:3] == pytest.approx(opm["start"][:3], abs=1e-6), name
        assert opm["from_elements"][3:] == pytest.approx(opm["start"][3:], abs=1e-9), name
        r, v = in_frame("EME2000", name, [flight.final.r, flight.final.v])
        assert np.linalg.norm(opm["end"][:3] - r) < METRE, name
        assert np.linalg.norm(opm["end"][3:] - v) < METRE / 1000, name
        assert opm["mass"] == pytest.approx(flight.legs[-1].dynamics.craft.mass or 1.0, rel=1e-6), name
        ours = in_frame("EME2000", name, flight.sample(probes(name))[:, :3])
        apart = np.linalg.norm(np.reshape(reading["oem"], (-1, 6))[:, :3] - ours, axis=1)
        assert apart.max(initial=0) < METRE, name
