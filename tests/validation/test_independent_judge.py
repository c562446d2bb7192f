"""The verdict owes nothing to the planner: the burns of a slightly different mission fail, whoever made them."""

import copy
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import burnproof as bp
from analytic import planner
from analytic.mechanics.conic import Conic
from analytic.steps import transfer
from burnproof.api import plan as planning
from burnproof.api.mission import document_of
from burnproof.api.verify import record_of
from burnproof.formats.mission_file.step_keys import STEPS
from burnproof.targeting import stationary
from burnproof.targeting.constraints import Constraints
from sim.engines import engine_named
from sim.flight_plan import After, AfterAngle, Burn, BurnKind, Leg
from sim.mission import steps
from sim.mission.registry import complete
from sim.replay import fly
from sim.state import State
from validation.checks.check import Check
from validation.checks.flown_mission import FlownMission
from validation.judge import judge
from validation.verification import verify_plan

FAULTS = Path(__file__).with_name("faults")
ENGINE = engine_named("taylor")
STAGE = {"mass": "4000 kg", "isp": "320 s", "thrust": "6 kN"}
HALL = {"mass": "2000 kg", "isp": "1800 s", "thrust": "0.5 N"}
LOW_THRUST = {"mass": "400 kg", "thrust": "0.2 N", "isp": "1600 s"}
THRUSTERS = {"thrust": "100 N", "isp": "230 s"}
LOW = {"altitude": "500 km", "inclination": "28.5 deg", "raan": "40 deg"}
OVAL = {
    "perigee_altitude": "30000 km",
    "apogee_altitude": "34000 km",
    "inclination": "3 deg",
    "raan": "40 deg",
}
SLOT = {"altitude": "geo", "longitude": "19.2 deg"}
PAD = {"latitude": "28.5 deg", "longitude": "-80.6 deg"}
STATIONS = {name: LOW | {"lead": lead} for name, lead in [("a", "2 deg"), ("b", "2.01 deg")]}
PLANES = {
    name: {"altitude": "420 km", "inclination": "51.6 deg", "raan": raan}
    for name, raan in [("a", "100 deg"), ("b", "100.1 deg")]
}
SHAPE = {"perigee_altitude": "600 km", "apogee_altitude": "9000 km", "argument_of_perigee": "30 deg"}
HIGH = {"perigee_altitude": "31000 km", "apogee_altitude": "35000 km", "argument_of_perigee": "10 deg"}
MEET = {"do": "rendezvous", "target": "a", "behind": "1 km"}
BURN = {"dv": ["20 m/s", "0 m/s", "0 m/s"], "frame": "VNB"}
TIMED = {"direction": "prograde", "duration": "20 s"}
LOOP = {"target": "client", "phasing": "departure", "revolutions": 2}
CLIENT = {"start": LOW, "targets": {"client": {"altitude": "geo", "lead": "50 deg"}}}
GEO = {"altitude": "geo", "inclination": "0 deg"}

