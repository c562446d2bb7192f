"""An ellipse as the goal of a transfer."""

import math

import numpy as np
import pytest
from oracle import MU, RADIUS

import burnproof as bp

OVAL = {
    "perigee_altitude": "600 km",
    "apogee_altitude": "5000 km",
    "inclination": "30 deg",
    "raan": "20 deg",
    "argument_of_perigee": "50 deg",
}
ROUND = {"altitude": "600 km", "inclination": "30 deg", "true_anomaly": "70 deg"}
FLAT = OVAL | {"inclination": "0 deg", "raan": "0 deg"}
ENGINE = {"mass": "2000 kg", "isp": "320 s", "thrust": "1 kN"}


def passing(mission, **options):
    verdict = bp.verify(mission, engine="taylor", **options)
    assert verdict.failures == ()
    return verdict


def speed(at, other):
    return math.sqrt(2 * MU * (RADIUS + other) / (RADIUS + at) / (2 * RADIUS + at + other))


def shape(verdict):
    """The altitudes of the apsides, and the unit vector to the perigee."""
    r, v = map(np.array, (verdict.to_dict()["final"][key] for key in ("r_km", "v_km_s")))
    momentum = np.cross(r, v)
    vector = np.cross(v, momentum) / MU - r / np.linalg.norm(r)
    e, p = np.linalg.norm(vector), momentum @ momentum / MU
    return [p / (1 + e) - RADIUS, p / (1 - e) - RADIUS], vector / e


@pytest.mark.parametrize(
    ("start", "goal", "apsides", "dv"),
    [
        (OVAL, {"apogee_altitude": "9000 km"}, [600, 9000], speed(600, 9000) - speed(600, 5000)),
        (OVAL, {"perigee_altitude": "2000 km"}, [2000, 5000], speed(5000, 2000) - speed(5000, 600)),
        (ROUND, {"perigee_altitude": "200 km"}, [200, 600], speed(600, 600) - speed(600, 200)),
        (ROUND, {"apogee_altitude": "2000 km"}, [600, 2000], speed(600, 2000) - speed(600, 600)),
    ],
)
def test_one_apsis_moves_by_one_burn_at_the_other(start, goal, apsides, dv):
    verdict = passing(bp.Mission(start=start).transfer(**goal))
    assert shape(verdict)[0] == pytest.approx(apsides, abs=1e-3)
    assert verdict.total_dv_km_s == pytest.approx(dv, abs=1e-7)


def test_the_argument_of_perigee_is_kept_through_a_plane_change():
    end = passing(bp.Mission(start=OVAL).transfer(apogee_altitude="6000 km", inclination="40 deg")).at("end")
    assert (end.argument_of_perigee_deg, end.raan_deg, end.inclination_deg) == pytest.approx(
        (50, 20, 40), abs=1e-5
    )


def test_turning_the_apsides_costs_about_half_of_the_single_burn():
    # Lawden's two burns, against one of 2 e √(μ/p) sin(Δω/2) where the ellipses cross.
    e, p = 4400 / (2 * RADIUS + 5600), 2 * (RADIUS + 600) * (RADIUS + 5000) / (2 * RADIUS + 5600)
    single = 2 * e * math.sqrt(MU / p) * math.sin(math.radians(15))
    verdict = passing(bp.Mission(start=OVAL).transfer(argument_of_perigee="80 deg"))
    assert 0.45 * single < verdict.total_dv_km_s < 0.5 * single


@pytest.mark.parametrize(
    ("start", "goal", "degrees"),
    [
        (FLAT, {}, 50),
        (OVAL, {"inclination": "0 deg"}, 70),
        (OVAL, {"inclination": "0 deg", "argument_of_perigee": "100 deg"}, 100),
    ],
)
def test_on_the_equator_the_perigee_counts_from_the_x_axis(start, goal, degrees):
    x, y, _ = shape(passing(bp.Mission(start=start).transfer(apogee_altitude="6000 km", **goal)))[1]
    assert math.degrees(math.atan2(y, x)) == pytest.approx(degrees, abs=1e-4)


@pytest.mark.parametrize("start", [OVAL, ROUND, FLAT])
@pytest.mark.parametrize("finite", [False, True])
def test_an_ellipse_is_corrected_and_written_as_claims(start, finite):
    mission = bp.Mission(start=start, spacecraft=ENGINE).transfer(
        perigee_altitude="800 km", apogee_altitude="7000 km"
    )
    verdict = passing(mission, forces="j2", finite=finite, correct=True)
    assert shape(verdict)[0] == pytest.approx([800, 7000], abs=0.1)
    assert {"claimed perigee_altitude", "claimed apogee_altitude"} <= {
        check.family for check in passing(verdict.as_burns()).checks
    }
    assert not bp.verify(mission, forces="j2", finite=finite, engine="taylor")


@pytest.mark.parametrize(
    ("start", "goal", "phrase"),
    [
        (ROUND, {"perigee_altitude": "900 km"}, "The apogee is kept, so give apogee_altitude too"),
        (OVAL, {"perigee_altitude": "900 km", "apogee_altitude": "800 km"}, "Swap them"),
        (ROUND, {"argument_of_perigee": "10 deg"}, "has no perigee"),
        (OVAL, {"altitude": "900 km", "argument_of_perigee": "10 deg"}, "cannot both be given"),
        (OVAL, {"perigee_altitude": "50 km"}, "below min_altitude"),
    ],
)
def test_what_is_no_ellipse_is_refused(start, goal, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        bp.plan(bp.Mission(start=start).transfer(**goal))
