"""Another's burns against a mission's goals. The plans here are worked out by hand, from the textbook."""

import math

import erfa
import numpy as np
import pytest
from oracle import MU, RADIUS, kepler

import burnproof as bp
from sim.errors import InputError

LOW, HIGH = RADIUS + 400, RADIUS + 1400
START = {"radius": f"{LOW} km", "inclination": "51.6 deg"}
DRAGON = {"mass": "12000 kg", "isp": "300 s", "thrust": "1600 N"}
EPOCH = "2027-03-10T00:00:00"


def hohmann(low, high):
    """The two burns, and the time between them."""
    axis = (low + high) / 2
    first = math.sqrt(MU * (2 / low - 1 / axis)) - math.sqrt(MU / low)
    second = math.sqrt(MU / high) - math.sqrt(MU * (2 / high - 1 / axis))
    return first, second, math.pi * math.sqrt(axis**3 / MU)


FIRST, SECOND, COAST = hohmann(LOW, HIGH)


def burn(dv, **more):
    return {"do": "burn", "frame": "VNB", "dv": [f"{dv!r} km/s", "0 m/s", "0 m/s"], **more}


def wait(seconds):
    return {"do": "wait", "duration": f"{seconds!r} s"}


def climb(low=LOW, high=HIGH):
    first, second, coast = hohmann(low, high)
    return [burn(first), wait(coast), burn(second)]


def plan(*steps, **tables):
    return bp.Mission("theirs", **{"start": START, **tables}, steps=list(steps))


def mission(**tables):
    return bp.Mission("ours", **{"start": START, **tables})


UP = mission().transfer(radius=f"{HIGH} km")


def failed(verdict):
    return {check.subject: check for check in verdict.failures}


def step_ends(verdict):
    return [step["t_s"] for step in verdict.to_dict()["steps"]]


def noted(verdict, words):
    return any(words in note for note in verdict.notes)


def loop(radius, gain, revolutions=1):
    """The burns that gain so many radians along a circle, and their time."""
    period = 2 * math.pi * math.sqrt(radius**3 / MU) * (1 - gain / (2 * math.pi * revolutions))
    axis = (MU * (period / (2 * math.pi)) ** 2) ** (1 / 3)
    dv = math.sqrt(MU * (2 / radius - 1 / axis)) - math.sqrt(MU / radius)
    return [burn(dv), wait(revolutions * period), burn(-dv)]


def opm(path, epoch, r, v, manoeuvres, frame="TOD", mass=12000):
    lines = ["CCSDS_OPM_VERS = 2.0", "CREATION_DATE = 2027-01-01T00:00:00", "ORIGINATOR = TEST"]
    lines += ["OBJECT_NAME = DRAGON", "OBJECT_ID = 2027-001A", "CENTER_NAME = EARTH", f"REF_FRAME = {frame}"]
    lines += ["TIME_SYSTEM = UTC", f"EPOCH = {epoch}"]
    lines += [f"{key} = {value:.12f}" for key, value in zip(["X", "Y", "Z"], r, strict=True)]
    lines += [f"{key}_DOT = {value:.12f}" for key, value in zip("XYZ", v, strict=True)]
    lines += [f"MASS = {mass}"]
    for seconds, duration, axes, dv in manoeuvres:
        when = np.datetime64(epoch) + np.timedelta64(round(seconds * 1e6), "us")
        lines += [f"MAN_EPOCH_IGNITION = {when}", f"MAN_DURATION = {duration}", "MAN_DELTA_MASS = -1e-9"]
        lines += [f"MAN_REF_FRAME = {axes}", *(f"MAN_DV_{n + 1} = {dv[n]:.12f}" for n in range(3))]
    path.write_text("\n".join(lines) + "\n")
    return path


def on_circle(seconds=0.0):
    tilt = math.radians(51.6)
    return kepler([LOW, 0, 0], math.sqrt(MU / LOW) * np.array([0, math.cos(tilt), math.sin(tilt)]), seconds)


def test_a_textbook_hohmann_passes_and_costs_what_ours_does():
    verdict = bp.verify(UP, plan=plan(*climb()))
    assert verdict.passed
    beside = verdict.to_dict()["plan"]
    assert beside["our_dv_km_s"] == pytest.approx(FIRST + SECOND, abs=1e-9)
    assert (beside["within_km"], beside["extra_dv_km_s"]) == (1, pytest.approx(0, abs=1e-9))
    assert "It covers 1 goal to within 1 km" in verdict.to_dict()["covers"]