# The step, the rest of the mission, the step's keys, the keys that were planned for instead, and the check that fails.
ROWS = [
    ("wait", {}, {"duration": "1 h"}, {"duration": "3601 s"}, "time coasted"),
    ("wait", {}, {"revolutions": 2}, {"revolutions": 2.001}, "angle coasted"),
    ("wait", {}, {"until": "ascending_node"}, {"until": "descending_node"}, "point passed"),
    ("wait", {}, {"until": "node", "frame": "EME2000"}, {"frame": None}, "point waited for"),
    ("burn", {}, BURN, {"dv": ["20.01 m/s", "0 m/s", "0 m/s"]}, "own burn"),
    ("burn", {}, BURN, {"frame": "RTN"}, "own burn"),
    ("burn", {}, TIMED, {"direction": "normal"}, "own burn"),
    ("burn", {}, TIMED, {"duration": "20.1 s"}, "own burn"),
    ("launch", {"start": PAD}, {"altitude": "300 km"}, {"altitude": "301 km"}, "goal radius"),
    ("launch", {"start": PAD}, {"radius": "6700 km"}, {"radius": "6701 km"}, "goal radius"),
    ("launch", {"start": PAD}, {"altitude": "300 km"}, {"inclination": "28.6 deg"}, "goal inclination"),
    ("launch", {"start": PAD}, {"altitude": "300 km", "inclination": "51.6 deg"}, {"inclination": "51.7 deg"}, "goal inclination"),
    ("launch", {"start": PAD}, {"altitude": "300 km", "azimuth": "45 deg"}, {"azimuth": "45.1 deg"}, "goal azimuth"),
    ("launch", {"start": PAD}, {"altitude": "300 km", "elevation": "5 deg"}, {"elevation": "5.1 deg"}, "goal elevation"),
    ("launch", {"start": PAD}, LOW | {"inclination": "51.6 deg"}, {"raan": "40.1 deg"}, "goal node"),
    ("launch", {"start": PAD}, {"altitude": "700 km", "inclination": "98 deg", "ltan": "10:30"}, {"ltan": "10:31"}, "goal node"),
    ("launch", {"start": PAD, "targets": PLANES}, {"altitude": "300 km", "target": "a"}, {"target": "b"}, "goal node"),
    ("transfer", {}, {"altitude": "20000 km"}, {"altitude": "20001 km"}, "goal radius"),
    ("transfer", {}, {"radius": "26000 km"}, {"radius": "26001 km"}, "goal radius"),
    ("transfer", {}, {"altitude": "9000 km"}, {"inclination": "28.4 deg"}, "goal inclination"),
    ("transfer", {}, {"altitude": "9000 km", "inclination": "10 deg"}, {"inclination": "10.01 deg"}, "goal inclination"),
    ("transfer", {}, {"altitude": "9000 km", "inclination": "10 deg"}, {"raan": "45 deg"}, "goal node"),
    ("transfer", {}, {"altitude": "9000 km", "raan": "45 deg"}, {"raan": "45.01 deg"}, "goal node"),
    ("transfer", {}, {"altitude": "9000 km", "ltan": "8:00"}, {"ltan": "8:01"}, "goal node"),
    ("transfer", {}, SHAPE, {"perigee_altitude": "601 km"}, "goal perigee"),
    ("transfer", {}, SHAPE, {"apogee_altitude": "9001 km"}, "goal apogee"),
    ("transfer", {}, SHAPE, {"argument_of_perigee": "30.1 deg"}, "goal apsides"),
    ("transfer", {"start": OVAL}, {"apogee_altitude": "35000 km"}, {"perigee_altitude": "30001 km"}, "goal perigee"),
    ("transfer", {"start": OVAL}, {"apogee_altitude": "35000 km"}, {"argument_of_perigee": "1 deg"}, "goal apsides"),
    ("transfer", {}, GEO | {"longitude": "19.2 deg"}, {"longitude": "19.21 deg"}, "longitude"),
    ("transfer", {}, GEO | {"via_altitude": "90000 km"}, {"via_altitude": "90001 km"}, "goal via"),
    ("transfer", {}, GEO | {"via_radius": "96000 km"}, {"via_radius": None}, "goal via"),
    ("transfer", {}, GEO | {"plane_change": "with_arrival"}, {"plane_change": "with_departure"}, "plane change"),
    ("transfer", {}, GEO | {"node": "ascending"}, {"node": "descending"}, "departure point"),
    ("transfer", {"start": OVAL}, {"altitude": "geo", "from": "periapsis"}, {"from": "apoapsis"}, "departure point"),
    ("transfer", {}, GEO | {"burns": 3}, {"burns": 4}, "burn count"),
    ("transfer", {}, GEO | {"longitude": "19.2 deg", "revolutions": 2}, {"revolutions": 3}, "loop revolutions"),
    ("transfer", {}, GEO | {"longitude": "19.2 deg", "phasing": "arrival"}, {"phasing": "departure"}, "loop place"),
    ("transfer", {}, GEO | {"longitude": "19.2 deg", "loop_period": "12 h"}, {"loop_period": "40 h"}, "loop period"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a"}, {"target": "b"}, "rendezvous miss"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a", "behind": "1 km"}, {"behind": "1.02 km"}, "rendezvous miss"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a", "duration": "2 h"}, {"duration": "7201 s"}, "arrival time"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a", "duration": "2 h", "burns": 2}, {"burns": 3}, "burn count"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a", "revolutions": 3}, {"revolutions": 4}, "loop revolutions"),
    ("rendezvous", {"targets": STATIONS}, {"target": "a", "revolutions": 9, "direction": "ahead"}, {"direction": "behind"}, "loop direction"),
    ("rendezvous", CLIENT, LOOP, {"phasing": "arrival"}, "loop place"),
    ("rendezvous", CLIENT, LOOP | {"loop_period": "6 h"}, {"loop_period": "30 h"}, "loop period"),
    ("rendezvous", CLIENT, {"target": "client", "node": "ascending"}, {"node": "descending"}, "departure point"),
    ("rendezvous", CLIENT, {"target": "client", "plane_change": "after"}, {"plane_change": "before"}, "plane change"),
    ("rendezvous", CLIENT, {"target": "client", "via_altitude": "90000 km"}, {"via_altitude": "90001 km"}, "goal via"),
    ("rendezvous", CLIENT, {"target": "client", "via_radius": "96000 km"}, {"via_radius": "96001 km"}, "goal via"),
    ("stay", {"targets": STATIONS, "steps": [MEET]}, {"duration": "1 h"}, {"duration": "3599 s"}, "time coasted"),
    ("stay", {"targets": STATIONS, "steps": [MEET]}, {"revolutions": 1}, {"revolutions": 0.99}, "angle coasted"),
    ("relocate", {"start": SLOT}, {"by": "5 deg"}, {"by": "5.01 deg"}, "slot angle"),
    ("relocate", {"start": SLOT}, {"longitude": "28.2 deg"}, {"longitude": "28.21 deg"}, "longitude"),
    ("relocate", {"start": SLOT}, {"by": "5 deg", "revolutions": 2}, {"revolutions": 3}, "loop revolutions"),
    ("relocate", {"start": SLOT}, {"longitude": "28.2 deg", "revolutions": 9, "direction": "ahead"}, {"direction": "behind"}, "loop direction"),
    ("keep", {"start": SLOT}, {"duration": "2 d"}, {"duration": "47 h"}, "time on station"),
    ("dispose", {}, {"perigee_altitude": "120 km"}, {"perigee_altitude": "121 km"}, "disposal perigee"),
    ("dispose", {"start": SLOT}, {"perigee_altitude": "36100 km"}, {"perigee_altitude": "36090 km"}, "graveyard perigee"),
    ("dispose", {"start": SLOT}, {}, {"perigee_altitude": "1000 km"}, "graveyard perigee"),
]  # fmt: skip

