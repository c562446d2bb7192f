"""Seeded electric orbit raising, as real spacecraft do it. One mission in five has a singular start."""

from random import Random
from typing import Any

Tables = dict[str, Any]

# Mass in kg, the range of thrust in N, and Isp in s.
_COMSATS = [(2200, (0.25, 0.4), 3400), (3550, (0.5, 0.9), 1770), (5000, (0.8, 1.2), 1900)]
_SMALL = [(260, (0.04, 0.08), 1500), (150, (0.015, 0.04), 1300), (800, (0.15, 0.25), 2500)]
# Perigee and apogee in km, and inclination in degrees.
_INJECTIONS = [(250, 35786, 6), (300, 35786, 27), (400, 63000, 24.8), (250, 20000, 27), (4000, 35786, 20)]
_FORCES = [[], ["j2"], ["j2", "sun", "moon"], ["j2", "tesseral", "sun", "moon", "srp"]]
_TO_GEO = {"altitude": "geo", "inclination": "0 deg"}
_SINGULAR: list[tuple[Tables, Tables]] = [
    ({"altitude": "20000 km"}, _TO_GEO),
    ({"perigee_altitude": "500 km", "apogee_altitude": "35786 km"}, _TO_GEO),
    ({"altitude": "geo"}, {"altitude": "geo", "inclination": "10 deg"}),
    ({"altitude": "8000 km"}, {"perigee_altitude": "6000 km", "apogee_altitude": "16000 km"}),
    ({"altitude": "15000 km", "inclination": "180 deg"}, {"altitude": "20000 km"}),
    ({"altitude": "20000 km", "inclination": "90 deg"}, {"altitude": "15000 km", "inclination": "85 deg"}),
]


def spiral_mission(seed: int) -> Tables:
    dice = Random(f"spiral {seed}")
    crafts, kind = _COMSATS, seed % 5
    angles = {"raan": f"{dice.uniform(0, 360):.1f} deg", "true_anomaly": f"{dice.uniform(0, 360):.1f} deg"}
    if kind == 0:
        start, goal = _SINGULAR[seed // 5 % len(_SINGULAR)]
    elif kind == 1:
        low, high = dice.choice([(350, 550), (450, 1200), (1200, 600), (600, 900)])
        start = {"altitude": f"{low} km", "inclination": f"{dice.choice([43, 53, 87.9, 97.6])} deg", **angles}
        crafts, goal = _SMALL, {"altitude": f"{high} km"}
    else:
        low, high, tilt = dice.choice(_INJECTIONS) if seed % 25 != 2 else (800, 800, 28.5)
        start = {"perigee_altitude": f"{low} km", "apogee_altitude": f"{high} km"}
        argument = dice.choice([0, 178, 180, 165])
        start |= {"inclination": f"{tilt} deg", "argument_of_perigee": f"{argument} deg", **angles}
        goal = _TO_GEO | ({"longitude": f"{dice.uniform(-180, 180):.1f} deg"} if kind == 4 else {})
    mass, thrusts, isp = dice.choice(crafts)
    craft = {"mass": f"{mass} kg", "thrust": f"{dice.uniform(*thrusts):.3f} N", "isp": f"{isp} s"}
    forces = dice.choice(_FORCES)
    return {
        "name": f"spiral {seed}",
        "epoch": f"{dice.randint(2026, 2032)}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}",
        "forces": forces,
        "spacecraft": craft | ({"area": f"{mass / 50:g} m2"} if "srp" in forces else {}),
        "start": start,
        "steps": [{"do": "spiral", **goal}],
    }
