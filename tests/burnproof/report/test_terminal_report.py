"""The report of `verify`, as an analyst reads it."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import burnproof as bp
from burnproof.api.verify import record_of
from burnproof.report.terminal.console import as_text, note
from burnproof.report.terminal.verdict import closing_lines, verdict_report
from validation.checks.check import Check, CheckKind
from validation.wording import clock, in_days_and_hours, lapse

FAULTS = Path(__file__).parents[2] / "validation" / "faults"
LEO = {"altitude": "300 km"}


def report(mission, **options):
    return str(bp.verify(mission, **options))


def flat(text):
    return " ".join(text.split())


def with_checks(verdict, *checks):
    record = record_of(verdict)
    return replace(record, checks=(*record.checks, *checks))


def test_it_leads_with_the_flight_and_ends_with_the_verdict(main_verdict):
    text = str(main_verdict)
    parts = ["Timeline", "Final orbit", "Budget", "Goals and limits", "Self-checks", "Model", "Verdict: PASS"]
    assert re.findall(f"^({'|'.join(parts)})", text, re.M) == parts
    assert "altitude 35,860.0 × 35,860.0 km, inclination 0.000°" in text
    assert "drift" not in text
    assert not re.search(r"\d,\d{3}(\.\d+)? s\b", text)


def test_all_checks_lists_each_one(main_verdict):
    text = as_text(verdict_report(record_of(main_verdict), all_checks=True))
    assert len(re.findall(r" pass$", text, re.M)) == len(main_verdict.checks)


@pytest.mark.parametrize(
    ("epoch", "end"),
    [
        (None, "1d 02:00:00"),
        ("2026-01-01T00:00:00Z", "2026-01-02 02:00:00"),  # the default, but given
        ("2016-12-31T12:00:00Z", "2017-01-01 13:59:59"),  # over a leap second
    ],
)
def test_the_timeline_is_in_utc_if_an_epoch_is_given(epoch, end):
    text = report(bp.Mission(start={"altitude": "geo"}, epoch=epoch).wait(duration="26 h"))
    assert f"1 wait  {end}  end of wait" in text
    assert ("UTC" in text) == bool(epoch)


def test_a_simple_mission_fits_a_screen_and_says_what_is_left():
    craft = {"mass": "1000 kg", "dry_mass": "200 kg", "isp": "300 s"}
    text = report(bp.Mission(start=LEO, spacecraft=craft).transfer(altitude="geo"))
    # Hohmann's 3,892.6 m/s, in the rocket equation.
    assert re.search(r"733\.\d\d kg of propellant, which leaves 66\.\d\d kg in the tank", text)
    assert len(text.splitlines()) <= 30
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("dv", "words"),
    [
        # By vis-viva, from 7,725.76 m/s.
        ("4 km/s", "escape at v∞ = 4,257 m/s, perigee altitude 300.0 km"),
        ("100 m/s", "altitude 300.0 × 657.3 km, inclination 0.000° period 1 h 34 min 11 s"),
    ],
)
def test_the_final_orbit_is_told_in_its_own_terms(dv, words):
    assert words in flat(report(bp.Mission(start=LEO).burn([dv, "0 m/s", "0 m/s"], "VNB")))


def test_a_deadline_missed_by_a_hair_shows_the_hair():
    mission = bp.Mission(start={"altitude": "geo"}, limits={"deadline": "7 d"}).wait(duration="604800.02 s")
    verdict = bp.verify(mission)
    assert "duration: 7 d 0 h 0 min 0.02 s, but must be at most 7 d: over by 20 ms." in flat(str(verdict))
    assert "must be at most 604,800 s" in verdict.to_dict()["checks"][-1]["explanation"]


def test_a_near_miss_has_the_digits_to_show_it(main_verdict):
    over = Check("total Δv", "total Δv", 4.0, 4.000000002, 1e-9, "km/s", bound="at most")
    text = as_text(verdict_report(with_checks(main_verdict, over)))
    assert re.search(r"≤ 4,000 m/s +4,000.000002 m/s +FAIL", text)


@pytest.mark.parametrize("kind", [CheckKind.CONSERVATION, CheckKind.SUPPORTING, CheckKind.GOAL])
def test_no_failure_is_hidden(main_verdict, kind):
    failures = [Check("new", f"thing {n:02}", 0, 5.0, 1.0, "km", step=2, kind=kind) for n in range(20)]
    record = with_checks(main_verdict, *failures)
    for text in (as_text(verdict_report(record)), as_text(closing_lines(record))):
        marked = "\n".join(row for row in text.splitlines() if "FAIL" in row)
        assert all(check.subject in marked for check in failures)
    assert ("20 of 98 failed" in as_text(verdict_report(record))) == (kind is CheckKind.CONSERVATION)


def test_a_flight_that_stops_names_the_goals_that_it_never_reached():
    dive = bp.Mission(start=LEO).burn(["-110 m/s", "0 m/s", "0 m/s"], "VNB").wait(duration="45 min")
    text = flat(report(dive.wait(duration="1 min", expect=[{"altitude": "50 km", "within": "1 km"}])))
    assert "The flight stopped before the goals of step 3." in text
    assert "Last orbit" in text
    assert re.search(r"at 3\d min \d+(\.\d)? s\.", text)


def test_the_verdict_covers_a_comparison():
    verdict = bp.verify(FAULTS / "geo-itrf.opm", against=FAULTS / "geo-itrf.oem")
    assert "It covers the limits and the comparison with geo-itrf.oem, in two-body" in flat(str(verdict))
    assert "a pass does not say that it ends where you want" in flat(str(verdict))
    assert max(map(len, str(verdict).splitlines())) <= 80


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.25, "250 ms"),
        (600, "600 s"),
        (3630, "1 h 0 min 30 s"),
        (86399.7, "1 d"),
        (290342.33, "3 d 8 h 39 min"),
        (-5400, "-1 h 30 min"),
        (15 * 365.25 * 86400, "15 yr"),
    ],
)
def test_a_length_of_time_reads_as_days_and_hours(seconds, words):
    assert lapse(seconds) == words


def test_a_clock_carries_what_it_rounds():
    assert (clock(3599.96, 1), clock(90061.25, 2)) == ("01:00:00.0", "1d 01:01:01.25")


def test_only_our_own_seconds_are_spelt_out():
    sentence = 'target "86,400 s" fell at 90,061.5 s, at 1,000 m/s'
    assert in_days_and_hours(sentence) == 'target "86,400 s" fell at 1 d 1 h 1 min 1.5 s, at 1,000 m/s'


@pytest.mark.parametrize("whole", ['dry_mass = "2400 kg"', "1,496.8 m/s", "60d 10:53:35"])
def test_wrapping_keeps_what_is_to_be_copied_on_one_line(whole):
    for length in range(55, 75):
        text = as_text([note(f"{'x' * length} {whole} {'衛' * 50}")])
        assert whole in text
        assert text.count("衛") == 50


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"elapsed": "86400.02 s", "within": "0.01 s"}, "1 d, expected 1 d 0 h 0 min 0.02 s"),
        ({"inclination": "28.5000001 deg", "within": "1e-8 deg"}, "28.5°, expected 28.5000001°"),
        ({"semi_major_axis": "6679.137001 km", "within": "1 km"}, "off by 1.000001 km, allowed 1 km"),
    ],
)
def test_a_narrow_failure_shows_the_digits_that_fail(claim, words):
    mission = bp.Mission(start={"altitude": "300 km", "inclination": "28.5 deg"})
    assert words in " ".join(str(bp.verify(mission.wait(duration="1 d", expect=claim))).split())


def test_a_dated_mission_at_mars_is_told_that_its_longitudes_are_no_maps():
    mars = bp.Mission(body={"name": "mars"}, epoch="2030-01-01", start={"altitude": "300 km"})
    assert "prime meridian" in " ".join(bp.verify(mars.wait(duration="1 h")).notes)
