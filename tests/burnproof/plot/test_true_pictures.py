"""A figure must not say what the flight did not do."""

import io
import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.offsetbox import DrawingArea
from matplotlib.text import Text
from oracle import GEO, RADIUS

import burnproof as bp
from burnproof.report.drawing.labels import Labels
from burnproof.report.drawing.rendering import render

LOW = {"altitude": "550 km", "inclination": "51.6 deg"}
NO_TIME = {"duration": "1 s"}


def points(ax, label=""):
    """Of all the lines whose label starts so."""
    return np.concatenate([line.get_xydata() for line in ax.lines if line.get_label().startswith(label)])


def numbers(figure):
    return [label.burn for labels in figure.findobj(Labels) for label in labels.labels if label.burn]


def listed(figure):
    (table,) = [area for area in figure.findobj(DrawingArea) if area.findobj(Text)]
    cells = [text.get_text() for text in table.findobj(Text)]
    return [cells[at : at + 4] for at in range(0, len(cells), 4)][::-1]


def land(figure):
    return [path for one in figure.axes[0].collections if one.get_gid() == "land" for path in one.get_paths()]


@pytest.mark.parametrize(
    ("start", "forces", "within"),
    [
        (LOW, [], 1e-4),
        (LOW, ["j2"], 0.02),
        ({"perigee_altitude": "2000 km", "apogee_altitude": "9000 km", "true_anomaly": "180 deg"}, [], 1e-4),
    ],
    ids=["circle", "j2", "ellipse"],
)
def test_a_move_is_drawn_at_its_size_whatever_follows(start, forces, within):
    mission = bp.Mission(start=start, forces=forces, correct=bool(forces))
    moved = mission.relocate(by="20 deg", revolutions=8).burn(["-140 m/s", "0 m/s", "0 m/s"], "VNB")
    ahead = points(bp.plot.relative(moved).axes[1], "step 1")[:, 0]
    expected = -20
    if "perigee_altitude" in start:  # the slot is 20° of mean anomaly past apogee, by Kepler's equation
        shape, anomaly = 7000 / (2 * RADIUS + 11000), 0.0
        for _ in range(50):
            anomaly = math.radians(200) + shape * math.sin(anomaly)
        true = 2 * math.atan(math.sqrt((1 + shape) / (1 - shape)) * math.tan(anomaly / 2))
        expected = 180 - math.degrees(true) % 360
    assert ahead[[0, -1]] == pytest.approx([expected, 0], abs=within)


def test_each_move_has_its_own_row_unless_the_user_gives_only_one():
    verdict = bp.verify(bp.Mission(start={"altitude": "geo"}).relocate(by="10 deg").relocate(by="-3 deg"))
    _, first, _, second = bp.plot.relative(verdict).axes
    assert [points(first, "step")[0, 0], points(second, "step")[0, 0]] == pytest.approx([-10, 3], abs=1e-4)
    _, last = bp.plot.relative(verdict, Figure().subplots(1, 2)).axes
    assert points(last, "step")[0, 0] == pytest.approx(3, abs=1e-4)


def test_under_thrust_no_difference_is_called_an_error():
    verdict = bp.verify("super-synchronous", finite=True, correct=True)
    (chart,) = bp.plot.errors(verdict).axes
    assert verdict.passed
    assert len(points(chart, "check")) == len(
        {check.family for check in verdict.checks if check.bound == "equal"}
    )
    assert any(text.get_text().endswith("must be at most 1,650 m/s") for text in chart.texts)
    assert points(chart, "check")[:, 0].max() <= 1
    assert [bool(ax.lines) for ax in bp.plot.errors(verdict, Figure().subplots(3)).axes] == [
        False,
        False,
        True,
    ]


def test_under_forces_a_failed_check_is_past_the_line():
    mission = bp.Mission(start=LOW, forces=["j2"]).transfer(altitude="900 km")
    assert points(bp.plot.errors(mission).axes[0], "check failed")[:, 0].min() > 1


def test_a_wait_on_the_pad_is_no_error_and_no_orbit():
    mission = bp.Mission(start={"latitude": "28.5 deg", "longitude": "-80.6 deg"})
    verdict = bp.verify(mission.wait(duration="2 h").launch(altitude="300 km"))
    assert points(bp.plot.errors(verdict).axes[0], "step")[:, 1].max() < 1
    assert np.nanmax(points(bp.plot.elements(verdict).axes[2], "step")[:, 1]) < 0.03