def test_a_dear_plan_passes_and_is_priced_beside_ours():
    middle = RADIUS + 3000
    steps = [*climb(LOW, middle), *climb(middle, HIGH)]
    spent = sum(abs(dv) for leg in [(LOW, middle), (middle, HIGH)] for dv in hohmann(*leg)[:2])
    verdict = bp.verify(UP, plan=plan(*steps))
    assert verdict.passed
    assert verdict.to_dict()["plan"]["extra_dv_km_s"] == pytest.approx(spent - FIRST - SECOND)
    assert f"{100 * (spent / (FIRST + SECOND) - 1):.3g} %" in str(verdict)


@pytest.mark.parametrize(
    ("too_high", "within", "passes"),
    [(0.9, None, True), (1.1, None, False), (0.9, "500 m", False), (4, "5 km", True)],
)
def test_within_sets_the_tolerance(too_high, within, passes):
    verdict = bp.verify(UP, plan=plan(*climb(LOW, HIGH + too_high)), within=within)
    assert verdict.passed is passes
    assert passes or failed(verdict)["radius reached"].error == pytest.approx(too_high, abs=1e-6)


def test_a_failed_plan_is_not_said_to_save_anything():
    verdict = bp.verify(UP, plan=plan(burn(FIRST)))
    assert not verdict.passed
    assert verdict.to_dict()["plan"]["extra_dv_km_s"] is None
    assert "This plan costs" not in str(verdict)


def test_the_verdict_owes_nothing_to_our_planner(monkeypatch):
    def broken(*_):
        raise ZeroDivisionError

    monkeypatch.setattr("analytic.planner._plan", broken)
    goal = mission().transfer(radius=f"{HIGH} km")
    verdict = bp.verify(goal, plan=plan(*climb()))
    assert verdict.passed
    assert "ZeroDivisionError" in verdict.to_dict()["plan"]["our_problem"]
    assert not bp.verify(goal, plan=plan(*climb(LOW, HIGH + 2))).passed


def test_a_mission_that_we_cannot_plan_is_still_judged():
    goal = mission().relocate(by="20 deg", revolutions=1)  # That loop would be under the ground.
    verdict = bp.verify(goal, plan=plan(*loop(LOW, math.radians(20), 5)))
    assert verdict.passed
    assert "refused" in verdict.to_dict()["plan"]["our_problem"]
    assert noted(verdict, "revolutions in step 1")


def test_each_step_ends_at_the_first_cut_off_that_meets_it():
    there_and_back = UP.transfer(radius=f"{LOW} km")
    verdict = bp.verify(there_and_back, plan=plan(*climb(), wait(500), *climb(HIGH, LOW)))
    assert verdict.passed
    assert [one.step for one in verdict.burns] == [1, 1, 2, 2]
    assert step_ends(verdict) == pytest.approx([COAST, 2 * COAST + 500])


def test_goals_met_in_the_wrong_order_fail():
    middle = RADIUS + 900
    verdict = bp.verify(
        UP.transfer(radius=f"{middle} km"), plan=plan(*climb(LOW, middle), *climb(middle, HIGH))
    )
    assert {check.step for check in verdict.failures} == {2}


@pytest.mark.parametrize("goal", [UP, UP.wait(duration="3 h")], ids=["alone", "before a wait"])
def test_burns_that_are_left_cannot_undo_the_last_goal_unseen(goal):
    verdict = bp.verify(goal, plan=plan(*climb(), wait(600), burn(0.01)))
    assert "The goals held at 00:51:30, after burn 2" in failed(verdict)["radius reached"].hint
    assert pytest.approx(51 * 60 + 30, abs=0.5) == COAST


def test_a_goal_that_is_never_met_gives_the_nearest_miss_and_its_time():
    verdict = bp.verify(UP, plan=plan(*climb(LOW, HIGH + 7), wait(600), burn(0.05)))
    hint = failed(verdict)["radius reached"].hint
    assert "nearest miss is at 00:51:32, after burn 2" in hint
    assert "off by 7 km" in hint
    assert hohmann(LOW, HIGH + 7)[2] == pytest.approx(51 * 60 + 32, abs=0.5)


def test_a_later_step_goes_on_from_the_nearest_miss():
    goal = UP.transfer(radius=f"{LOW} km")
    verdict = bp.verify(goal, plan=plan(*climb(LOW, HIGH + 7), *climb(HIGH + 7, LOW)))
    assert [(check.step, round(check.error, 3)) for check in verdict.failures] == [(1, 7)]


CHASE = mission(targets={"station": {**START, "lead": "3 deg"}}).rendezvous(target="station")
CATCH = loop(LOW, math.radians(3))


