"""Inputs on which a pass would be wrong or would mislead. The right values are from a separate integration."""

import math
from pathlib import Path

import numpy as np
import pytest
from oracle import MU, RADIUS, final_orbit, kepler, refly, refly_with_j2

import burnproof as bp

FAULTS = Path(__file__).with_name("faults")
CRAFT = {"mass": "3000 kg", "isp": "320 s", "thrust": "4 kN"}
SIDEREAL_DAY = 86164.1


def fault(name):
    return bp.load(FAULTS / (name if "." in name else f"{name}.toml"))


def passing(mission, **options):
    verdict = bp.verify(
        fault(mission) if isinstance(mission, str) else mission, **{"engine": "taylor", **options}
    )
    assert verdict.failures == ()
    return verdict


def failed(mission, **options):
    return [check.family for check in bp.verify(mission, **options).failures]


def noted(verdict, *phrases):
    return any(all(phrase in note for phrase in phrases) for note in verdict.notes)


def tilt(state):
    normal = np.cross(state[:3], state[3:])
    return math.degrees(math.acos(normal[2] / np.linalg.norm(normal)))


@pytest.mark.parametrize("correct", [False, True])
def test_a_burn_at_the_node_fires_on_the_equator_under_j2(correct):
    document = passing("until-node", correct=correct).to_dict()
    before, after = (refly_with_j2(document, document["duration_s"] + shift) for shift in (-1e-6, 0))
    assert after[2] == pytest.approx(0, abs=0.01)
    assert tilt(after) - tilt(before) == pytest.approx(1.00, abs=0.005)


def test_a_burn_is_sized_for_the_apoapsis_that_is_flown():
    verdict = passing("until-apoapsis", correct=True)
    end = verdict.at("end")
    assert verdict.total_dv_km_s == pytest.approx(0.8722, abs=1e-4)
    assert end.semi_major_axis_km * (1 + end.eccentricity) == pytest.approx(12_000, abs=0.1)
    assert noted(verdict, "changed your burn", "872.")


def test_the_corrector_keeps_the_node():
    verdict = passing("node-moved", finite=True, correct=True)
    assert (verdict.at("end").raan_deg, verdict.total_dv_km_s) == pytest.approx((40, 2.1003), abs=1e-4)


def test_under_j2_the_plane_that_is_kept_is_a_twins_and_a_written_out_plan_claims_it():
    mission = bp.Mission(start={"altitude": "400 km", "inclination": "51.6 deg"}, forces="j2")
    verdict = passing(mission.transfer(altitude="20200 km"), correct=True)
    document = verdict.to_dict()
    own, twin = (refly_with_j2(document, verdict.duration_s, start) for start in (None, document["start"]))
    normals = [np.cross(state[:3], state[3:]) for state in (own, twin)]
    assert np.linalg.norm(np.subtract(*(normal / np.linalg.norm(normal) for normal in normals))) < 1e-6
    assert "raan = " in verdict.as_burns().to_toml().split("expect")[-1]


@pytest.mark.parametrize("finite", [False, True])
def test_the_corrector_never_shortens_a_wait_of_revolutions(finite):
    document = passing(fault("wait-shrinks").replace(spacecraft=CRAFT), correct=True, finite=finite).to_dict()
    times = np.linspace(0, document["steps"][0]["t_s"], 13)
    places = np.array([refly_with_j2(document, time, document["start"])[:3] for time in times])
    places /= np.linalg.norm(places, axis=1, keepdims=True)
    assert np.arccos(np.sum(places[1:] * places[:-1], axis=1)).sum() == pytest.approx(6 * math.pi, abs=1e-4)
    assert document["burns"][0]["t_s"] >= times[-1] > 16_600


def test_a_wait_that_a_thrust_arc_cuts_into_is_named():
    mission = bp.Mission(spacecraft=CRAFT, start={"altitude": "300 km"}, finite=True)
    for wait in ({"duration": "30 min"}, {"revolutions": 1}):
        assert noted(
            bp.verify(mission.wait(**wait).transfer(altitude="2000 km", burns=2)),
            "lights before this wait ends",
        )
    burn = mission.burn(["400 m/s", "0 m/s", "0 m/s"], "VNB")
    assert noted(passing(burn.wait(duration="100 s")), "runs 181.7 s past its end")


