"""Exports of a life on station. The limits are lowered, so that months stand for years."""

import json

import erfa
import numpy as np
import pytest
from lives import two_keeps
from scipy.interpolate import BarycentricInterpolator

import burnproof as bp
from burnproof.api.verify import record_of
from sim import flight


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr("burnproof.formats.exports.samples._COMFORTABLE", 100)


def test_the_coarsest_samples_interpolate_to_a_metre(tmp_path):
    (path,) = bp.export(two_keeps(), csv=tmp_path / "life.csv")
    rows = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 2, 3, 4))
    assert len(rows) < 190 * 28
    coast = max(np.split(rows, np.flatnonzero(np.diff(rows[:, 0]) == 0) + 1), key=len)
    middles = (coast[1:, 0] + coast[:-1, 0]) / 2
    for index, state in enumerate(record_of(two_keeps()).flight.sample(middles)):
        near = coast[np.clip(index - 3, 0, len(coast) - 8) :][:8]
        assert (
            np.linalg.norm(BarycentricInterpolator(near[:, 0], near[:, 1:])(middles[index]) - state[:3])
            < 1e-3
        )


def test_czml_is_in_the_box_by_erfas_earth_and_trails_a_day(tmp_path):
    (path,) = bp.export(two_keeps(), czml=tmp_path / "life.czml")
    craft = json.loads(path.read_text())[1]
    assert craft["path"]["trailTime"] == 86400
    rows = np.vstack([np.reshape(one["cartesian"], (-1, 4)) for one in craft["position"]])
    rows = rows[(rows[:, 0] > 180 * 86400) & (rows[:, 0] < 190 * 86400)][::20]
    days = sum(erfa.cal2jd(2027, 1, 1)) + rows[:, 0] / 86400
    x, y, z = np.einsum("nij,nj->in", erfa.c2t06a(days, 69.184 / 86400, days, 0, 0, 0), rows[:, 1:])
    flown = [two_keeps().at(f"{time} s") for time in rows[:, 0]]
    assert np.degrees(np.arctan2(y, x)) == pytest.approx([now.longitude_deg for now in flown], abs=1e-4)
    assert np.degrees(np.arctan2(z, np.hypot(x, y))) == pytest.approx(
        [now.latitude_deg for now in flown], abs=1e-4
    )


def test_the_user_is_told_of_a_coarser_spacing(cli, tmp_path):
    assert "15° of orbit" in cli("export", "slot-move", "--csv", tmp_path / "a.csv").out
    assert "of orbit" not in cli("export", "slot-move", "--csv", tmp_path / "b.csv", "--step", "1 h").out


def test_old_dense_output_is_dropped_and_rebuilt_the_same(monkeypatch):
    monkeypatch.setattr(flight, "_MOST_KEPT", 0.0)
    monkeypatch.setattr(flight, "_FEWEST_KEPT", 2)
    monkeypatch.setattr(flight, "_built", type(flight._built)())
    flown, times = record_of(two_keeps()).flight, np.linspace(0, 60 * 86400, 50)
    first = flown.sample(times)
    assert len(flight._built) == 3
    assert np.array_equal(flown.sample(times), first)