# These fly under their own forces, and take seconds each.
ON_STATION = {"start": SLOT, "forces": ["j2", "tesseral", "sun", "moon"]}
BESIDE = {"targets": STATIONS, "steps": [MEET], "forces": ["j2"], "correct": True}
CLIMB = {"start": OVAL, "spacecraft": HALL}
SLOW_ROWS = [
    ("stay", BESIDE, {"duration": "1 h", "target": "b", "within": "2 km"}, {"within": "3 km"}, "stay distance"),
    ("stay", BESIDE, {"duration": "1 h", "target": "b"}, {"target": "a"}, "stay distance"),
    ("stay", BESIDE, {"duration": "1 h", "behind": "1.2 km"}, {"behind": "1 km"}, "stay distance"),
    ("keep", ON_STATION, {"duration": "40 d", "box": "0.03 deg"}, {"box": "0.1 deg"}, "box latitude"),
    ("keep", ON_STATION, {"duration": "40 d"}, {"north_south": False}, "box latitude"),
    ("keep", ON_STATION, {"duration": "40 d", "longitude": "19.16 deg"}, {"longitude": "19.24 deg"}, "box longitude"),
    ("spiral", CLIMB, {"altitude": "35000 km"}, {"altitude": "35005 km"}, "goal size"),
    ("spiral", CLIMB, {"radius": "41000 km"}, {"radius": "41005 km"}, "goal size"),
    ("spiral", CLIMB, {"altitude": "35000 km"}, {"inclination": "3.05 deg"}, "goal inclination"),
    ("spiral", CLIMB, {"altitude": "35000 km"}, {"raan": "41 deg"}, "goal node"),
    ("spiral", CLIMB, HIGH | {"inclination": "5 deg"}, {"perigee_altitude": "31020 km"}, "goal shape"),
    ("spiral", CLIMB, HIGH | {"inclination": "5 deg"}, {"apogee_altitude": "35020 km"}, "goal shape"),
    ("spiral", CLIMB, HIGH | {"inclination": "5 deg"}, {"argument_of_perigee": "11 deg"}, "goal apsides"),
    ("spiral", CLIMB, GEO | {"longitude": "19.2 deg"}, {"longitude": "19.3 deg"}, "longitude"),
    ("spiral", CLIMB | {"epoch": "2026-03-15"}, GEO, {"eclipses": False}, "thrust in shadow"),
]  # fmt: skip