def test_a_rendezvous_needs_the_place_and_the_speed():
    assert bp.verify(CHASE, plan=plan(*CATCH)).passed
    flyby = bp.verify(CHASE, plan=plan(*CATCH[:2], burn(0.0)))
    assert list(failed(flyby)) == ['speed relative to "station"']
    short = bp.verify(CHASE, plan=plan(*loop(LOW, math.radians(2.98))))
    assert failed(short)['distance to "station"'].actual == pytest.approx(LOW * math.radians(0.02), rel=1e-5)


@pytest.mark.parametrize(
    ("off", "within", "passes"), [(0.04, None, True), (0.06, None, False), (0.06, "100 m", True)]
)
def test_a_near_hold_point_is_not_swallowed_by_the_default_kilometre(off, within, passes):
    goal = mission(targets={"station": {**START, "lead": "3 deg"}}).rendezvous(
        target="station", behind="500 m"
    )
    steps = loop(LOW, math.radians(3) - (0.5 - off) / LOW)
    assert bp.verify(goal, plan=plan(*steps), within=within).passed is passes


def test_a_stay_lasts_its_time_and_a_plan_that_leaves_early_fails():
    goal = CHASE.stay(duration="2 h").transfer(radius=f"{HIGH} km")
    assert bp.verify(goal, plan=plan(*CATCH, wait(7200), *climb())).passed
    early = bp.verify(goal, plan=plan(*CATCH, wait(6600), *climb()))
    assert list(failed(early)) == ['greatest distance from "station"']


def test_a_stay_at_the_end_is_flown_though_the_plan_is_over():
    drifting = plan(*CATCH, burn(0.0002))  # 0.2 m/s drifts 3 Δv t, or 4.3 km in two hours
    assert bp.verify(CHASE, plan=drifting).passed
    verdict = bp.verify(CHASE.stay(duration="2 h"), plan=drifting)
    assert failed(verdict)['greatest distance from "station"'].actual == pytest.approx(4.3, abs=0.8)


@pytest.mark.parametrize("seconds", [7190, 7200, 9000])
def test_a_late_burn_cannot_end_a_stay_unseen(seconds):
    goal = CHASE.stay(duration="2 h")
    assert bp.verify(goal, plan=plan(*CATCH, wait(seconds), burn(1e-5))).passed
    (check,) = bp.verify(goal, plan=plan(*CATCH, wait(seconds), burn(0.02))).failures
    assert (check.family, check.actual) == ("stay speed", pytest.approx(0.02, rel=1e-3))


@pytest.mark.parametrize("days", [1.999, 3])
def test_nor_a_keep(days):
    """A metre a second along the track drifts by (3θ − 4 sin θ) Δv / v, by Hill's equations: 0.36° within a day."""
    geo = {"altitude": "geo", "longitude": "19.2 deg"}
    goal = bp.Mission(start=geo).keep(duration="2 d")
    assert bp.verify(goal, plan=plan(wait(days * 86400), burn(1e-5), start=geo)).passed
    (check,) = bp.verify(goal, plan=plan(wait(days * 86400), burn(1e-3), start=geo)).failures
    swept = np.linspace(0, 2 * math.pi, 200)
    drift = math.degrees((3 * swept - 4 * np.sin(swept)).max() / 3075)
    assert (check.family, check.actual) == ("box afterwards", pytest.approx(drift, rel=0.005))


def test_a_later_burn_cannot_move_the_moment_of_a_waits_claims():
    goal = mission().wait(duration="1000 s", expect=[{"altitude": "1400 km", "within": "1 km"}])
    verdict = bp.verify(goal, plan=plan(burn(FIRST), wait(COAST), burn(1e-7)))
    r, v = on_circle()
    then = kepler(r, v * (1 + FIRST / np.linalg.norm(v)), 1000)[0]
    assert failed(verdict)["claimed altitude"].actual == pytest.approx(np.linalg.norm(then) - RADIUS)
    assert "still has burns" in failed(verdict)["burns flown"].hint
    assert noted(verdict, "Step 1: the plan fires 1 burn of")


def test_a_last_stay_with_claims_takes_a_trim_at_its_very_end():
    goal = CHASE.stay(duration="2 h", expect=[{"distance_to": "station", "within": "1 m"}])
    assert bp.verify(goal, plan=plan(*CATCH, wait(7200), burn(1e-6))).passed


def test_a_wait_that_may_vary_is_as_long_as_the_plans():
    top = [{"altitude": "1400 km", "within": "10 m"}]
    goal = mission().burn(dv=["1 m/s", "0 m/s", "0 m/s"], frame="VNB")
    goal = goal.wait(duration="100 s", vary=[{"key": "duration"}], expect=top).wait(duration="60 s")
    verdict = bp.verify(goal, plan=plan(burn(FIRST), wait(COAST + 60)))
    assert verdict.passed
    assert noted(verdict, "vary in step 2")