def test_parking_under_the_floor_is_no_ascent():
    mission = fault("parked-under-floor")
    (failure,) = bp.verify(mission, engine="taylor").failures
    assert (failure.family, failure.actual) == ("lowest altitude", pytest.approx(120, abs=1e-3))
    assert bp.disperse(mission.replace(dispersions={}), runs=2).limits["min_altitude"].count == 2


@pytest.mark.parametrize(("name", "via"), [("via-overshoots", 200_000), ("via-refused", 125_000)])
def test_the_via_point_is_the_far_point(name, via):
    document = passing(name).to_dict()
    radii = [np.linalg.norm(refly(document, time)[0]) for time in np.linspace(0, document["duration_s"], 999)]
    assert max(radii) - RADIUS == pytest.approx(via, abs=1)


def test_the_far_point_is_checked_between_the_burns(monkeypatch):
    from analytic.transfers import routes

    def still_climbing(start, impulses, goal, along=routes.Route.along):
        first, middle, last = impulses
        outward = -start.swept(first.sweep).outward * 0.05
        bent = [routes.Impulse(one.kind, one.sweep, one.velocity + outward) for one in (first, middle)]
        return along(start, [*bent, last], goal)

    monkeypatch.setattr(routes.Route, "along", still_climbing)
    assert failed(
        bp.Mission(start={"altitude": "300 km"}).transfer(altitude="geo", via_altitude="90000 km")
    ) == ["goal far point"]


def cut(path, keep):
    lines = path.read_text().splitlines()
    rows = [line for line in lines if line[:1].isdigit()]
    head = [line for line in lines[: lines.index(rows[0])] if "STOP_TIME" not in line]
    path.write_text("\n".join([*head, *keep(rows)]))
    return path


def test_against_sees_the_last_burn(tmp_path):
    (without,), (own,) = (bp.export(fault(name), oem=tmp_path / name) for name in ("no-arrival", "arrival"))
    assert "ephemeris velocity" in failed(fault("arrival"), against=without)
    assert failed(fault("arrival"), against=own) == []
    assert failed(fault("arrival"), against=cut(own, lambda rows: rows[:-8])) == [
        "ephemeris of the last burn"
    ]


@pytest.mark.parametrize(
    ("keep", "family"),
    [(slice(1), "ephemeris span"), (slice(-9, None), "ephemeris span"), (slice(130), "ephemeris reach")],
)
def test_against_needs_enough_overlap(tmp_path, keep, family):
    mission = bp.Mission(start={"altitude": "geo"}).wait(duration="1 d")
    (path,) = bp.export(mission, oem=tmp_path / "a.oem")
    assert family in failed(mission, against=cut(path, lambda rows: rows[keep]))


def test_against_compares_velocities(tmp_path):
    mission = bp.Mission(start={"altitude": "geo"}).wait(duration="1 d")
    (path,) = bp.export(mission, oem=tmp_path / "a.oem")
    cut(path, lambda rows: [f"{row.rpartition(' ')[0]} 0.01" for row in rows])
    assert failed(mission, against=path) == ["ephemeris velocity"]


@pytest.mark.parametrize("epoch", ["2025-03-02", "2025-03-04", "2026-03-04", "2025-01-01"])
def test_a_set_is_not_run_past_its_decay_or_back_out_of_all_reason(epoch):
    text = (FAULTS / "decayed-tle.toml").read_text().replace("2025-03-04", epoch)
    with pytest.raises(bp.InputError, match="SGP4 cannot carry"):
        bp.Mission.from_toml(text)


def test_an_orbit_files_mass_and_area_are_flown():
    mission = fault("target-mass")
    swapped = bp.Mission(
        start={"opm": FAULTS / "cubesat.opm"},
        targets={"t": {"altitude": "300 km", "mass": "1 t", "area": "2 m2"}},
        forces="drag",
    )
    for one in (mission, swapped.stay(target="t", duration="1 d", within="1 km")):
        (failure,) = bp.verify(one, engine="taylor").failures
        assert failure.actual == pytest.approx(141, abs=0.5)


