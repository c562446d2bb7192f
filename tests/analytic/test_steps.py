"""Each step against published figures, or against the tests' own mechanics."""

import math

import numpy as np
import pytest
from oracle import GEO, MU, RADIUS, final_orbit, law_of_cosines

import burnproof as bp

LEO = bp.Mission(start={"altitude": "300 km", "inclination": "28.5 deg"})
AT_GEO = bp.Mission(start={"altitude": "geo"})
VALLADO = {"mu": "398600.4415 km3/s2", "radius": "6378.1363 km"}


def flown(mission):
    verdict = bp.verify(mission)
    assert verdict.failures == ()
    return verdict.to_dict()


def sizes(document):
    return [np.linalg.norm(burn["dv_km_s"]) * 1000 for burn in document["burns"]]


@pytest.mark.parametrize("order", [1, -1])
def test_hohmann_up_and_down_match_vallado_6_1(order):
    start, end = ["191.3411 km", "35781.34857 km"][::order]
    document = flown(bp.Mission(body=VALLADO, start={"altitude": start}).transfer(altitude=end))
    assert sizes(document) == pytest.approx([2457.0386, 1478.1870][::order], abs=1e-4)
    assert document["duration_s"] / 60 == pytest.approx(315.402757, abs=1e-6)


def test_bielliptic_matches_vallado_6_2():
    mission = bp.Mission(body=VALLADO, start={"altitude": "191.3411 km"})
    document = flown(mission.transfer(altitude="376310 km", via_altitude="503873 km"))
    assert sizes(document) == pytest.approx([3156.2341, 677.3580, 70.4659], abs=1e-4)


@pytest.mark.parametrize(
    ("choice", "total", "burns"),
    [
        ("before", 7796.68, 3),
        ("before_arrival", 4734.60, 3),
        ("with_arrival", 4307.88, 2),
        ("with_departure", 6537.81, 2),
        ("optimal", 4284.09, 2),
        ("after", 2468.40 + 1482.23 + 2 * 3074.66 * math.sin(math.radians(14.25)), 3),
        ("0 deg", 4307.88, 2),
        ("28.5 deg", 6537.81, 2),
    ],
)
def test_each_plane_change_has_its_textbook_cost(choice, total, burns):
    mission = bp.Mission(body={"mu": "398600 km3/s2"}, start={"radius": "6531 km", "inclination": "28.5 deg"})
    document = flown(mission.transfer(radius="42164.2 km", inclination="0 deg", plane_change=choice))
    assert sum(sizes(document)) == pytest.approx(total, abs=0.011)
    assert len(document["burns"]) == burns


def test_node_and_inclination_change_together_as_in_vallado_6_6():
    radius = f"{MU / 5.892311**2} km"
    mission = bp.Mission(start={"radius": radius, "inclination": "55 deg"})
    document = flown(mission.transfer(radius=radius, inclination="40 deg", raan="45 deg"))
    assert sizes(document) == pytest.approx([3615.9245], abs=1e-3)
    assert final_orbit(document)[2:] == pytest.approx((40, 45))


def test_transfer_coasts_to_the_first_node():
    mission = bp.Mission(start={"radius": "7000 km", "inclination": "10 deg", "true_anomaly": "30 deg"})
    first = flown(mission.transfer(altitude="geo", inclination="0 deg"))["burns"][0]
    assert first["t_s"] == pytest.approx(math.radians(150) * math.sqrt(7000**3 / MU))
    assert first["r_km"] == pytest.approx([-7000, 0, 0], abs=1e-6)


def test_transfer_to_the_same_orbit_does_nothing():
    document = flown(LEO.transfer(altitude="300 km"))
    assert (document["burns"], document["duration_s"]) == ([], 0)


def test_geo_without_an_inclination_keeps_the_plane_and_says_so():
    assert "28.5° tilt" in flown(LEO.transfer(altitude="geo"))["notes"][0]