def mission_with(do, tables, keys, **model):
    tables = {"spacecraft": STAGE, "start": LOW, **copy.deepcopy(tables), **model}
    step = {"do": do} | {key: value for key, value in keys.items() if value is not None}
    return bp.Mission(**tables | {"steps": [*tables.get("steps", []), step]})


def failing(mission, plan):
    return {check.family for check in verify_plan(document_of(mission).spec, plan, ENGINE).failures}


def plan_of(mission):
    return planning.plan_to_fly(document_of(mission), False, None)


def hold_apart(row, **model):
    do, tables, keys, other_keys, family = row
    other = mission_with(do, tables, keys | other_keys, **model)
    plan = plan_of(other)
    assert failing(other, plan) == set()
    assert family in failing(mission_with(do, tables, keys, **model), plan)


def named(row):
    return f"{row[0]} {' '.join(row[3])}"


@pytest.mark.parametrize("row", ROWS, ids=named)
def test_the_burns_of_a_slightly_different_mission_fail(row):
    hold_apart(row)


@pytest.mark.slow
@pytest.mark.parametrize("row", ROWS, ids=named)
def test_so_do_its_corrected_burns_under_j2(row):
    hold_apart(row, forces=["j2"], correct=True)


@pytest.mark.slow
@pytest.mark.parametrize("row", SLOW_ROWS, ids=named)
def test_so_do_those_that_are_planned_on_the_flight(row):
    hold_apart(row)


def test_the_table_has_every_key_of_every_step():
    # The engine, claims and vary have tests of their own. A label is only text, and centred needs thrust arcs.
    others = {"do", "thrust", "isp", "expect", "vary", "label", "centred"}
    wanted = {(do, key) for do, layout in STEPS.items() for key in layout.keys if key not in others}
    assert wanted - {(row[0], key) for row in [*ROWS, *SLOW_ROWS] for key in row[3]} == set()


TO_20_000 = bp.Mission(start=LOW).transfer(altitude="20000 km", inclination="10 deg")


@pytest.mark.parametrize("model", [{}, {"forces": "j2", "correct": True}], ids=["two-body", "corrected"])
@pytest.mark.parametrize("fault", [{"radius": 20000.0}, {"inclination": None}, None], ids=str)
def test_a_planner_that_mistakes_the_goal_never_passes_off_it(monkeypatch, fault, model):
    def faulty(step, course):
        if fault:
            transfer.plan_transfer(replace(step, **fault), course)

    monkeypatch.setitem(planner._PLANNERS, steps.Transfer, faulty)
    verdict = bp.verify(TO_20_000.replace(name="planned afresh"), **model)
    end = verdict.at("end")
    is_there = abs(end.altitude_km - 20000) < 0.2 and abs(end.inclination_deg - 10) < 1e-3
    assert verdict.passed == is_there
    assert model or not is_there  # The corrector may find the way all the same.


def test_a_plan_cannot_bring_a_mission_of_its_own(monkeypatch):
    other = document_of(bp.Mission(start=LOW).transfer(altitude="13622 km")).spec
    monkeypatch.setattr(planning, "plan_mission", lambda _: planner.plan_mission(other))
    assert not bp.verify(TO_20_000.replace(name="planned afresh")).passed


def with_legs(plan, legs):
    return replace(plan, flight_plan=replace(plan.flight_plan, legs=tuple(legs)))


CHASE = mission_with("rendezvous", {"targets": STATIONS}, {"target": "a"})