def test_a_disposal_is_not_exempt_for_a_dip_that_it_takes_back():
    goal, deep = mission().dispose(perigee_altitude="300 km"), RADIUS + 20
    down, _, half = hohmann(LOW, deep)
    asked = hohmann(LOW, RADIUS + 300)[0]
    verdict = bp.verify(goal, plan=plan(burn(down), wait(2 * half), burn(asked - down)))
    assert [round(check.actual, 3) for check in verdict.failures] == [20]
    assert bp.verify(goal, plan=plan(burn(asked))).passed


def test_a_thrust_arc_cannot_carry_a_claim_past_its_time():
    goal = mission().wait(duration="100 s", expect=[{"total_dv": "10 m/s", "within": "1 mm/s"}])
    assert bp.verify(goal, plan=plan(wait(50), burn(0.01, duration="40 s"))).passed
    (check,) = bp.verify(goal, plan=plan(wait(90), burn(0.01, duration="40 s"))).failures
    assert (check.family, check.actual) == ("burn past the end", pytest.approx(30))


def test_a_later_trim_does_not_hide_the_end_of_a_stay():
    goal = CHASE.stay(duration="2 h").wait(duration="1 s", expect=[{"altitude": "400 km", "within": "1 km"}])
    steps = [*CATCH, wait(7199.9), burn(0.02), wait(0.5), burn(1e-6)]
    assert [check.family for check in bp.verify(goal, plan=plan(*steps)).failures] == ["stay speed"]


def test_a_stay_may_end_with_the_burn_of_the_next_goal():
    steps = [*CATCH, wait(7199.9), burn(hohmann(LOW, RADIUS + 50)[0])]
    assert bp.verify(CHASE.stay(duration="2 h").dispose(), plan=plan(*steps)).passed


def test_an_impulse_that_becomes_an_arc_does_not_cut_into_a_stay():
    beside = mission(targets={"station": START}, spacecraft=DRAGON, finite=True)
    goal = beside.stay(target="station", duration="1 h").dispose()
    verdict = bp.verify(goal, plan=plan(wait(3600), burn(-0.12)))
    assert verdict.passed
    assert (verdict.burns[0].step, verdict.burns[0].t_s) == (2, 3600)


def test_a_burn_step_says_if_the_plan_has_no_burn_for_it_or_several():
    goal = UP.burn(dv=["1 m/s", "0 m/s", "0 m/s"], frame="VNB")
    assert noted(bp.verify(goal, plan=plan(*climb())), "Step 2: the plan has no burn left")
    assert noted(bp.verify(goal, plan=plan(*climb(), burn(0.001), burn(0.15))), "2 burns of 151 m/s in all")


def test_a_wait_for_an_apsis_takes_the_burn_that_makes_one():
    goal = mission().wait(until="apoapsis", expect=[{"altitude": "1400 km", "within": "10 m"}])
    assert bp.verify(goal, plan=plan(burn(FIRST))).passed


def test_an_escape_is_no_disposal():
    away = {"do": "burn", "frame": "VNB", "dv": ["-0.5 km/s", "0 km/s", "9 km/s"]}
    assert failed(bp.verify(mission().dispose(), plan=plan(away)))[
        "perigee altitude"
    ].actual == pytest.approx(400)


def test_a_set_time_is_the_latest_arrival():
    def in_time(duration):
        goal = mission(targets={"station": {**START, "lead": "3 deg"}}).rendezvous(
            target="station", duration=duration
        )
        return bp.verify(goal, plan=plan(*CATCH))

    assert in_time("100 min").passed
    assert list(failed(in_time("80 min"))) == ["time taken to arrive"]


def test_a_relocation_may_go_either_way_round():
    verdict = bp.verify(mission().relocate(by="350 deg"), plan=plan(*loop(LOW, math.radians(-10))))
    assert verdict.passed
    assert noted(verdict, "moves by -10.0°")
    assert not bp.verify(mission().relocate(by="10 deg"), plan=plan(*loop(LOW, math.radians(-10)))).passed


def test_a_wait_gives_way_and_is_named():
    verdict = bp.verify(
        mission().wait(duration="1 h").transfer(radius=f"{HIGH} km"), plan=plan(wait(600), *climb())
    )
    assert verdict.passed
    assert noted(verdict, "Step 1: the plan fires 50 min before this wait would end")


def test_the_claims_of_a_wait_are_held_at_its_own_end():
    def claiming(altitude):
        expect = [{"altitude": f"{altitude} km", "within": "10 m"}]
        goal = (
            mission().burn(dv=["1 m/s", "0 m/s", "0 m/s"], frame="VNB").wait(until="apoapsis", expect=expect)
        )
        return bp.verify(goal, plan=plan(burn(FIRST)))

    assert claiming(1400).passed
    assert noted(claiming(1400), "dv and frame in step 1")
    assert not claiming(1401).passed