def test_a_small_turn_goes_with_the_only_burn():
    # The perigee is at the goal already, so the free burn at apogee would cost more than it saves.
    start = {"perigee_altitude": "2000 km", "apogee_altitude": "9000 km", "inclination": "10 deg"}
    document = flown(bp.Mission(start=start).transfer(altitude="2000 km", inclination="10.5 deg"))
    low, high = RADIUS + 2000, RADIUS + 9000
    speeds = math.sqrt(MU / low), math.sqrt(MU * (2 / low - 2 / (low + high)))
    assert sizes(document) == pytest.approx([1000 * law_of_cosines(*speeds, math.radians(0.5))])


def test_from_chooses_the_apsis():
    mission = bp.Mission(
        start={"perigee_altitude": "300 km", "apogee_altitude": "9000 km", "true_anomaly": "20 deg"}
    )
    radii = {
        apsis: np.linalg.norm(flown(mission.transfer(altitude="geo", from_=apsis))["burns"][0]["r_km"])
        - RADIUS
        for apsis in ("periapsis", "apoapsis", None)
    }
    assert radii == pytest.approx({"periapsis": 300, "apoapsis": 9000, None: 300})


def test_trailing_target_needs_a_longer_period():
    mission = AT_GEO.replace(targets={"t": {"altitude": "geo", "lead": "-10 deg"}})
    assert flown(mission.rendezvous("t"))["duration_s"] == pytest.approx(86164.1 * 370 / 360, abs=0.1)


def test_direction_takes_the_long_way_round():
    mission = AT_GEO.replace(targets={"t": {"altitude": "geo", "lead": "10 deg"}})
    document = flown(mission.rendezvous("t", direction="behind", revolutions=2))
    assert document["duration_s"] == pytest.approx(86164.1 * (2 + 350 / 360), abs=0.1)


def test_phasing_matches_vallado_6_8():
    orbit = {"radius": "12756.274 km"}
    mission = bp.Mission(body=VALLADO, start=orbit, targets={"t": {**orbit, "lead": "20 deg"}})
    assert sum(sizes(flown(mission.rendezvous("t", revolutions=1)))) == pytest.approx(219.2687, abs=1e-4)


def test_relocate_to_a_longitude_ends_over_it():
    # Greenwich sidereal time is 100.66° at the default epoch, 2026-01-01 0h UTC.
    document = flown(AT_GEO.relocate(longitude="-75 deg", revolutions=3))
    x, y, _ = document["final"]["r_km"]
    turned = 100.66 + math.degrees(7.292115e-5 * document["duration_s"])
    assert (math.degrees(math.atan2(y, x)) - turned) % 360 == pytest.approx(285, abs=0.01)


def test_a_target_is_placed_by_longitude():
    mission = AT_GEO.replace(targets={"t": {"altitude": "geo", "longitude": "10 deg"}}).wait(duration="0 s")
    angle = math.radians(110.66)
    expected = [GEO * math.cos(angle), GEO * math.sin(angle), 0]
    assert flown(mission)["targets"]["t"]["r_km"] == pytest.approx(expected, abs=5)


@pytest.mark.parametrize(
    ("frame", "expected"), [("VNB", [3, 1, 2]), ("RTN", [1, 2, 3]), ("inertial", [1, 2, 3])]
)
def test_burn_frames(frame, expected):
    document = flown(AT_GEO.burn(["1 m/s", "2 m/s", "3 m/s"], frame))
    assert document["burns"][0]["dv_km_s"] == pytest.approx(np.array(expected) / 1000)


@pytest.mark.parametrize("factor", [1 - 1e-9, 1, 1 + 1e-9, 1.3])
def test_burns_to_escape_speed_are_predicted(factor):
    dv = math.sqrt(MU / (RADIUS + 300)) * (factor * math.sqrt(2) - 1)
    assert (
        flown(LEO.burn([f"{dv} km/s", "0 m/s", "0 m/s"], "VNB").wait(duration="2 d"))["final"]["t_s"]
        == 172_800
    )