@pytest.mark.parametrize(
    ("change", "family"),
    [
        (
            {
                "start": LOW | {"altitude": "501 km"},
                "targets": {n: LOW | {"true_anomaly": "2 deg"} for n in "ab"},
            },
            "start flown",
        ),
        ({"targets": STATIONS | {"a": STATIONS["b"]}}, "start flown"),
        ({"body": {"mu": "398600 km3/s2"}}, "model flown"),
        ({"spacecraft": STAGE | {"mass": "3000 kg"}}, "model flown"),
    ],
)
def test_a_flight_with_another_start_or_model_fails(change, family):
    assert family in failing(CHASE, plan_of(CHASE.replace(**change)))


def test_a_flight_without_the_missions_forces_fails():
    assert "model flown" in failing(CHASE.replace(forces=["j2"]), plan_of(CHASE))


@pytest.mark.parametrize("engine", [{"isp": "450 s"}, {"thrust": "60 kN"}])
def test_a_flight_with_a_better_engine_fails(engine):
    better = mission_with("rendezvous", {"targets": STATIONS}, {"target": "a", **engine})
    assert failing(CHASE, plan_of(better)) == {"engine flown"}


def test_a_burn_in_a_wait_fails_unless_correction_was_asked_for_and_needs_it():
    mission = bp.Mission(start=LOW, forces=["j2"]).wait(duration="1 h")
    plan = with_legs(
        plan_of(mission), [Leg(1, After(3600.0), Burn(BurnKind.TRIM, np.array([1e-3, 0, 0]), "VNB"))]
    )
    assert "engine flown" in failing(mission, plan)
    assert failing(mission.replace(correct=True), plan) & {"engine flown", "trims"} == {"trims"}


def test_a_wait_that_j2_takes_under_min_altitude_may_be_trimmed():
    # An equatorial osculating circle dips by 3 J2 R² / a, which is 19 km here.
    mission = bp.Mission(start={"altitude": "500 km"}, limits={"min_altitude": "495 km"}, forces=["j2"])
    mission = mission.wait(duration="2 h").wait(revolutions=1)
    assert not bp.verify(mission).passed
    assert bp.verify(mission, correct=True).passed


MOVES = [row[:3] for row in ROWS if row[0] in ("transfer", "rendezvous", "relocate", "dispose")]
MOVES += [("relocate", {"start": SLOT}, {"by": f"{by} deg"}) for by in (-5, -300, -360, 360)]


@pytest.mark.parametrize("model", [{}, {"forces": ["j2"]}], ids=["two-body", "j2"])
@pytest.mark.parametrize("coast", ["0 s", "1 d"])
def test_a_plan_that_does_nothing_fails(model, coast):
    for do, tables, keys in MOVES:
        idle = plan_of(mission_with("wait", tables, {"duration": coast}, **model)).flight_plan
        mission = document_of(mission_with(do, tables, keys, **model)).spec
        findings = judge(FlownMission(mission, fly(idle, ENGINE), ENGINE)).of_steps
        assert not all(found.passed for found in findings if isinstance(found, Check)), keys


@pytest.mark.parametrize("engine", ["scipy", "taylor"])
@pytest.mark.parametrize("by", ["-5 deg", "-360 deg", "360 deg"])
def test_a_move_backwards_or_by_a_whole_lap_passes(by, engine):
    assert bp.verify(bp.Mission(start=SLOT).relocate(by=by, revolutions=4), engine=engine).passed


def test_the_planner_cannot_move_a_start_in_place():
    spec = document_of(CHASE).spec
    for state in (spec.start, spec.targets["a"]):
        with pytest.raises(ValueError, match="read-only"):
            state.r[0] += 1


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("delay", [0.0, 1.0])
def test_the_users_burn_may_not_light_late(finite, delay):
    mission = mission_with("burn", {"steps": [{"do": "burn", **TIMED}]}, TIMED, finite=finite, forces=["j2"])
    plan = plan_of(mission)
    first, second = plan.flight_plan.legs
    # As impulses, two burns of 20 s in a row stand 20 s apart.
    legs = [first, replace(second, trigger=After((0.0 if finite else 20.0) + delay))]
    assert failing(mission, with_legs(plan, legs)) == ({"own burn's time"} if delay else set())