def test_a_tilt_that_the_tolerance_leaves_is_no_node_to_keep():
    start = {"radius": f"{LOW} km", "inclination": "1 deg"}
    goal = mission(start=start).transfer(inclination="0 deg").transfer(inclination="2 deg")

    def turn(degrees):
        speed, angle = math.sqrt(MU / LOW), math.radians(degrees)
        return {
            **burn(0),
            "dv": [f"{speed * (math.cos(angle) - 1)} km/s", f"{speed * math.sin(angle)} km/s", "0 m/s"],
        }

    quarter = math.pi / 2 * math.sqrt(LOW**3 / MU)
    assert bp.verify(goal, plan=plan(turn(-0.993), wait(quarter), turn(2), start=start)).passed


@pytest.mark.parametrize(
    ("limits", "subject"),
    [
        ({"max_dv": "400 m/s"}, "total Δv"),
        ({"deadline": "50 min"}, "duration"),
        ({"max_burn": "20 min"}, "longest firing"),
    ],
)
def test_the_missions_limits_hold_and_not_the_plans(limits, subject):
    goal = UP.replace(limits=limits, spacecraft=DRAGON)
    verdict = bp.verify(goal, plan=plan(*climb(), limits={"max_dv": "9 km/s"}))
    assert list(failed(verdict)) == [subject]
    assert noted(verdict, "own [limits] are not used")


def test_a_plan_that_dips_on_the_way_fails_min_altitude():
    verdict = bp.verify(UP, plan=plan(*climb(LOW, RADIUS + 90), *climb(RADIUS + 90, HIGH)))
    assert failed(verdict)["lowest altitude"].actual == pytest.approx(90, abs=1e-5)


def test_the_propellant_goes_by_the_missions_engine():
    goal = UP.replace(spacecraft={**DRAGON, "dry_mass": "11000 kg"})
    verdict = bp.verify(goal, plan=plan(*climb(), spacecraft={**DRAGON, "isp": "3000 s"}))
    needed = 12000 * -math.expm1(-(FIRST + SECOND) / (300 * 9.80665e-3))
    assert failed(verdict)["propellant"].actual == pytest.approx(needed)
    assert noted(verdict, "Isp of 3,000 s")


REBOOST = mission(epoch=EPOCH, spacecraft=DRAGON).transfer(radius=f"{LOW + 10} km")


def reboost_arcs(path, seconds):
    first, second, coast = hohmann(LOW, LOW + 10)
    return opm(
        path,
        EPOCH,
        *on_circle(),
        [(0, seconds, "RTN", [0, first, 0]), (coast, seconds, "RTN", [0, second, 0])],
    )


def test_an_opms_thrust_arcs_are_flown_as_arcs_within_the_engines_thrust(tmp_path):
    gentle = bp.verify(REBOOST, plan=reboost_arcs(tmp_path / "gentle.opm", 30))
    assert gentle.passed
    assert noted(gentle, f"is {100 * 12e6 * hohmann(LOW, LOW + 10)[1] / 30 / 1600:.0f} % of the engine's")
    assert [one.duration_s for one in gentle.burns] == pytest.approx([30, 30])
    hard = bp.verify(REBOOST, plan=reboost_arcs(tmp_path / "hard.opm", 10))
    (check,) = hard.failures
    assert (check.expected, check.actual) == (
        1600,
        pytest.approx(12000 * hohmann(LOW, LOW + 10)[0] * 100, rel=1e-3),
    )


def test_a_burn_by_the_clock_needs_the_missions_own_thrust():
    def by_the_clock(thrust):
        first, second, coast = hohmann(LOW, LOW + 10)
        arcs = [
            {"do": "burn", "direction": "prograde", "duration": f"{12e6 * dv / thrust} s"}
            for dv in (first, second)
        ]
        theirs = plan(
            arcs[0], wait(coast), arcs[1], spacecraft={**DRAGON, "thrust": f"{thrust} N"}, finite=True
        )
        return bp.verify(REBOOST, plan=theirs)

    assert by_the_clock(1600).passed
    assert [(check.expected, check.actual) for check in by_the_clock(800).failures] == [
        (1600, pytest.approx(800))
    ]