def test_burns_are_numbered_on_the_figure_and_listed_beside_it(main_verdict):
    figure = bp.plot.trajectory(main_verdict)
    assert numbers(figure) == list(range(1, 9))
    rows = listed(figure)
    assert (rows[1], rows[-1][3], len(rows)) == (["1", "departure", "08:38:54", "2,493.5"], "4,494.5", 10)
    figure.savefig(io.BytesIO())
    (beside,) = figure.artists
    assert (
        figure.axes[0].bbox.x1
        < beside.get_window_extent().x0
        < beside.get_window_extent().x1
        < figure.bbox.x1
    )


def test_many_burns_share_lines_and_still_add_up():
    engine = {"mass": "5500 kg", "isp": "321 s", "thrust": "450 N"}
    mission = bp.Mission(start={"altitude": "300 km"}, spacecraft=engine, limits={"max_burn": "15 min"})
    verdict = bp.verify(mission.transfer(altitude="geo"))
    figure = bp.plot.trajectory(verdict)
    _, departure, arrival, _ = listed(figure)
    last = len(verdict.plan.burns)
    assert (departure[0][:2], arrival[0][-2:]) == ("1–", str(last))
    shown = render(figure, "svg").decode()
    assert [shown.count(f">{row[0]}<") for row in (departure, arrival)] == [
        2,
        2,
    ]  # in the list, and on the orbit
    # Hohmann's two burns, as any textbook has them.
    assert (departure[3], arrival[3]) == ("2,425.7", "1,466.8")


def test_with_too_many_steps_the_last_line_takes_the_rest():
    mission = bp.Mission(start=LOW)
    for _ in range(25):
        mission = mission.burn(["1 m/s", "0 m/s", "0 m/s"], "VNB")
    assert listed(bp.plot.trajectory(mission))[-2] == ["20–25", "the rest × 6", "00:00:00", "6.00"]


def test_the_far_half_of_an_orbit_is_not_drawn_across_the_body():
    # From the ascending node on the x axis, the southern half has y < 0.
    x, y = points(bp.plot.trajectory(bp.Mission(start=LOW).wait(revolutions=1)).axes[0], "step").T
    across = np.hypot(x, y) < RADIUS
    assert across.sum() > 50
    assert y[across].min() > 0
    assert np.nanmin(y) < -1000


def test_the_earth_has_its_coasts_and_no_other_body_has():
    coasts = land(bp.plot.ground_track(bp.Mission(start=LOW).wait(revolutions=1)))
    places = {
        "Paris": (2.3, 48.9),
        "Kourou": (-52.9, 5.0),
        "Woomera": (136.8, -31.2),
        "Chukotka": (-175, 66.5),
    }
    places |= {"Atlantic": (-30, 0), "Pacific": (-150, -30), "Bengal": (88, 15)}
    dry = [name for name, place in places.items() if any(one.contains_point(place) for one in coasts)]
    assert dry == ["Paris", "Kourou", "Woomera", "Chukotka"]
    mars = bp.verify(bp.Mission(body={"name": "mars"}, start=LOW).wait(**NO_TIME))
    assert land(bp.plot.ground_track(mars)) == land(bp.plot.trajectory(mars)) == []


def test_a_range_is_logarithmic_and_a_hold_point_is_at_its_distance():
    targets = {"client": {"altitude": "geo", "lead": "0.05 deg"}}
    verdict = bp.verify(
        bp.Mission(start={"altitude": "geo"}, targets=targets).rendezvous("client", behind="1 km")
    )
    first, near, _ = bp.plot.relative(verdict).axes
    ranges = bp.plot.approach(verdict).axes[1]
    gap = GEO * math.radians(0.05)
    assert (first.get_yscale(), ranges.get_yscale()) == ("log", "log")
    assert points(first, "step")[[0, -1], 1] == pytest.approx([gap, 1], abs=1e-3)
    assert points(near, "step")[[0, -1], 0] == pytest.approx([-gap, -1], abs=1e-3)
    (label,) = ranges.findobj(Labels)[0].labels
    assert label.anchor[1] == pytest.approx(1, abs=1e-3)
    assert label.text.endswith('from the point 1 km behind "client"')


@pytest.mark.parametrize("move", [{"longitude": "-178 deg"}, {"by": "5 deg"}])
def test_longitude_shows_its_goal_and_does_not_break_at_180(move):
    figure = bp.plot.longitude(bp.Mission(start={"altitude": "geo", "longitude": "177 deg"}).relocate(**move))
    (chart,) = figure.axes
    assert points(chart, "goal")[:, 1] == pytest.approx([-178, -178], abs=1e-4)
    assert points(chart, "step")[[0, -1], 1] == pytest.approx([-183, -178], abs=1e-4)
    assert chart.yaxis.get_major_formatter()(-183) == "177"
    assert "178°W" in [label.text for labels in figure.findobj(Labels) for label in labels.labels]