def test_a_step_that_is_left_out_fails():
    mission = bp.Mission(start=LOW, forces=["j2"]).wait(duration="1 h").transfer(altitude="600 km")
    plan = plan_of(mission)
    assert "steps flown" in failing(mission, with_legs(plan, plan.flight_plan.legs[:1]))


@pytest.mark.parametrize("spoil", [lambda state, _: state, lambda _, right: State(-right.r, -right.v)])
def test_a_start_at_geo_must_be_stationary_where_it_was_written(monkeypatch, spoil):
    right = stationary.stationary_near
    monkeypatch.setattr(stationary, "stationary_near", lambda state, *rest: spoil(state, right(state, *rest)))
    verdict = bp.verify(bp.Mission(start=SLOT, forces=["j2"]).wait(duration="1 h"))
    assert {check.family for check in verdict.failures} == {"start flown"}


def test_a_launch_may_not_lead_its_target_by_more_than_j2_takes_back(monkeypatch):
    from analytic.steps import launch

    right = launch.node_per_radian
    monkeypatch.setattr(launch, "node_per_radian", lambda *arguments: -right(*arguments))
    verdict = bp.verify(bp.load("to-the-station").replace(name="planned afresh"))
    assert [check.family for check in verdict.failures] == ["goal node"]


def test_a_chase_may_gain_a_lap_more_than_its_launch_allowed_for():
    station = {
        "altitude": "647 km",
        "inclination": "51.6 deg",
        "raan": "235.25 deg",
        "true_anomaly": "57.68 deg",
    }
    pad = {"latitude": "5.2 deg", "longitude": "112.8 deg"}
    mission = bp.Mission(forces=["j2"], correct=True, start=pad, targets={"s": station})
    mission = mission.launch(altitude="220 km", target="s").transfer(altitude="330 km")
    assert bp.verify(mission.rendezvous("s", phasing="departure", behind="2 km"), engine="taylor").passed


@pytest.mark.slow
def test_a_launch_goes_to_the_targets_own_plane_if_a_spiral_comes_before_the_chase():
    mission = bp.Mission(forces=["j2"], correct=True, spacecraft=LOW_THRUST, start=PAD, targets=PLANES)
    mission = mission.launch(altitude="350 km", target="a").spiral(altitude="410 km")
    assert bp.verify(mission.rendezvous("a", **THRUSTERS), engine="taylor").passed


def test_a_fault_in_the_planners_conic_cannot_move_a_start_or_a_target(monkeypatch):
    monkeypatch.delattr(Conic, "from_elements")
    monkeypatch.delattr(Conic, "after")
    # Vallado's examples 2-1 and 2-6: M = 235.4° is E = 220.512074767522° if e = 0.4.
    oval = {"semi_major_axis": "26000 km", "eccentricity": 0.4, "mean_anomaly": "235.4 deg"}
    shape = {"semi_major_axis": f"{11067.79 / (1 - 0.83285**2)} km", "eccentricity": 0.83285}
    angles = {"inclination": 87.87, "raan": 227.89, "argument_of_perigee": 53.38, "true_anomaly": 92.335}
    target = shape | {key: f"{angle} deg" for key, angle in angles.items()}
    spec = document_of(bp.Mission(start=oval, targets={"a": target}).wait(duration="1 h")).spec
    anomaly = math.radians(220.512074767522)
    on_ellipse = [math.cos(anomaly) - 0.4, math.sqrt(0.84) * math.sin(anomaly), 0]
    assert spec.start.r / 26000 == pytest.approx(on_ellipse, abs=1e-12)
    assert spec.targets["a"].r == pytest.approx([6525.368, 6861.532, 6449.119], abs=1e-3)
    assert spec.targets["a"].v == pytest.approx([4.902279, 5.533140, -1.975710], abs=1e-6)


@pytest.mark.parametrize("raan", ["0 deg", "100 deg", "200 deg", "300 deg"])
def test_a_launch_may_not_let_a_window_go_by(monkeypatch, raan):
    from analytic.steps import launch

    right = launch.launch_moments
    monkeypatch.setattr(launch, "launch_moments", lambda *arguments: right(*arguments)[1:])
    verdict = bp.verify(bp.Mission(start=PAD).launch(altitude="300 km", inclination="51.6 deg", raan=raan))
    assert [check.family for check in verdict.failures] == ["launch window"]