@pytest.mark.parametrize(("rise", "passes"), [(3, True), (6, False), (100, False)])
def test_only_a_trim_may_use_the_engine_of_the_step_before(rise, passes):
    """Here a kilometre takes 0.46 m/s. For 6 km each burn is under 2 m/s, but not the two together."""
    goal = mission(spacecraft={**DRAGON, "thrust": "10 N"}).transfer(radius=f"{HIGH} km", thrust="100 kN")
    goal = goal.transfer(radius=f"{HIGH + rise} km")
    first, second, coast = hohmann(HIGH, HIGH + rise)
    steps = [*climb(), burn(first, duration="5 s"), wait(coast), burn(second, duration="5 s")]
    verdict = bp.verify(goal, plan=plan(*steps))
    assert [check.family for check in verdict.failures] == ([] if passes else ["thrust"])


def test_a_finite_mission_flies_the_plans_impulses_as_centred_arcs():
    first, _, coast = hohmann(LOW, LOW + 10)
    verdict = bp.verify(REBOOST, plan=plan(wait(100), *climb(LOW, LOW + 10)), finite=True)
    assert verdict.passed
    assert [one.t_s + one.duration_s / 2 for one in verdict.burns] == pytest.approx([100, 100 + coast])
    assert verdict.burns[0].duration_s == pytest.approx(12000 * first * 1000 / 1600, rel=1e-3)
    assert not bp.verify(UP.replace(spacecraft=DRAGON), plan=plan(wait(3000), *climb()), finite=True).passed


def test_a_plan_that_starts_elsewhere_fails_and_says_how_far():
    verdict = bp.verify(UP, plan=plan(*climb(), start={**START, "true_anomaly": "0.1 deg"}))
    off = failed(verdict)["distance of the plan's start from the mission's"]
    assert off.actual == pytest.approx(LOW * math.radians(0.1), rel=1e-6)
    assert {check.step for check in verdict.failures} == {None}


@pytest.mark.parametrize("offset", [-40 * 86400, -600, 600, 40 * 86400])
def test_a_plan_of_another_epoch_is_carried_to_the_missions_axes(tmp_path, offset):
    """Over 40 days the true equator and equinox move by some 5″, which is over 100 m here."""
    ignition, to_gcrf = max(offset, 0) + 100, erfa.pnm06a(*erfa.dtf2d("TT", 2027, 3, 10, 0, 1, 9.184)).T
    r, v = on_circle(ignition)
    first = FIRST * v / np.linalg.norm(v)
    arrival = kepler(r, v + first, COAST)[1]
    burns = [(ignition, first), (ignition + COAST, SECOND * arrival / np.linalg.norm(arrival))]
    epoch = str(np.datetime64(EPOCH) + np.timedelta64(offset, "s"))
    manoeuvres = [(time - offset, 0, "GCRF", to_gcrf @ dv) for time, dv in burns]
    theirs = opm(
        tmp_path / "a.opm", epoch, *(to_gcrf @ part for part in on_circle(offset)), manoeuvres, "GCRF"
    )
    verdict = bp.verify(UP.replace(epoch=EPOCH), plan=theirs, within="5 m")
    assert verdict.passed, verdict.failures[0].explanation
    assert verdict.burns[0].t_s == pytest.approx(ignition)


def test_the_right_state_at_the_wrong_time_fails(tmp_path):
    manoeuvres = [(0, 0, "RTN", [0, FIRST, 0]), (COAST, 0, "RTN", [0, SECOND, 0])]
    late = bp.verify(
        UP.replace(epoch=EPOCH), plan=opm(tmp_path / "a.opm", "2027-03-10T00:01:00", *on_circle(), manoeuvres)
    )
    assert late.failures[0].actual == pytest.approx(
        np.linalg.norm(on_circle(60)[0] - on_circle()[0]), rel=1e-5
    )
    undated = bp.verify(UP, plan=opm(tmp_path / "b.opm", EPOCH, *on_circle(), manoeuvres))
    (check,) = undated.failures
    assert f'epoch = "{EPOCH}Z"' in check.hint


def test_the_plans_events_are_those_of_the_missions_forces():
    theirs = plan(burn(FIRST), {"do": "wait", "until": "apoapsis"}, burn(SECOND))
    assert bp.verify(UP, plan=theirs).passed
    perturbed = bp.verify(UP, plan=theirs, forces="j2")
    assert not perturbed.passed
    r, v = (np.array(part) for part in (perturbed.at("end").r_km, perturbed.at("end").v_km_s))
    assert abs(r @ v) / np.linalg.norm(r) < 1e-6