def test_a_spiral_has_no_burn_number_and_no_axis_below_zero():
    engine = {"mass": "100 kg", "thrust": "0.04 N", "isp": "2000 s"}
    start = {"altitude": "30000 km", "inclination": "1 deg"}
    mission = bp.Mission(start=start, spacecraft=engine).spiral(altitude="geo", inclination="0 deg")
    figure = bp.plot.apsides(mission)
    assert numbers(figure) == []
    assert figure.axes[1].get_ylim()[0] == 0


def test_another_ephemeris_is_drawn_by_its_three_parts(tmp_path):
    # Theirs is ours, tilted by 0.01° about the start: a sine across the track, and next to nothing along it.
    ours, theirs = (
        bp.Mission(start={"altitude": "geo", "inclination": f"{tilt} deg"}).wait(revolutions=1)
        for tilt in (5, 5.01)
    )
    oem = tmp_path / "theirs.oem"
    bp.export(theirs, oem=oem)
    figure = bp.plot.against(bp.verify(ours, against=oem, within="5 km"), oem)
    parts, whole = figure.axes
    hours, across = points(parts, "cross-track").T
    assert across == pytest.approx(GEO * math.radians(0.01) * np.sin(hours / 23.9345 * math.tau), abs=0.01)
    assert np.abs(points(parts, "along-track")[:, 1]).max() < 0.01
    assert points(whole, "allowed")[0, 1] == 5
    assert "FAIL" in figure.get_suptitle()
    assert "FAIL" not in bp.plot.against(bp.verify(ours, against=oem), oem, within="8 km").get_suptitle()


def test_a_life_budget_shows_its_tank_by_the_rocket_equation():
    budget = bp.budget.life(longitude="19.2 deg", years=2.5, mass="3400 kg", dry_mass="2400 kg", isp="290 s")
    tank, years = bp.plot.trade(budget).axes
    spent = sum(bar.get_height() for bar in years.patches)
    left = 3400 * math.exp(-spent / 290 / 9.80665) - 2400
    assert points(tank, "left")[[0, -1]].ravel() == pytest.approx([0, 1000, 2.5, left])
    assert bp.plot.trade(budget, Figure().subplots()).axes[0].patches


def words(figure):
    return [label.text for labels in figure.findobj(Labels) for label in labels.labels]


def test_a_front_of_one_plan_is_not_blown_up_to_its_rounding():
    best = bp.optimize("chase")
    figure = bp.plot.front(best)
    render(figure, "png")
    ticks = [tick.get_text() for tick in figure.axes[0].get_xticklabels()]
    assert len(set(ticks)) == len(ticks) > 2
    assert words(figure) == ["your plan: 0.245 m/s", "chosen: 0.245 m/s"]


def test_a_front_with_no_plan_shows_the_limits_and_the_nearest():
    figure = bp.plot.front(bp.optimize("slot-move", deadline="3 d", max_dv="19 m/s"))
    assert figure.get_suptitle().endswith("(NO PLAN)")
    assert points(figure.axes[0], "deadline")[:, 0] == pytest.approx(3)
    assert points(figure.axes[0], "allowed")[:, 1] == pytest.approx(19)
    assert words(figure)[-1].startswith("nearest")


def test_a_small_budget_is_not_labelled_as_nothing():
    budget = bp.budget.plane_change(orbit_radius=f"{GEO} km", to_inclination="0.0005 deg")
    assert words(bp.plot.trade(budget)) == ["0.027 m/s"]  # 3,074.66 m/s × 8.727e-6 rad


def test_a_claim_at_the_moment_of_another_meeting_still_has_its_approach():
    targets = {"met": {"altitude": "300 km", "lead": "5 deg"}, "claimed": {"altitude": "500 km"}}
    mission = bp.Mission(start={"altitude": "300 km"}, targets=targets).rendezvous("met")
    claim = {"distance_to": "claimed", "within": "5000 km"}
    figure = bp.plot.relative(
        mission.burn(["1 m/s", "0 m/s", "0 m/s"], "VNB", expect=claim), target="claimed"
    )
    assert points(figure.axes[1], "step 1")[0] == pytest.approx([0, -200], abs=1e-3)
