"""One awkward case of each kind of budget."""

CASES = {
    "launch": {"altitude": "400 km", "latitude": "-35 deg", "inclination": "98 deg", "elevation": "12 deg"},
    "transfer": {
        "from_altitude": "20000 km",
        "to_altitude": "500 km",
        "inclination": "55 deg",
        "to_inclination": "40 deg",
        "raan_change": "45 deg",
        "departure_turn": "20 deg",
    },
    "plane_change": {
        "perigee": "300 km",
        "apogee": "9000 km",
        "true_anomaly": "250 deg",
        "inclination": "10 deg",
    },
    "gto": {"perigee": "250 km", "apogee": "20000 km", "inclination": "27 deg"},
    "injection": {"stage_dv": "2100 m/s", "max_apogee": "60000 km", "inclination": "28.5 deg"},
    "phasing": {"lead": "70 deg", "parking_altitude": "300 km", "wait": 1.5, "revolutions": [2, 3]},
    "geo": {"latitude": "-45 deg"},
}