def test_a_manoeuvre_with_a_duration_is_flown_as_thrust_and_exported_so(tmp_path):
    verdict = passing("day-long-burn.opm")
    for flown in (
        verdict,
        passing(bp.load(bp.export(verdict, opm=tmp_path / "a.opm")[0])),
        passing(verdict.as_burns()),
    ):
        end = flown.at("end")
        apsides = [end.semi_major_axis_km * (1 + side * end.eccentricity) - RADIUS for side in (-1, 1)]
        assert apsides == pytest.approx([1211, 1216], abs=0.5)
        assert flown.to_dict()["propellant_kg"] == pytest.approx(19)
    impulse = passing("day-long-burn.opm", finite=False)
    assert (impulse.plan.burns[0].t_s, impulse.duration_s) == (43_200, 86_400)
    assert noted(impulse, "impulse at its middle")


def test_a_manoeuvres_change_of_mass_is_flown():
    document = passing("delta-mass.opm", forces="drag").to_dict()
    assert (document["effects"][0]["end_shift_km"], document["propellant_kg"]) == pytest.approx(
        (202.9, 130), abs=0.1
    )


def test_the_last_sentence_says_what_the_verdict_covers(cli, tmp_path):
    def last_line(*arguments):
        out = cli("verify", *arguments).out
        return " ".join(out[out.rindex("\nVerdict: ") :].split())

    assert (
        last_line("two-rendezvous", "-o", tmp_path / "a")
        == "Verdict: PASS. It covers 5 goals, in two-body flight, with impulses."
    )
    assert last_line(FAULTS / "day-long-burn.opm", "--forces", "j2,moon").endswith(
        "no goal, only the limits, under j2 and moon, with finite thrust."
    )
    assert last_line(FAULTS / "thrust-ignored.toml").endswith("impulses that the 0.6 N engine cannot fly.")


def test_the_thrust_that_a_note_asks_for_is_enough():
    mission = fault("thrust-ignored")
    thrust = passing(mission).notes[0].split("a thrust of ")[1].split(" or more")[0]
    stronger = mission.replace(spacecraft={"mass": "2200 kg", "isp": "1800 s", "thrust": thrust})
    assert passing(stronger).notes == ()
    assert bp.verify(stronger, finite=True).to_dict()["stopped"] is None


def test_geo_is_stationary_under_j2():
    verdict = passing("geo-drifts", correct=True)
    document, end = verdict.to_dict(), verdict.at("end")
    assert np.linalg.norm(refly_with_j2(document, verdict.duration_s)[:3]) == pytest.approx(
        42_164.695, abs=0.01
    )
    assert end.longitude_deg == pytest.approx(75, abs=1e-3)
    assert passing(verdict.as_burns()).at("end").r_km == pytest.approx(end.r_km, abs=1e-3)


@pytest.mark.parametrize(("forces", "most"), [("j2", 1e-5), ("j2,sun,moon", 0.03)])
def test_a_start_at_geo_is_stationary_too(forces, most):
    # The two-body circle would drift 0.27° under J2. The Sun and Moon swing a slot a little, by the fortnight.
    mission = bp.Mission(start={"altitude": "geo", "longitude": "75 deg"}, forces=forces)
    verdict = passing(mission.wait(duration=f"{10 * SIDEREAL_DAY} s"))
    assert verdict.at("end").longitude_deg == pytest.approx(75, abs=most)


def test_burns_that_were_worked_out_for_the_two_body_circle_still_start_there():
    moved = passing(bp.load("slot-move"), forces="j2,moon", correct=True)
    assert passing(moved.as_burns()).at("end").r_km == pytest.approx(moved.at("end").r_km, abs=1e-3)
    own = passing(bp.Mission(start={"altitude": "geo"}, forces="j2").burn(["1 m/s", "0 m/s", "0 m/s"], "VNB"))
    assert np.linalg.norm(own.to_dict()["start"]["r_km"]) == pytest.approx(42_164.173, abs=1e-3)
    assert noted(own, "two-body circle")


def test_a_claim_of_geo_follows_j2():
    claims = [{key: "geo", "within": "10 m"} for key in ("altitude", "semi_major_axis")]
    passing(
        passing(
            bp.Mission(start={"altitude": "geo"}, forces="j2").wait(duration="1 d", expect=claims)
        ).as_burns()
    )


def test_a_stay_beside_a_slot_that_drifts_is_not_taken_for_station_keeping():
    assert noted(passing("drifting-slot", correct=True), '"slot" itself drifts', "keep")