def test_under_j2_a_plan_need_not_pay_to_follow_the_twins_node():
    """A day on the higher ellipse leaves the node 1° behind the twin's. Only a burn out of the plane moves it."""
    goal = mission(forces="j2").transfer(apogee_altitude="2400 km")

    def two_passes(sideways):
        second = {**burn(0), "dv": [f"{FIRST} km/s", sideways, "0 m/s"]}
        laps = [wait(86400), {"do": "wait", "until": "periapsis"}]
        return bp.verify(goal, plan=plan(burn(FIRST), *laps, second))

    kept = ("perigee altitude kept", "inclination reached", "raan reached")
    assert not failed(two_passes("0 m/s")).keys() & set(kept)
    assert noted(two_passes("0 m/s"), "raan is left out, so the forces may move it")
    assert "inclination reached" in failed(two_passes("5 m/s"))


@pytest.mark.parametrize("name", ["two-rendezvous", "ground-to-geo", "slot-move", "chase"])
def test_our_own_plan_passes_as_anothers(name, tmp_path):
    ours = bp.verify(name)
    bp.export(ours, opm=tmp_path / "plan.opm")
    for theirs in (tmp_path / "plan.opm", ours.as_burns()):
        verdict = bp.verify(name, plan=theirs)
        assert verdict.passed
        assert step_ends(verdict) == pytest.approx(step_ends(ours), abs=1e-3)


@pytest.mark.parametrize("solved", [False, True])
def test_a_gmat_script_is_flown_to_the_nodes_of_its_own_equator(tmp_path, solved):
    """J2000's equator is 0.15° from that of 2027, so at 1° of inclination its node is some 1,000 km away."""
    second = (
        "Vary DC(Second.Element1 = 0.2)\nManeuver Second(Sat)\nAchieve DC(Sat.SMA = {}, {{Tolerance = 1e-4}})"
    )
    second = f"Target DC\n{second.format(HIGH)}\nEndTarget" if solved else "Maneuver Second(Sat)"
    (script := tmp_path / "climb.script").write_text(f"""
        Create Spacecraft Sat
        Sat.DateFormat = UTCGregorian
        Sat.Epoch = '10 Mar 2027 00:00:00.000'
        Sat.SMA = {LOW}
        Sat.ECC = 0
        Sat.INC = 1
        Sat.RAAN = 0
        Sat.AOP = 0
        Sat.TA = 90
        Create ForceModel Forces
        Forces.PointMasses = {{Earth}}
        Create Propagator Prop
        Prop.FM = Forces
        Create ImpulsiveBurn First Second
        First.Element1 = {FIRST}
        Second.Element1 = {SECOND}
        Create DifferentialCorrector DC
        BeginMissionSequence
        Propagate Prop(Sat) {{Sat.Z = 0}}
        Maneuver First(Sat)
        Propagate Prop(Sat) {{Sat.Apoapsis}}
        {second}
    """)
    speed, tilt = math.sqrt(MU / LOW), math.radians(1)
    position = ["0 km", f"{LOW * math.cos(tilt)} km", f"{LOW * math.sin(tilt)} km"]
    start = {"position": position, "velocity": [f"{-speed} km/s", "0 km/s", "0 km/s"], "frame": "EME2000"}
    verdict = bp.verify(UP.replace(epoch=EPOCH, start=start), plan=script, within="5 m")
    assert verdict.passed
    assert verdict.burns[0].t_s == pytest.approx(math.pi / 2 * LOW / speed, abs=1e-3)
    script.write_text(script.read_text().replace("Forces.PointMasses = {Earth}", ""))  # GMAT's default field
    covers = bp.verify(UP.replace(epoch=EPOCH, start=start), plan=script).to_dict()["covers"]
    assert ("NOT the script's own model" in covers) is solved


def test_a_box_is_held_throughout_by_anothers_burns(tmp_path):
    geo = {"altitude": "geo", "longitude": "19.2 deg"}
    goal = bp.Mission(epoch=EPOCH, start=geo, forces="j2,tesseral,sun,moon").keep(duration="40 d")
    bp.export(bp.verify(goal), opm=tmp_path / "kept.opm")
    kept = bp.verify(goal, plan=tmp_path / "kept.opm")
    assert kept.passed
    (year,) = kept.to_dict()["years_on_station"]
    assert year["north_south"]["burns"] + year["east_west"]["burns"] == len(kept.burns) > 2
    idle = bp.verify(goal, plan=plan(wait(1), start=geo))
    assert {check.family for check in idle.failures} == {"box longitude", "box latitude"}


@pytest.fixture
def spiral(monkeypatch):
    monkeypatch.setattr("burnproof.api.given._our_cost", lambda *_: None)  # It would take seconds.
    smallsat = mission(spacecraft={"mass": "300 kg", "isp": "1500 s", "thrust": "0.1 N"})

    def failures(*steps, eclipses=False):
        verdict = bp.verify(smallsat.spiral(radius=f"{LOW + 10} km", eclipses=eclipses), plan=plan(*steps))
        return [check.family for check in verdict.failures]

    return failures


