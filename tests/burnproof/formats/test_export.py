"""Files going out, read by libraries that we did not write."""

import csv
import json

import ccsds_ndm
import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import GCRS, TETE, CartesianRepresentation
from astropy.time import Time
from oem import OrbitEphemerisMessage
from oracle import refly

import burnproof as bp
from burnproof.api import export as exporting
from burnproof.formats.orbit_data.time_systems import offline

EPOCH = Time("2026-01-01")


@pytest.fixture(autouse=True)
def no_downloads():
    with offline():
        yield


def celestial(r):
    return (
        TETE(CartesianRepresentation(r * u.km), obstime=EPOCH)
        .transform_to(GCRS(obstime=EPOCH))
        .cartesian.xyz.to_value("km")
    )


@pytest.mark.parametrize("step", [None, "60 s"])
def test_oem_has_a_segment_for_each_coast_and_interpolates_truly(main_verdict, tmp_path, step):
    (path,) = bp.export(main_verdict, oem=tmp_path / "a.oem", step=step)
    ephemeris = OrbitEphemerisMessage.open(path)
    assert len(ephemeris.segments) == len(ccsds_ndm.from_file(str(path)).segments) == 6 + 1  # and the end
    for time in (12_345, 31_300, 200_000):
        # EME2000 is 0.02″ from GCRF: 5 m at GEO.
        assert ephemeris(EPOCH + time * u.s).position == pytest.approx(
            celestial(refly(main_verdict.to_dict(), time)[0]), abs=0.006
        )


def test_opm_holds_every_burn(main_verdict, tmp_path):
    (path,) = bp.export(main_verdict, opm=tmp_path / "a.opm")
    burns = ccsds_ndm.from_file(str(path)).segment.data.maneuver_parameters
    assert sum(
        np.linalg.norm([burn.man_dv_1, burn.man_dv_2, burn.man_dv_3]) for burn in burns
    ) == pytest.approx(4.494521, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("two-rendezvous", {}),
        ("ground-to-geo", {}),
        ("catalogued-target", {}),
        ("slot-move", {"forces": "j2,moon,srp", "engine": "scipy"}),
        ("super-synchronous", {"finite": True, "correct": True}),
    ],
)
def test_an_exported_opm_flown_again_ends_in_the_same_place(tmp_path, name, options):
    first = bp.verify(name, **options)
    oem, opm = bp.export(first, oem=tmp_path / "a.oem", opm=tmp_path / "a.opm")
    again = bp.verify(opm, against=oem, within="1 m")
    assert again.failures == ()
    assert again.to_dict()["final"]["r_km"] == pytest.approx(first.to_dict()["final"]["r_km"], abs=1e-3)


def test_czml_is_in_metres_and_the_celestial_frame(main_verdict, tmp_path):
    document, craft, *others = json.loads(bp.export(main_verdict, czml=tmp_path / "a.czml")[0].read_text())
    assert (document["id"], document["version"], len(others)) == ("document", "1.0", 2 + 8)
    time, *position = craft["position"][1]["cartesian"][40:44]
    assert position == pytest.approx(celestial(refly(main_verdict.to_dict(), time)[0]) * 1000, abs=0.05)


def test_csv_ends_at_the_final_state(cli, main_verdict, tmp_path):
    assert cli("export", "two-rendezvous", "--csv", tmp_path / "a.csv", "--step", "1 h").status == 0
    with (tmp_path / "a.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [float(row["t_s"]) for row in rows[:3]] == [0, 3600, 7200]
    assert [float(rows[-1][f"v{axis}_km_s"]) for axis in "xyz"] == main_verdict.to_dict()["final"]["v_km_s"]


def test_names_stay_text_in_every_format(tmp_path):
    name = '=1+1;@x,"é"\nREF_FRAME = ITRF <b>'
    mission = bp.Mission(name, start={"altitude": "geo"}, targets={name: {"altitude": "geo"}})
    mission = mission.burn(["1 m/s", "0 m/s", "0 m/s"], "VNB", label=name).wait(duration="1 h")
    oem, opm, czml, table = bp.export(
        mission, **{kind: tmp_path / kind for kind in ("oem", "opm", "czml", "csv")}
    )
    assert OrbitEphemerisMessage.open(oem).segments[0].metadata["REF_FRAME"] == "EME2000"
    assert bp.load(opm).name == r'=1+1;@x,"\xe9"\nREF_FRAME = ITRF <b>'
    assert "<" not in json.loads(czml.read_text())[1]["description"]
    for separator in ",;":
        cells = [
            cell
            for row in csv.reader(table.read_text("utf-8-sig").splitlines(), delimiter=separator)
            for cell in row
        ]
        assert not any(cell.startswith(("=", "@", "+")) for cell in cells)


def test_a_failure_half_way_leaves_the_old_file(main_verdict, tmp_path, monkeypatch):
    def interrupted(*_):
        yield "half"
        raise KeyboardInterrupt

    monkeypatch.setitem(exporting._WRITERS, "oem", interrupted)
    (tmp_path / "a.oem").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        bp.export(main_verdict, oem=tmp_path / "a.oem")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.oem", "old")]


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ([], "nothing to write"),
        (["--oem", "a", "--csv", "a"], "two outputs"),
        (["--opm", "b", "--csv", "a", "--step", "0.1"], "limit is 2,000,000"),
    ],
)
def test_bad_requests_write_nothing(cli, tmp_path, monkeypatch, flags, phrase):
    monkeypatch.chdir(tmp_path)
    result = cli("export", "two-rendezvous", *flags)
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert phrase in result.err