def test_a_launch_outside_its_window_cannot_be_mended_by_a_turn(monkeypatch):
    from analytic.steps import launch

    right = launch.launch_moments
    early = lambda *arguments: [(time - 1200, way) for time, way in right(*arguments)]  # noqa: E731
    monkeypatch.setattr(launch, "launch_moments", early)
    mission = bp.Mission(start=PAD, forces=["j2"], correct=True)
    verdict = bp.verify(mission.launch(altitude="300 km", inclination="51.6 deg", raan="100 deg"))
    assert [check.family for check in verdict.failures] == ["launch plane"]


@pytest.mark.parametrize("kind", [BurnKind.TRIM, BurnKind.MANOEUVRE, BurnKind.CIRCULARISE])
@pytest.mark.parametrize("keys", [{"plane_change": "with_departure"}, {"node": "descending"}])
def test_burns_of_another_kind_cannot_fly_a_transfer_by_another_route(keys, kind):
    plan = plan_of(mission_with("transfer", {}, GEO | {"node": "ascending"}))
    legs = [replace(leg, burn=replace(leg.burn, kind=kind)) for leg in plan.flight_plan.legs]
    assert failing(mission_with("transfer", {}, GEO | keys), with_legs(plan, legs)) == {"trims"}


def test_a_loop_that_is_not_marked_is_still_counted():
    plan = plan_of(mission_with("rendezvous", CLIENT, LOOP | {"revolutions": 3}))
    legs = [replace(leg, is_loop=False) for leg in plan.flight_plan.legs]
    assert "loop revolutions" in failing(mission_with("rendezvous", CLIENT, LOOP), with_legs(plan, legs))


@pytest.mark.parametrize("kind", [BurnKind.END_PHASING, BurnKind.TRIM])
@pytest.mark.parametrize("marked", [0, 1])
def test_a_loop_that_is_half_marked_is_counted_whole(marked, kind):
    keys = {"target": "a", "revolutions": 2}
    plan = plan_of(mission_with("rendezvous", {"targets": STATIONS}, keys))
    start, loop = plan.flight_plan.legs
    first = Leg(1, AfterAngle(math.tau), is_loop=marked == 0)
    second = Leg(1, AfterAngle(math.tau), replace(loop.burn, kind=kind), is_loop=marked == 1)
    flight = fly(replace(plan.flight_plan, legs=(start, first, second)), ENGINE)
    mission = document_of(mission_with("rendezvous", {"targets": STATIONS}, keys | {"revolutions": 1})).spec
    checks = [
        found for found in judge(FlownMission(mission, flight, ENGINE)).of_steps if isinstance(found, Check)
    ]
    assert [(check.family, round(check.actual)) for check in checks if not check.passed] == [
        ("loop revolutions", 720)
    ]


def test_a_step_that_is_half_registered_stops_the_import():
    with pytest.raises(NotImplementedError, match="The planner has no entry for Dispose"):
        complete(
            {kind: None for kind in steps.ALL_STEPS if kind is not steps.Dispose},
            steps.ALL_STEPS,
            "The planner",
        )


def test_the_corrector_ignores_no_goal():
    record = record_of(bp.verify(TO_20_000))
    unknown = type("Unknown", (), {})()
    constraints = Constraints(record.mission, record.plan.steps[0], [unknown], [], {}, ENGINE)
    with pytest.raises(NotImplementedError, match="no residual for Unknown"):
        constraints.residuals([record.flight.legs[0], *record.flight.legs])


def test_the_label_of_the_users_burn_means_nothing():
    mission = bp.Mission(start=SLOT, spacecraft=STAGE, forces=["j2"], correct=True)
    claim = {"apogee_altitude": "36000 km", "within": "1 km"}
    sizes = [
        bp.verify(mission.burn(["3 m/s", "0 m/s", "0 m/s"], "VNB", label=label, expect=claim)).total_dv_km_s
        for label in ("burn", "trim", "end phasing")
    ]
    # A small burn at GEO raises the far side by 4 a Δv / v.
    assert sizes == [pytest.approx(3.0747 * 214 / 4 / 42164, rel=0.03)] * 3
    assert len(set(sizes)) == 1


