import io
from itertools import combinations

import numpy as np
import pytest
from oracle import GEO, RADIUS

import burnproof as bp
from burnproof.report.drawing.labels import Labels

ENGINE = {"mass": "5500 kg", "isp": "321 s", "thrust": "450 N"}


@pytest.fixture(scope="module")
def passes():
    start = {"altitude": "300 km", "inclination": "28.5 deg"}
    mission = bp.Mission(start=start, spacecraft=ENGINE, limits={"max_burn": "15 min"})
    return bp.verify(mission.transfer(altitude="geo", inclination="0 deg"))


def drawn(ax, label):
    return np.concatenate([line.get_ydata() for line in ax.lines if line.get_label() == label])


def test_the_apsides_and_the_inclination_step_to_their_goals(passes):
    heights, tilts = bp.plot.apsides(passes).axes
    for ax, label, start, goal in [
        (heights, "perigee", 300, GEO - RADIUS),
        (heights, "apogee", 300, GEO - RADIUS),
        (tilts, "inclination", 28.5, 0),
    ]:
        assert drawn(ax, label)[[0, -1]] == pytest.approx([start, goal], abs=1e-3)
        assert drawn(ax, "goal") == pytest.approx([goal, goal], abs=1e-3)


def test_of_many_burns_only_those_with_room_are_numbered(passes):
    figure = bp.plot.apsides(passes)
    figure.savefig(io.BytesIO())
    (numbers,) = figure.findobj(Labels)
    assert (numbers.labels[0].text, numbers.labels[-1].text) == ("1", str(len(passes.plan.burns)))
    assert len(numbers.boxes) == len(numbers.labels) < 21
    assert not any(first.overlaps(second) for first, second in combinations(numbers.boxes, 2))


def test_thrust_arcs_are_shaded_and_an_escape_keeps_the_scale(tmp_path):
    mission = bp.Mission(start={"altitude": "geo"}, spacecraft=ENGINE | {"thrust": "9000 N"}, finite=True)
    for dv in ("100 m/s", "2 km/s"):
        mission = mission.wait(duration="10 min").burn([dv, "0 m/s", "0 m/s"], "VNB")
    heights, _ = bp.plot.apsides(mission).axes
    minutes = 5500 * -np.expm1(-100 / 321 / 9.80665) * 321 * 9.80665 / 9000 / 60
    (bands,) = heights.collections
    assert bands.get_paths()[0].get_extents().intervalx == pytest.approx([10, 10 + minutes])
    assert heights.get_ylim()[1] < 120_000
    assert tmp_path / "apsides.svg" in bp.plot.save_all(mission, tmp_path, "svg")


def test_a_flight_that_runs_dry_still_shows_its_goal(passes):
    mission = passes.mission.replace(spacecraft=ENGINE | {"dry_mass": "5200 kg"}, finite=True)
    heights, _ = bp.plot.apsides(mission).axes
    assert drawn(heights, "apogee")[-1] < 1000
    assert drawn(heights, "goal")[-1] == pytest.approx(GEO - RADIUS, abs=1e-3)