def test_a_spiral_is_held_to_its_final_orbit_its_thrust_and_the_shadow(spiral):
    # Tangential thrust for whole revolutions leaves a circle, for the difference of the two speeds.
    dv = math.sqrt(MU / LOW) - math.sqrt(MU / (LOW + 10))
    period = 2 * math.pi * math.sqrt((LOW + 5) ** 3 / MU)
    assert spiral(burn(dv, duration=f"{4 * period} s")) == []
    assert spiral(burn(dv, duration=f"{4 * period} s"), eclipses=True) == ["thrust in shadow"]
    assert spiral(burn(0.8 * dv, duration=f"{4 * period} s")) == ["goal size"]
    assert spiral(burn(dv, duration=f"{2 * period} s")) == ["thrust"]


def test_in_a_spiral_an_impulse_takes_as_long_as_the_engine_needs(spiral):
    """Each burn of this Hohmann transfer would last a revolution and a half, and so run through the night."""
    assert spiral(*climb(LOW, LOW + 10), eclipses=True) == ["thrust in shadow"]


@pytest.fixture
def files(tmp_path):
    goal = UP.replace(dispersions={"burn_magnitude": "0.1 %"})
    plans = plan(*climb()), plan(*climb(LOW, HIGH + 3))
    return [
        one.save(tmp_path / f"{name}.toml")
        for one, name in zip((goal, *plans), ("up", "right", "high"), strict=True)
    ]


def test_verify_plot_and_replay_take_a_plan(cli, files, tmp_path):
    goal, right, high = files
    assert cli("verify", goal, "--plan", right).status == 0
    assert cli("verify", goal, "--plan", high).status == 1
    assert cli("verify", goal, "--plan", high, "--within", "4", "--json").json["plan"]["file"] == "high.toml"
    assert cli("replay", goal, "--plan", high, "--html", tmp_path / "page.html").status == 1
    assert "high.toml" in (tmp_path / "page.html").read_text("utf-8")
    assert cli("plot", goal, "--plan", high, "--within", "4 km", "-o", tmp_path / "figures").status == 0


def test_disperse_flies_the_plans_burns(cli, files):
    goal, _, high = files
    result = cli("disperse", goal, "--plan", high, "--runs", 20, "--json").json
    assert result["nominal_dv_km_s"] == pytest.approx(sum(hohmann(LOW, HIGH + 3)[:2]))
    assert any("fails even with no errors" in note for note in result["notes"])


def test_disperse_ends_a_plan_with_its_disposal():
    goal = UP.replace(dispersions={"burn_magnitude": "0.1 %"}).dispose().wait(duration="3 h")
    down = hohmann(HIGH, RADIUS + 40)[0]
    theirs = plan(*climb(), wait(600), burn(down))
    result = bp.disperse(goal, plan=theirs, runs=10).to_dict()
    assert result["nominal_dv_km_s"] == pytest.approx(FIRST + SECOND - down)
    assert any("The runs end with step 2" in note for note in result["notes"])
    assert not any("fails even with no errors" in note for note in result["notes"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("verify {goal} --plan {plan} --correct", "--correct: this would change the plan's burns"),
        ("verify {goal} --plan {plan} -o {goal}.new", "-o: another's plan is a list of burns already"),
        ("verify {goal} {plan} --plan {plan}", "--plan: this goes with one mission"),
        ("verify {goal} --plan {goal}", "step 1 (transfer): a plan is only waits and burns"),
        ("verify {goal} --plan {plan} --within -1", "--within"),
        ("verify {goal} --plan {plan} --junit {plan}", "is an input file"),
        ("replay {goal} --plan {plan} --html {plan}", "is an input file"),
        ("disperse {goal} --plan {plan} --csv {plan}", "is an input file"),
        ("disperse {goal} --within 1", "--within: this is how nearly another's plan"),
        ("replay {goal} --within 1", "--within: this is how far off"),
    ],
)
def test_what_cannot_go_with_a_plan_is_refused(cli, files, arguments, words):
    before = files[1].read_bytes()
    outcome = cli(*(part.format(goal=files[0], plan=files[1]) for part in arguments.split()))
    assert (outcome.status, files[1].read_bytes()) == (2, before)
    assert words in outcome.err


@pytest.mark.parametrize(
    ("step", "words"),
    [(wait(3e8), "revolutions in all"), ({"do": "wait", "until": "apoapsis"}, "apsis on a circular orbit")],
)
def test_a_plan_that_cannot_be_flown_is_refused(step, words):
    with pytest.raises(InputError, match=words):
        bp.verify(UP, plan=plan(step, burn(0.01)))
