"""The life budget. The yearly figures are held in validation/suites/cases/station-keeping.toml."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from astropy import units as u
from astropy.time import Time
from scipy.special import lpmv

import burnproof as bp
from analytic.mechanics.station_keeping import east_west_dv
from burnproof.api.mission import document_of
from sim.body import EARTH
from sim.errors import InputError
from sim.forces.gravity import EGM2008, EGM2008_RADIUS

G0 = 9.80665e-3
SLOT = {"longitude": "19.2 deg", "epoch": "2027-01-01", "years": 15}
CRAFT = {"mass": "3400 kg", "dry_mass": "2400 kg", "isp": "290 s"}
MARGINS = {"dv_margin": "5 %", "residuals": "2 %"}
GTO = {"perigee": "250 km", "apogee": "35786 km", "inclination": "6 deg"}
WHOLE = (
    SLOT
    | CRAFT
    | MARGINS
    | GTO
    | {"mass": "5500 kg", "apogee_isp": "321 s", "area": "90 m2", "relocations": 2}
)


def life(**changes):
    return bp.budget.life(**SLOT | changes)


def test_east_west_is_the_slope_of_the_field_that_is_flown():
    radius, longitudes = EARTH.stationary_radius, np.radians(np.arange(-180, 180, 7))

    def potential(at):
        return sum(
            (EGM2008_RADIUS / radius) ** n
            * math.sqrt(2 * (2 * n + 1) / math.perm(n + m, 2 * m))
            * (-1) ** m
            * lpmv(m, n, 0)
            * (c * np.cos(m * at) + s * np.sin(m * at))
            for (n, m), (c, s) in EGM2008.items()
            if m
        )

    pull = EARTH.mu / radius**2 * (potential(longitudes + 1e-5) - potential(longitudes - 1e-5)) / 2e-5
    assert east_west_dv(EARTH, longitudes, 1.0) == pytest.approx(abs(pull), rel=1e-5, abs=1e-18)


def test_a_sail_in_a_tight_box_pays_for_nearly_all_of_the_sunlight():
    # Holding e = 0 costs ¾ P C_R A/m for the whole time, less 4 % for the Sun's declination.
    craft = {"mass": "1000 kg", "isp": "1e6 s", "area": "100 m2", "reflectivity": 1.5}
    figures = life(years=1, box="0.01 deg", **craft).figures
    whole = 0.75 * 4.54e-6 * 1.5 * 0.1 * 31_557_600 * 0.96 / 1000
    assert figures["eccentricity_km_s"] + figures["east_west_km_s"] == pytest.approx(whole, rel=0.01)
    assert life(years=1, box="0.5 deg", **craft).figures["eccentricity_km_s"] == 0


def test_each_line_burns_from_the_mass_left_by_the_one_before():
    budget, mass = life(**WHOLE), 5500
    lines = budget.statement.lines
    labels = ["transfer", "north-south", "east-west", "eccentricity", "relocations", "disposal"]
    assert [line.label for line in lines] == labels
    for line, isp in zip(lines, [321, *[290] * 5], strict=True):
        mass *= math.exp(-1.05 * line.dv / (isp * G0))
        assert line.mass == pytest.approx(mass)
    assert lines[0].dv == pytest.approx(1.4903, abs=1e-4)
    assert budget.propellant_kg == pytest.approx(1.02 * (5500 - mass))
    assert budget.total_dv_km_s == pytest.approx(sum(line.dv for line in lines))


def test_the_years_add_up_to_the_statement():
    budget = life(**WHOLE | {"years": "7.5 yr"})
    assert len(budget.by_year) == 8
    for line in budget.statement.lines[1:-1]:
        assert sum(year.dv[line.label] for year in budget.by_year) == pytest.approx(line.dv)
    assert budget.by_year[-1].mass == pytest.approx(budget.statement.lines[-2].mass)


def test_a_life_of_the_allowed_length_leaves_nothing_to_spare():
    allowed = life(**WHOLE).life_years
    assert life(**WHOLE | {"years": allowed}).statement.spare == pytest.approx(0, abs=1e-4)


def test_the_same_tank_lasts_longer_at_the_low_of_the_moons_cycle():
    high, low = life(**CRAFT | {"dry_mass": "3330 kg", "epoch": ["2025-01-01", "2034-01-01"]}).life_years
    left = 290 * G0 * 1000 * math.log(3400 / 3330) - 9.0
    assert (high, low) == pytest.approx((left / (50.7 + 1.6), left / (40.7 + 1.6)), rel=0.01)


def test_a_small_tank_gives_the_date_on_which_it_runs_dry():
    budget = life(**CRAFT | {"dry_mass": "3350 kg"})
    days = 290 * G0 * 1000 * math.log(3400 / 3350) / (49.9 + 1.6) * 365.25
    assert abs(date.fromisoformat(budget.runs_dry) - date(2027, 1, 1) - timedelta(days)) < timedelta(3)
    assert f"runs dry on {budget.runs_dry}" in str(budget)
    assert not budget.options[budget.chosen].feasible
    assert life(**CRAFT).runs_dry is None


@pytest.mark.parametrize(
    ("changes", "when"),
    [
        (GTO, "2027-01-01, in the transfer"),
        ({"years": 1, "dry_mass": "3335 kg"}, "on the way to the graveyard"),
    ],
)
def test_a_tank_may_run_dry_off_station(changes, when):
    assert when in life(**CRAFT | changes).notes[-1]


def test_a_relocation_at_a_degree_a_day_costs_the_rule_of_thumb():
    figures = life(relocations=1, longitude="75 deg", relocation_angle="45 deg", years=2).figures
    assert figures["relocations_km_s"] == pytest.approx(5.69e-3, rel=0.01)
    # Soop: a year at 75° costs nothing, and one at 120° costs 2.06 m/s.
    assert figures["east_west_km_s"] == pytest.approx(2.06e-3, abs=2e-5)


def test_the_graveyard_takes_the_dry_mass_or_else_the_last():
    assert life(**CRAFT, area="48 m2").figures["graveyard_height_km"] == pytest.approx(235 + 1300 * 0.02)
    wet = life(mass="3400 kg", isp="290 s", area="48 m2")
    last = wet.statement.lines[-1].mass
    assert wet.figures["graveyard_height_km"] == pytest.approx(235 + 1300 * 48 / last, abs=0.1)
    assert "A/m = 0.01" in life().notes[0]


def test_a_tilting_orbit_pays_no_north_south_and_is_warned_of_its_swing():
    budget = life(north_south=False)
    assert budget.figures["north_south_km_s"] == 0
    assert "i²/4" in budget.notes[-1]


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("years", np.array([2, 12.5])),
        ("years", [2, 12.5] * u.yr),
        ("years", ["2", "150 d"]),
        ("epoch", ["2025-01-01", date(2034, 1, 1)]),
        ("epoch", np.array(["2025-01-01", "2034-01-01"], dtype="datetime64[ns]")),
        ("epoch", Time(["2015-01-01", "2020-01-01"])),
        ("longitude", [75, -60] * u.deg),
        ("relocations", range(2)),
        ("north_south", np.array([True, False])),
        ("reflectivity", [1, 2]),
        ("dry_mass", ["2000 kg", "3000 kg"]),
        ("dv_margin", [0, 10] * u.percent),
        ("apogee", ["35786 km", "60000 km"]),
    ],
)
def test_an_array_gives_what_its_elements_give(key, values):
    many = life(**WHOLE | {key: values}).to_dict()
    for index, value in enumerate(values):
        one = life(**WHOLE | {key: value}).to_dict()
        assert many["total_dv_km_s"][index] == pytest.approx(one["total_dv_km_s"])
        assert many["runs_dry"][index] == one["runs_dry"]
        for name in ("life_years", "spare_kg", "dv_margin"):
            assert many["statement"][name][index] == pytest.approx(one["statement"][name])


def test_arrays_broadcast():
    assert life(years=[[5], [10]], longitude=[0, 30, 60] * u.deg, **CRAFT).life_years.shape == (2, 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"years": 31}, "years: 31 years is out of range"),
        ({"years": [1, math.nan]}, "element 1"),
        ({"years": "15 kg"}, "a time is needed"),
        ({"years": []}, "empty"),
        ({"years": [[1, 2], [3]]}, "rows differ"),
        ({"years": [1, 2], "epoch": ["2027-01-01"] * 3}, "does not fit"),
        ({"epoch": "soon"}, "ISO 8601"),
        ({"relocations": 1.5}, "whole number"),
        ({"relocations": 40, "years": 1}, "no time on station"),
        ({"drift_rate": "50 deg/d"}, "too fast"),
        ({"box": "0.002 deg"}, "too small to hold"),
        ({"perigee": "250 km"}, "Add apogee and inclination"),
        ({"area": "40 m2"}, "without mass and isp"),
        (CRAFT | {"dry_mass": "4 t"}, "more than mass"),
        ({"dv_margin": "-5 %"}, "zero or more"),
        ({"mu": "42828 km3/s2", "radius": "3396 km"}, "Earth only"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        life(**changes)


def test_the_command_prints_the_statement(cli, tmp_path):
    flags = [
        "--longitude",
        "19.2",
        "--years",
        "15",
        "--epoch",
        "2027-01-01",
        "--mass",
        "3400",
        "--isp",
        "290",
    ]
    flags += ["--dry-mass", "2400", "--dv-margin", "5", "--relocations", "1", "--drift-rate", "2"]
    document = cli("budget", "life", *flags, "--json", "--plot", str(tmp_path / "years.svg")).json
    lines = {line["label"]: line for line in document["statement"]["lines"]}
    assert lines["north-south"]["margin_km_s"] == pytest.approx(0.05 * 0.6749, rel=0.02)
    assert lines["relocations"]["dv_km_s"] == pytest.approx(2 * 5.69e-3, rel=0.02)
    assert len(document["by_year"]) == 15
    assert (tmp_path / "years.svg").exists()


def test_the_mission_keeps_the_slots_that_were_priced():
    budget = life(**WHOLE)
    steps = document_of(budget.mission()).tables["steps"]
    assert [step["do"] for step in steps] == ["transfer", *["keep", "relocate"] * 2, "keep", "dispose"]
    slots = [u.Quantity(step["longitude"]).value for step in steps if step["do"] == "keep"]
    assert slots == pytest.approx([19.2, 29.2, 19.2])
    within = u.Quantity(steps[-1]["expect"][0]["within"]).to_value("km/s")
    assert within == pytest.approx(0.01 * 1.4903 + 0.1 * (budget.total_dv_km_s - 1.4903), rel=1e-3)


def test_a_short_life_flies_for_its_price():
    assert life(**CRAFT, years="30 d").verify().failures == ()


def test_a_case_that_needs_the_fast_extra_is_skipped_without_it(monkeypatch):
    monkeypatch.setattr("burnproof.cases.published.has_fast_engine", lambda: False)
    assert bp.validate("station-keeping").counts == {"agrees": 18, "erratum": 0, "fails": 0, "skipped": 1}