@pytest.mark.parametrize("where", ["before", "before_arrival", "after"])
@pytest.mark.parametrize(("node", "sign"), [("ascending", 1), ("descending", -1)])
def test_a_plane_change_alone_is_made_at_the_named_node(where, node, sign):
    start = {"altitude": "geo", "inclination": "12 deg", "true_anomaly": "30 deg"}
    verdict = bp.verify(bp.Mission(start=start).transfer(**GEO, plane_change=where, node=node))
    (burn,) = verdict.burns
    assert verdict.passed
    assert burn.r_km[0] == pytest.approx(sign * 42164.17, abs=0.1)
    assert burn.magnitude_km_s == pytest.approx(2 * 3.07466 * math.sin(math.radians(6)), rel=1e-5)


def test_planes_a_hair_apart_still_have_an_ascending_node():
    assert bp.verify(FAULTS / "tiny-tilt.toml").passed


def test_a_transfer_after_an_inclined_keep_takes_out_the_tilt_that_was_flown():
    verdict = bp.verify(FAULTS / "after-inclined.toml")
    tilt = verdict.at("60 d").inclination_deg
    assert verdict.passed
    assert verdict.to_dict()["steps"][1]["dv_km_s"] == pytest.approx(3.0747 * math.radians(tilt), rel=0.05)


def test_a_step_that_the_guess_refuses_is_planned_from_the_flown_state():
    mission = bp.Mission(**ON_STATION, epoch="2027-01-01").keep(
        duration="60 d", box="0.1 deg", north_south=False
    )
    mission = mission.transfer(**GEO, plane_change="0.05 deg")
    with pytest.raises(bp.InputError, match="step 2"):
        bp.plan(mission)
    verdict = bp.verify(mission)
    tilt = verdict.at("60 d").inclination_deg
    assert verdict.passed
    assert verdict.to_dict()["steps"][1]["dv_km_s"] == pytest.approx(3.0747 * math.radians(tilt), abs=1e-3)


def test_a_step_that_cannot_be_done_from_the_flown_state_is_still_refused():
    mission = bp.Mission(**ON_STATION).keep(duration="1 d").transfer(altitude="50 km")
    with pytest.raises(bp.InputError, match=r"step 2 \(transfer\): the new orbit comes down"):
        bp.verify(mission)


@pytest.mark.slow
def test_a_step_that_is_planned_again_is_no_dearer_than_its_first_plan_allows():
    target = {"altitude": "600 km", "inclination": "sso", "ltan": "10:30"}
    mission = bp.Mission(forces=["j2"], correct=True, spacecraft=LOW_THRUST, start=PAD, targets={"t": target})
    mission = mission.launch(altitude="500 km", target="t").spiral(altitude="580 km")
    verdict = bp.verify(mission.rendezvous("t", **THRUSTERS))
    assert verdict.passed
    assert verdict.to_dict()["steps"][2]["dv_km_s"] < 0.19  # Commit 6cdf08e finds 0.181.


@pytest.mark.slow
def test_a_transfer_is_corrected_after_a_spiral_that_only_just_arrives():
    start = {"altitude": "550 km", "inclination": "53 deg", "raan": "30 deg"}
    mission = bp.Mission(forces=["j2"], spacecraft=LOW_THRUST, start=start)
    mission = mission.spiral(
        perigee_altitude="600 km", apogee_altitude="645 km", argument_of_perigee="90 deg"
    )
    assert bp.verify(mission.transfer(apogee_altitude="900 km", **THRUSTERS), engine="taylor").passed


def test_a_perigee_that_the_user_placed_is_kept_however_round_the_orbit():
    tables = {"start": SLOT | {"inclination": "5 deg"}, "forces": ["j2"], "correct": True}
    oval = {"perigee_altitude": "35650 km", "apogee_altitude": "35922 km", "argument_of_perigee": "90 deg"}
    tables["steps"] = [{"do": "transfer", **oval}]
    hold_apart(
        ("transfer", tables, {"inclination": "8 deg"}, {"argument_of_perigee": "100 deg"}, "goal apsides")
    )


def test_burns_after_a_disposal_can_be_written_as_plain_burns():
    verdict = bp.verify(bp.Mission(start=SLOT).dispose().transfer(altitude="36200 km"))
    assert bp.verify(verdict.as_burns()).passed