def test_propellant_follows_the_rocket_equation():
    plan = bp.plan(bp.load("two-rendezvous").replace(spacecraft={"mass": "2 t", "isp": "320 s"}))
    assert plan.propellant_kg == pytest.approx(2000 * (1 - math.exp(-4494.521 / 320 / 9.80665)), abs=1e-3)
    assert plan.burns[0].propellant_kg == pytest.approx(
        2000 * (1 - math.exp(-2493.501 / 320 / 9.80665)), abs=1e-3
    )


@pytest.mark.parametrize("plane_change", ["optimal", "before", "after"])
@pytest.mark.parametrize("tilt", [0, 1e-12, 1e-10, 1e-8, 5e-5, 1e-3])
def test_a_tiny_tilt_costs_next_to_nothing_wherever_the_apsides_are(tilt, plane_change):
    start = {
        "perigee_altitude": "300 km",
        "apogee_altitude": "geo",
        "inclination": f"{tilt} deg",
        "argument_of_perigee": "90 deg",
    }
    document = flown(
        bp.Mission(start=start).transfer(altitude="geo", inclination="0 deg", plane_change=plane_change)
    )
    circularise = math.sqrt(MU / GEO) - math.sqrt(MU * (2 / GEO - 2 / (GEO + RADIUS + 300)))
    assert document["total_dv_km_s"] == pytest.approx(circularise, abs=2e-4)


@pytest.mark.parametrize("tilt", [0, 0.001])
def test_ellipses_with_different_apse_lines_are_joined_by_the_best_two_burns(tilt):
    # 1048.47 m/s is from a separate search over both burns' places and the conic between them.
    target = {
        "perigee_altitude": "2000 km",
        "apogee_altitude": "30000 km",
        "argument_of_perigee": "40 deg",
        "inclination": f"{tilt} deg",
    }
    mission = bp.Mission(
        start={"perigee_altitude": "500 km", "apogee_altitude": "20000 km"}, targets={"t": target}
    )
    assert sum(sizes(flown(mission.rendezvous("t", phasing="arrival")))) == pytest.approx(1048.47, abs=0.05)


@pytest.mark.parametrize("altitude", ["geo", "35860 km"])
def test_a_transfer_arrives_over_a_longitude_for_the_bare_cost(altitude):
    document = flown(LEO.transfer(altitude=altitude, inclination="0 deg", longitude="-75 deg"))
    x, y, _ = document["final"]["r_km"]
    turned = 100.66 + math.degrees(7.292115e-5 * document["duration_s"])
    assert (math.degrees(math.atan2(y, x)) - turned) % 360 == pytest.approx(285, abs=0.01)
    assert document["total_dv_km_s"] == pytest.approx(
        bp.plan(LEO.transfer(altitude=altitude, inclination="0 deg")).total_dv_km_s
    )


@pytest.mark.parametrize("plane_change", ["before", "after"])
@pytest.mark.parametrize(("apsis", "altitude"), [("periapsis", 300), ("apoapsis", 20000)])
def test_from_holds_when_the_turn_is_a_burn_of_its_own(plane_change, apsis, altitude):
    start = {
        "perigee_altitude": "300 km",
        "apogee_altitude": "20000 km",
        "inclination": "20 deg",
        "argument_of_perigee": "40 deg",
    }
    document = flown(
        bp.Mission(start=start).transfer(
            altitude="geo", inclination="0 deg", plane_change=plane_change, from_=apsis
        )
    )
    (departure,) = [burn for burn in document["burns"] if burn["label"] == "departure"]
    assert np.linalg.norm(departure["r_km"]) - RADIUS == pytest.approx(altitude)


@pytest.mark.parametrize("command", [bp.verify, lambda mission: bp.optimize(mission, deadline="2 d")])
def test_a_move_to_a_longitude_in_low_orbit_is_told_to_transfer_first(command):
    with pytest.raises(bp.InputError, match=r"step 1 \(relocate\).*Transfer to .* first"):
        command(LEO.relocate(longitude="10 deg"))
