"""The optimiser, against exhaustive search through the ordinary steps."""

import math
from dataclasses import replace
from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from oracle import MU

import burnproof as bp
from analytic.optimiser.itinerary import itinerary_of
from analytic.optimiser.search import Search
from analytic.planner import plan_mission
from burnproof.api.mission import document_of
from sim.mission.steps import Relocate, Rendezvous, Wait
from validation.suites.random_missions import random_mission

DAY = 86400


def period(radius):
    return math.tau * math.sqrt(radius**3 / MU)


def search(spec, horizon, any_order=False):
    searcher = Search(itinerary_of(spec), any_order)
    return searcher, searcher.front(horizon, lambda *_: None)


def prices(spec, choices):
    """The time and Δv of each list of steps that can be planned."""
    for steps in choices:
        try:
            plan = plan_mission(replace(spec, steps=tuple(steps)))
        except bp.InputError:
            continue
        yield plan.duration, plan.total_dv


def assert_same_front(front, every_plan, horizon):
    every_plan = [(time, dv) for time, dv in every_plan if time <= horizon]
    assert every_plan
    for deadline in sorted({time + 1e-3 for time in [*front.time, *(time for time, _ in every_plan)]}):
        exhaustive = min((dv for time, dv in every_plan if time <= deadline), default=None)
        assert min(front.dv[front.time <= deadline], default=None) == pytest.approx(exhaustive, abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_a_transfer_with_phasing_equals_exhaustive_search(seed):
    dice = Random(seed)
    start, end = dice.uniform(18e3, 26e3), dice.uniform(18e3, 26e3)
    mission = bp.Mission(
        start={
            "radius": f"{start} km",
            "inclination": f"{dice.uniform(1, 20)} deg",
            "true_anomaly": f"{dice.uniform(0, 360)} deg",
        },
        targets={"t": {"radius": f"{end} km", "lead": f"{dice.uniform(-180, 180)} deg"}},
    ).rendezvous("t")
    horizon, choices = 3.2 * max(period(start), period(end)), []
    for wait, node, count in product(range(4), ["ascending", "descending"], range(1, 5)):
        meet = Rendezvous(target="t", leave_from=node, revolutions=count)
        ways = [replace(meet, direction=direction) for direction in ("ahead", "behind")]
        loops = [(passes + 0.5) * period(end) / count for passes in range(5 - wait)]
        ways += [
            replace(meet, phasing=place, loop_period=loop)
            for place in ("departure", "arrival")
            for loop in loops
        ]
        choices += [[Wait(revolutions=wait), way] for way in ways]
    assert_same_front(
        search(document_of(mission).spec, horizon)[1], prices(document_of(mission).spec, choices), horizon
    )


def tour(count, seed=0):
    dice = Random(seed)
    targets = {f"t{n}": {"altitude": "geo", "lead": f"{dice.uniform(-180, 180)} deg"} for n in range(count)}
    return bp.Mission(
        start={"altitude": "geo"},
        targets=targets,
        steps=[{"do": "rendezvous", "target": name} for name in targets],
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_tour_in_any_order_equals_exhaustive_search(seed):
    spec = document_of(tour(3, seed)).spec
    ways = [*product((1, 2, 3), ["ahead"]), *product((1, 2), ["behind"])]
    choices = [
        [
            Rendezvous(target=name, revolutions=count, direction=way)
            for name, (count, way) in zip(order, legs, strict=True)
        ]
        for order in permutations(spec.targets)
        for legs in product(ways, repeat=3)
    ]
    assert_same_front(search(spec, 3.9 * DAY, any_order=True)[1], prices(spec, choices), 3.9 * DAY)


def test_a_move_in_low_orbit_goes_the_long_way_when_the_short_way_is_too_low():
    spec = document_of(bp.Mission(start={"altitude": "250 km"}).relocate(by="60 deg")).spec
    choices = [
        [Relocate(by=math.radians(by), revolutions=count)] for by in (60, -300) for count in range(1, 18)
    ]
    assert_same_front(search(spec, DAY)[1], prices(spec, choices), DAY)


@pytest.mark.parametrize("seed", range(2000, 2030))
@pytest.mark.slow
def test_plans_on_the_front_cost_what_the_search_says(seed):
    try:
        searcher, front = search(random_mission(seed), 8 * DAY)
    except bp.InputError as error:
        assert "what this burn is for" in str(error)  # noqa: PT017
        return
    assert np.all(np.diff(front.dv) < 0)
    for index in {0, len(front.dv) // 2, len(front.dv) - 1}:
        (price,) = prices(searcher.mission, [[move.step for move in searcher.moves(front, index)]])
        assert price == pytest.approx((front.time[index], front.dv[index]), rel=1e-8, abs=1e-9)


def test_a_later_deadline_never_costs_more():
    mission = bp.Mission(
        start={"altitude": "500 km"}, targets={"t": {"altitude": "560 km", "lead": "70 deg"}}
    )
    spec = document_of(mission.rendezvous("t").relocate(by="-20 deg")).spec
    fronts = [search(spec, days * DAY)[1] for days in (0.3, 1, 2, 5)]
    assert all(np.allclose(front.dv, fronts[-1].dv[: len(front.dv)]) for front in fronts)
    assert len({len(front.dv) for front in fronts}) == 4


def test_the_output_is_an_ordinary_mission_that_saves_241_metres_a_second(cli, tmp_path):
    result = cli("optimize", "two-rendezvous", "--deadline", "385160 s", "-o", tmp_path / "best.toml")
    assert result.status == 0
    assert "saves 241.077 m/s" in result.out
    document = cli("verify", tmp_path / "best.toml", "--json").json
    assert document["verdict"] == "pass"
    assert document["total_dv_km_s"] == pytest.approx(4.253444, abs=5e-7)
    assert [met["target"] for met in document["rendezvous"]] == ["first", "second"]
    first, second = (np.array(burn["dv_km_s"]) for burn in document["burns"][:2])
    assert first / np.linalg.norm(first) == pytest.approx(second / np.linalg.norm(second), abs=1e-9)


@pytest.mark.parametrize("place", ["departure", "arrival"])
def test_a_split_burn_is_an_ordinary_option_and_phases_for_nothing(place):
    verdict = bp.verify(bp.load("two-rendezvous").replace(steps=[]).rendezvous("first", phasing=place))
    assert verdict.passed
    assert verdict.total_dv_km_s == pytest.approx(4.071702, abs=5e-7)


def test_max_dv_finds_the_fastest():
    best = bp.optimize("two-rendezvous", max_dv="4175 m/s")
    assert best.verdict.duration_s == pytest.approx(557_941, abs=1)


def test_front_has_the_floor_and_the_users_plan(cli, tmp_path):
    document = cli(
        "optimize", "two-rendezvous", "--front", "--deadline", "10 d", "--json", "--plot", tmp_path / "f.svg"
    ).json
    assert document["transfers_dv_km_s"] == pytest.approx(4.071702, abs=5e-7)
    low, high = (6378.145 + altitude for altitude in (100, 35860))
    leaving, arriving = (math.sqrt(2 * far / (low + high)) - 1 for far in (high, low))
    hohmann = leaving * math.sqrt(398601.2 / low) - arriving * math.sqrt(398601.2 / high)
    assert document["floor_dv_km_s"] == pytest.approx(hohmann)
    assert document["original"]["total_dv_km_s"] == pytest.approx(4.494521, abs=5e-7)
    assert len(document["front"]) == 7
    assert "your plan: 4,494.5 m/s" in (tmp_path / "f.svg").read_text("utf-8")


def test_a_bielliptic_route_is_taken_when_there_is_time():
    mission = bp.Mission(start={"altitude": "191.3411 km"}).transfer(altitude="376310 km")
    hurried, patient = (bp.optimize(mission, deadline=deadline).verdict for deadline in ("6 d", "25 d"))
    assert (len(hurried.plan.burns), len(patient.plan.burns)) == (2, 3)
    # Vallado's example 6-2 takes 24.7 days for 3904 m/s. Two parabolas would take 3649 m/s, and for ever.
    assert 3.649 < patient.total_dv_km_s < 3.904 < hurried.total_dv_km_s


def test_any_order_keeps_each_stay_with_its_target_and_the_final_orbit_last():
    leads = {"far": 30, "near": 10, "middle": 20}
    mission = bp.Mission(
        start={"altitude": "geo"},
        targets={n: {"altitude": "geo", "lead": f"{lead} deg"} for n, lead in leads.items()},
    )
    mission = (
        mission.rendezvous("far")
        .rendezvous("near")
        .stay(duration="5 h")
        .rendezvous("middle")
        .transfer(altitude="36100 km")
    )
    best = bp.optimize(mission, deadline="10 d", any_order=True)
    assert best
    assert [step.get("target", step["do"]) for step in document_of(best.mission).tables["steps"]] == [
        "near",
        "stay",
        "middle",
        "far",
        "transfer",
    ]


@pytest.mark.parametrize("name", ["ground-to-geo", "slot-move", "super-synchronous"])
def test_the_answer_is_never_dearer_than_the_users_plan(name):
    best = bp.optimize(name)
    assert best
    assert best.saved_dv_km_s > -1e-9


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        (["--deadline", "1 d"], 'nearest deadline that can be met is 3 d 10 h 59 min 29 s ("298769 s")'),
        (["--max-dv", "4 km/s"], "nearest budget that can be met is 4072."),
    ],
)
def test_the_impossible_gets_status_1_and_the_nearest(cli, tmp_path, flags, phrase):
    result = cli("optimize", "two-rendezvous", *flags, "-o", tmp_path / "best.toml")
    assert result.status == 1
    assert phrase in result.out
    assert not list(tmp_path.iterdir())


def test_the_input_is_not_overwritten_unasked(cli, mission_file):
    text = bp.load("slot-move").to_toml()
    path = mission_file(text)
    assert cli("optimize", path, "-o", path).status == 2
    assert path.read_text("utf-8") == text
    assert cli("optimize", path, "-o", path, "--overwrite").status == 0
    assert path.read_text("utf-8") != text


def test_too_many_targets_are_refused():
    with pytest.raises(bp.InputError, match="at most 12"):
        bp.optimize(tour(13), deadline="90 d", any_order=True)


PARKED = bp.Mission(start={"altitude": "300 km"})


def test_a_burn_that_changes_the_plane_is_not_dropped_between_transfers():
    mission = PARKED.transfer(altitude="geo", inclination="0 deg").burn(["0 m/s", "268 m/s", "0 m/s"], "VNB")
    with pytest.raises(bp.InputError, match="what this burn is for"):
        bp.optimize(mission.transfer(altitude="36100 km"))


@pytest.mark.parametrize("altitude", ["geo", "35786 km"])
@pytest.mark.parametrize("as_claim", [False, True])
def test_a_longitude_is_reached_for_the_bare_transfer_however_it_is_asked_for(altitude, as_claim):
    mission, claim = PARKED.transfer(altitude=altitude), {"longitude": "30 deg", "within": "0.1 deg"}
    mission = (
        mission.wait(duration="1 h", expect=[claim]) if as_claim else mission.relocate(longitude="30 deg")
    )
    verdict = bp.optimize(mission, deadline="6 h").verdict
    assert verdict.passed
    assert (verdict.total_dv_km_s, verdict.at("end").longitude_deg) == pytest.approx((3.8926, 30), abs=1e-4)


def test_goals_may_follow_a_longitude_on_a_real_orbit():
    mission = bp.Mission(start={"altitude": "35790 km", "inclination": "0.05 deg"})
    best = bp.optimize(
        mission.relocate(longitude="30 deg").relocate(longitude="60 deg").transfer(altitude="36100 km"),
        deadline="9 d",
    )
    assert best.saved_dv_km_s > 0
    assert best.front[-1].total_dv_km_s == pytest.approx(best.verdict.total_dv_km_s)


def test_the_nearest_deadline_keeps_the_budget_and_can_be_met():
    mission = bp.Mission(start={"altitude": "geo"}, limits={"max_dv": "20 m/s"}).relocate(by="30 deg")
    nearest = bp.optimize(mission, deadline="1 h").nearest
    assert nearest.duration_s == pytest.approx(86164.1 * (9 - 30 / 360), abs=0.1)
    assert bp.optimize(mission, deadline=f"{nearest.duration_s} s")


def test_beyond_its_reach_any_order_falls_back_on_the_given_order(monkeypatch):
    monkeypatch.setattr("analytic.optimiser.search._MOST_WORK", 50)
    any_order, given = (bp.optimize(tour(3), deadline="9 d", any_order=flag) for flag in (True, False))
    assert any_order.verdict.total_dv_km_s <= given.verdict.total_dv_km_s
    assert any("in any order looks 2 days ahead" in note for note in any_order.notes)


def test_two_visits_to_one_target_stay_apart_and_what_is_dropped_is_named():
    mission = tour(2).transfer(altitude="36100 km").rendezvous("t0").rendezvous("t1")
    best = bp.optimize(mission, deadline="8 d", any_order=True)
    assert [step["target"] for step in document_of(best.mission).tables["steps"]] in (
        ["t0", "t1"] * 2,
        ["t1", "t0"] * 2,
    )
    assert any("Step 3 (transfer)" in note for note in best.notes)


def test_a_disposal_orbit_near_a_target_is_not_taken_for_a_rendezvous():
    mission = tour(1).transfer(altitude="36086 km", expect=[{"distance_to": "t0", "within": "2000 km"}])
    assert bp.optimize(mission).verdict.at("end").altitude_km == pytest.approx(36086)


def test_a_claim_after_a_hold_point_does_not_fly_onto_the_target():
    mission = bp.Mission(start={"altitude": "geo"}, targets={"c": {"altitude": "geo", "lead": "10 deg"}})
    mission = mission.rendezvous("c", behind="5 km").wait(
        duration="1 h", expect={"distance_to": "c", "within": "6 km"}
    )
    best = bp.optimize(mission, deadline="3 d")
    assert [met["behind_km"] for met in best.verdict.to_dict()["rendezvous"]] == [5]
    assert "The claim of distance_to in step 2 is left out." in best.notes


def test_the_tank_is_priced_with_the_steps_own_engine():
    craft = {"mass": "5000 kg", "isp": "220 s", "dry_mass": "1500 kg"}
    mission = bp.Mission(start={"altitude": "300 km", "inclination": "28.5 deg"}, spacecraft=craft)
    assert bp.optimize(mission.transfer(altitude="geo", inclination="0 deg", isp="450 s")).passed


def test_a_plan_that_breaks_keep_out_gives_way_to_the_next():
    """Six plain revolutions cost 4.76 m/s, and one costs 28.87."""
    targets = {name: {"altitude": "geo", "lead": f"{lead} deg"} for name, lead in (("x", 1), ("y", 2))}
    mission = bp.Mission(start={"altitude": "geo"}, targets=targets, limits={"keep_out": "100 km"})
    best = bp.optimize(mission.relocate(by="5 deg", revolutions=1), deadline="8 d")
    assert best.passed
    assert best.verdict.total_dv_km_s < 0.00477
