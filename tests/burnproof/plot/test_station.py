"""The figures of a life on station."""

import math
from datetime import UTC, datetime

import numpy as np
import pytest
from lives import on_station, re_entry, run_dry, two_keeps
from matplotlib import dates

import burnproof as bp
from burnproof.report.drawing.labels import Labels
from burnproof.report.drawing.rendering import render

EPOCH = dates.date2num(datetime(2027, 1, 1, tzinfo=UTC))


def curves(ax, label):
    return [line.get_xydata() for line in ax.lines if line.get_label() == label]


def words(figure):
    return [label.text for labels in figure.findobj(Labels) for label in labels.labels]


def at(verdict, day):
    return verdict.at(f"{(day - EPOCH) * 86400} s")


def test_the_box_has_its_edges_and_the_flight_between_them():
    verdict = two_keeps()
    longitude, close, latitude, _, wider, _, free, _ = bp.plot.box(verdict).axes
    assert [edge[0, 1] for edge in curves(longitude, "edge of the box")] == pytest.approx([19.15, 19.25])
    assert [edge[0, 1] for edge in curves(wider, "edge of the box")] == pytest.approx([19.1, 19.3])
    assert curves(latitude, "edge of the box")
    assert not curves(free, "edge of the box")
    band = longitude.collections[0].get_paths()[0].vertices[:, 1]
    widest = verdict.to_dict()["years_on_station"][0]["longitude_off_deg"]
    assert np.abs(band - 19.2).max() == pytest.approx(widest, abs=1e-9)
    (burns,) = curves(close, "east-west burn")
    assert len(burns) >= 2
    for day, east in burns:
        assert at(verdict, day).longitude_deg == pytest.approx(east, abs=1e-4)


def test_the_vectors_are_the_elements_of_date():
    verdict = two_keeps()
    tilts, shapes = bp.plot.vectors(verdict, step=2).axes
    (tilt,) = curves(tilts, "inclination")
    shape = [line for line in shapes.lines if line.get_marker() == "."][-1].get_xydata()
    start = 70 * 86400 + (len(tilt) - 1) * 86164.1
    day = [verdict.at(f"{start + (n + 0.5) * 86164.1 / 24} s") for n in range(24)]
    inclination = np.mean([now.inclination_deg * np.exp(1j * math.radians(now.raan_deg)) for now in day])
    eccentricity = np.mean(
        [
            now.eccentricity * np.exp(1j * math.radians(now.raan_deg + now.argument_of_perigee_deg))
            for now in day
        ]
    )
    # The equator of the epoch is 0.003° from that of date by now.
    assert complex(*tilt[-1]) == pytest.approx(inclination, abs=1e-4)
    assert complex(*shape[-1]) == pytest.approx(eccentricity * 1e4, abs=0.01)


def test_propellant_follows_the_rocket_equation_and_the_years_add_up():
    verdict = two_keeps()
    tank, years = bp.plot.propellant(verdict).axes
    for label, more in [("as flown", 1), ("with a Δv margin of 5 %", 1.05)]:
        (left,) = curves(tank, label)
        mass = 3400 * math.exp(-more * verdict.total_dv_km_s * 1000 / (290 * 9.80665))
        assert left[[0, -1], 1] == pytest.approx([1000, mass - 2400])
    assert sum(bar.get_height() for bar in years.patches) == pytest.approx(verdict.total_dv_km_s * 1000)


def test_with_no_mass_it_shows_the_dv(main_verdict):
    (spent,) = curves(bp.plot.propellant(main_verdict).axes[0], "as flown")
    assert spent[-1, 1] == pytest.approx(main_verdict.total_dv_km_s * 1000)


def test_a_flight_that_runs_dry_is_drawn_up_to_then():
    verdict = run_dry()
    (label,) = words(bp.plot.propellant(verdict))
    assert f"runs dry on {label[12:22]}" in str(verdict.to_dict()["checks"])
    end = bp.plot.box(verdict).axes[0].get_xlim()[1]
    assert (end - EPOCH) * 86400 == pytest.approx(verdict.duration_s, abs=1)
    assert verdict.duration_s < 60 * 86400


@pytest.mark.parametrize("draw", ["box", "vectors"])
def test_an_hour_on_station_is_drawn(draw):
    figure = getattr(bp.plot, draw)(on_station().keep(duration="1 h"))
    assert "19.2°E ± 0.05°" in render(figure, "svg").decode()


def test_a_figure_that_does_not_apply_says_why(main_verdict):
    for draw in (bp.plot.box, bp.plot.vectors):
        with pytest.raises(bp.InputError, match="no time on station"):
            draw(main_verdict)
    with pytest.raises(bp.InputError, match="Give one of 1, 2"):
        bp.plot.box(two_keeps(), step=3)
    with pytest.raises(bp.InputError, match="no burns"):
        bp.plot.propellant(bp.Mission("Idle", start={"altitude": "geo"}).wait(duration="1 h"))


def test_only_figures_with_something_to_say_are_written(tmp_path):
    written = {path.stem for path in bp.plot.save_all(two_keeps(), tmp_path, "svg")}
    assert written == {"box", "vectors", "propellant", "elements", "burns", "errors"}


def test_station_keeping_burns_are_summed_and_not_marked():
    verdict = two_keeps()
    count = len(verdict.to_dict()["burns"])
    assert words(bp.plot.elements(verdict)) == [str(count - 1), str(count)]
    above = bp.plot.trajectory(verdict)
    assert words(above) == [str(count - 1), str(count)]
    assert len(curves(above.axes[0], "step 2: keep (5 of its revolutions)")) == 5
    bars = bp.plot.burns(verdict).axes[0].patches
    assert len(bars) == 5
    assert sum(bar.get_width() for bar in bars) == pytest.approx(verdict.total_dv_km_s * 1000)


def test_inclination_is_of_date():
    verdict = two_keeps()
    (tilt,) = curves(bp.plot.elements(verdict).axes[1], "step 3: dispose")
    assert tilt[-1, 1] == pytest.approx(verdict.at("end").inclination_deg, abs=1e-9)


def test_a_re_entry_that_was_asked_for_is_no_failure():
    assert re_entry().passed
    (end,) = [one for one in bp.plot.trajectory(re_entry()).findobj(Labels)[0].labels if not one.burn]
    assert (end.text, end.colour) == ("re-entry, as planned", "#222222")