def test_geo_at_another_body_needs_its_spin():
    with pytest.raises(bp.InputError, match="rotation_rate"):
        fault("mars-geo")
    text = (
        (FAULTS / "mars-geo.toml")
        .read_text()
        .replace("[start]", 'rotation_rate = "7.088218e-5 rad/s"\n[start]')
    )
    assert passing(bp.Mission.from_toml(text)).at("end").altitude_km == pytest.approx(17_032, abs=1)


def test_a_burn_that_is_nearly_nothing_is_not_the_one_split():
    verdict = passing("dear-slot")
    assert verdict.total_dv_km_s == pytest.approx(1.8003, abs=1e-4)
    assert final_orbit(verdict.to_dict())[1:3] == pytest.approx((0, 0), abs=1e-6)


def test_dear_phasing_gets_a_note_with_the_price_of_more_time():
    # With a wait first as well, a day costs 153 m/s.
    assert noted(
        passing("dear-phasing"),
        "1,804.2 m/s",
        "revolutions = 15 it takes 154.",
        "revolutions = 31 it takes 67.",
    )
    assert passing(fault("dear-phasing").replace(limits={"deadline": "4 h"})).notes == ()


def test_each_claim_is_met_to_its_own_tolerance():
    verdict = passing("short-chase", correct=True)
    document = verdict.to_dict()
    target = kepler(*document["targets"]["t"].values(), 2400, MU)
    distance, speed = np.linalg.norm(np.subtract(refly(document, 2400), target), axis=1)
    assert (distance < 1e-3, speed < 1e-6, "%" in str(verdict)) == (True, True, False)


@pytest.mark.parametrize("via", ["150000 km", "200000 km"])
def test_a_far_bielliptic_is_corrected(via):
    text = (FAULTS / "far-bielliptic.toml").read_text().replace("200000 km", via)
    assert not noted(passing(bp.Mission.from_toml(text), correct=True), "converge")


def test_a_correction_that_stops_early_says_why_and_shows_no_saving():
    weak = fault("arrival").replace(spacecraft=CRAFT | {"thrust": "4 N"})
    verdict = bp.verify(weak, finite=True, correct=True)
    assert noted(verdict, "did not converge in step 1", "too long for its orbit")
    assert verdict.to_dict()["correction"] == {
        "dv_before_km_s": pytest.approx(4.2313, abs=1e-4),
        "dv_after_km_s": None,
        "added_dv_km_s": None,
    }


def test_a_claim_that_only_the_integrators_error_would_meet_fails():
    """After whole periods Kepler's orbit is back at its start, and at the usual tolerance scipy's is not quite."""
    start = {"perigee_altitude": "250 km", "apogee_altitude": "geo", "true_anomaly": "90 deg"}
    parked = bp.Mission(start=start)
    perigee, apogee = RADIUS + 250, (MU / 7.292115e-5**2) ** (1 / 3)
    lasts = f"{12 * math.tau * math.sqrt(((perigee + apogee) / 2) ** 3 / MU):.9f} s"
    right = 2 * perigee * apogee / (perigee + apogee)
    rough = math.hypot(*bp.verify(parked.wait(duration=lasts)).at("end").r_km)
    assert abs(rough - right) > 1e-6
    for radius, holds in [(rough, False), (right, True)]:
        claim = {"radius": f"{radius:.10f} km", "within": f"{abs(rough - right) / 2:.10f} km"}
        assert bp.verify(parked.wait(duration=lasts, expect=claim)).passed == holds


def test_a_graze_under_the_surface_fails_though_one_step_leaps_it():
    start = {"perigee_altitude": "400 km", "apogee_altitude": "geo", "true_anomaly": "180 deg"}
    apogee = (MU / 7.292115e-5**2) ** (1 / 3)
    before, after = (
        math.sqrt(2 * MU * low / apogee / (apogee + low)) for low in (RADIUS + 400, RADIUS - 0.01)
    )
    mission = bp.Mission(start=start, limits={"min_altitude": "0 km"})
    verdict = bp.verify(
        mission.burn([f"{after - before:.15f} km/s", "0 m/s", "0 m/s"], "VNB").wait(duration="8 h")
    )
    assert not verdict
