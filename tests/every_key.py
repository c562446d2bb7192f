"""Every key of a mission file, and every value of an orbit file, against every mode.

A row changes one value of a mission. Its letters say what that does in each of MODES:

    C  it is checked: the flight for the old value fails the named check of the new one
    H  it is honoured: the result changes
    N  it changes nothing, and a note names it
    R  it is refused
    =  the mode sets that value itself
    .  it is not run, as a spiral takes seconds and plans alike under every force
"""

MODES = [
    "two-body",
    "j2",
    "tesseral",
    "sun",
    "moon",
    "srp",
    "drag",
    "finite",
    "correct",
    "optimize",
    "-o",
    "disperse",
    "opm",
]

CRAFT = {"mass": "3000 kg", "isp": "320 s", "thrust": "20 kN", "area": "20 m2"}
SHARED = {"spacecraft": CRAFT, "dispersions": {"burn_magnitude": "0.1 %"}}
LOW = {"altitude": "700 km", "inclination": "28.5 deg", "raan": "10 deg", "true_anomaly": "300 deg"}
OVAL = {
    "perigee_altitude": "600 km",
    "apogee_altitude": "5000 km",
    "inclination": "7 deg",
    "true_anomaly": "40 deg",
}
RAISE = {"do": "transfer", "altitude": "1500 km", "inclination": "26 deg"}
MEET = {"do": "rendezvous", "target": "a"}
BURN = {"do": "burn", "frame": "VNB", "dv": ["20 m/s", "5 m/s", "0 m/s"]}
HOUR = {"do": "wait", "duration": "1 h"}
VECTORS = {"position": ["7100 km", "0 km", "0 km"], "velocity": ["0 km/s", "7 km/s", "2.8 km/s"]}
TLE = """1 14128U 83058A   06176.02844893 -.00000158  00000-0  10000-3 0  9627
2 14128  11.4384  35.2134 0011562  26.4582 333.5652  0.98870114 46093
"""
OTHER_TLE = """1 28626U 05008A   06176.46683397 -.00000205  00000-0  10000-3 0  2190
2 28626   0.0019 286.9433 0000335  13.7918  55.6504  1.00270176  4891
"""
OPM = {
    "OBJECT_NAME": "SAT",
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "TOD",
    "TIME_SYSTEM": "UTC",
    "EPOCH": "2026-01-01T00:00:00",
}
OPM |= {
    "X": 7100,
    "Y": 0,
    "Z": 0,
    "X_DOT": 0,
    "Y_DOT": 7,
    "Z_DOT": 2.8,
    "MASS": 3000,
    "DRAG_AREA": 20,
    "SOLAR_RAD_AREA": 20,
}
MANOEUVRE = {
    "MAN_EPOCH_IGNITION": "2026-01-01T01:00:00",
    "MAN_DURATION": 60,
    "MAN_DELTA_MASS": -20,
    "MAN_REF_FRAME": "RTN",
}
MANOEUVRE |= {"MAN_DV_1": 0, "MAN_DV_2": 0.02, "MAN_DV_3": 0}
OMM = {key: OPM[key] for key in ("CENTER_NAME", "TIME_SYSTEM", "MASS", "DRAG_AREA", "SOLAR_RAD_AREA")}
OMM |= {
    "REF_FRAME": "TEME",
    "MEAN_ELEMENT_THEORY": "SGP4",
    "EPOCH": "2025-12-31T00:00:00",
    "MEAN_MOTION": 14.57,
    "BSTAR": 1e-4,
}
OMM |= {
    "ECCENTRICITY": 0.01,
    "INCLINATION": 28.5,
    "RA_OF_ASC_NODE": 10,
    "ARG_OF_PERICENTER": 0,
    "MEAN_ANOMALY": 0,
}


def mission(start, *steps, **more):
    return SHARED | {"start": start, "steps": list(steps), **more}


def to(orbit, start=LOW, **keys):
    return mission(start, MEET | keys, targets={"a": orbit, "b": LOW | {"true_anomaly": "290 deg"}})


def sized(orbit, **size):
    return {key: value for key, value in orbit.items() if "altitude" not in key} | size


AWAY = {"altitude": "1500 km", "inclination": "26 deg", "raan": "10 deg"}
SLOT = {"altitude": "geo", "longitude": "10 deg"}
ASTRAY = {"radius": "42170 km", "longitude": "10 deg", "inclination": "0.08 deg", "raan": "110 deg"}
HIGH_OVAL = {"perigee_altitude": "33000 km", "apogee_altitude": "36000 km", "inclination": "1 deg"}
ION, CLIMB = CRAFT | {"thrust": "0.5 N", "isp": "1800 s"}, {"do": "spiral", "eclipses": False}
MISSIONS = {
    "raise": mission(LOW, RAISE),
    "raise by radius": mission(sized(LOW, radius="7000 km"), sized(RAISE, radius="8000 km")),
    "via": mission(LOW, RAISE | {"via_altitude": "9000 km"}),
    "via radius": mission(LOW, RAISE | {"via_radius": "15000 km"}),
    "oval": mission(
        OVAL, {"do": "transfer", "altitude": "8000 km", "inclination": "0 deg", "from": "periapsis"}
    ),
    "axis": mission(sized(OVAL, semi_major_axis="9000 km", eccentricity=0.1), RAISE),
    "vectors": mission(VECTORS, RAISE),
    "to a slot": mission(LOW, {"do": "transfer", **SLOT, "inclination": "0 deg", "phasing": "departure"}),
    "pad": mission({"latitude": "28.5 deg"}, {"do": "launch", "altitude": "300 km"}, RAISE),
    "pad by radius": mission({"latitude": "28.5 deg"}, {"do": "launch", "radius": "6700 km"}, RAISE),
    "meet": to(AWAY),
    "meet by radius": to(sized(AWAY, radius="8000 km")),
    "meet via": to(AWAY, via_altitude="9000 km"),
    "meet via radius": to(AWAY, via_radius="15000 km"),
    "meet split": to(AWAY, phasing="departure"),
    "meet oval": to(OVAL | {"inclination": "28 deg", "raan": "10 deg"}),
    "meet axis": to(sized(AWAY, semi_major_axis="9000 km", eccentricity=0.1)),
    "meet vectors": to(VECTORS, LOW | {"raan": "0 deg"}),
    "meet ahead": to(LOW | {"true_anomaly": "305 deg"}, direction="ahead"),
    "meet in time": to(LOW | {"true_anomaly": "300.1 deg"}, duration="40 min", burns=2),
    "meet behind": to(LOW | {"true_anomaly": "301 deg"}, behind="3 km"),
    "hold": mission(
        LOW,
        {"do": "stay", "target": "a", "duration": "1 h", "behind": "12.35 km"},
        RAISE,
        targets={"a": LOW | {"true_anomaly": "300.1 deg"}},
    ),
    "sso": mission(
        {"altitude": "700 km", "inclination": "sso", "ltan": "10:30"},
        {"do": "transfer", "altitude": "800 km", "ltan": "10:31"},
    ),
    "meet sso": to(
        {"altitude": "800 km", "inclination": "sso", "ltan": "10:30", "mean_anomaly": "5 deg"},
        {"altitude": "700 km", "inclination": "sso", "ltan": "10:30", "mean_anomaly": "0 deg"},
    ),
    "pad to plane": mission(
        {"latitude": "20 deg"},
        {"do": "launch", "altitude": "300 km", "target": "a"},
        RAISE,
        targets={"a": LOW, "b": AWAY},
    ),
    "meet tle": to({"tle": TLE}) | {"epoch": "2006-06-25"},
    "meet listed": to({"tle": TLE + OTHER_TLE, "object": "14128"}) | {"epoch": "2006-06-25"},
    "tle": mission({"tle": TLE}, {"do": "relocate", "by": "5 deg"}),
    "listed": mission({"tle": TLE + OTHER_TLE, "object": "14128"}, {"do": "relocate", "by": "5 deg"}),
    "stay": mission(
        LOW,
        {"do": "stay", "target": "a", "duration": "1 h", "within": "90 km"},
        RAISE,
        targets={"a": LOW | {"true_anomaly": "300.1 deg"}, "b": LOW | {"true_anomaly": "301 deg"}},
    ),
    "stay round": mission(LOW, {"do": "stay", "target": "a", "revolutions": 1}, RAISE, targets={"a": LOW}),
    "move": mission(LOW, {"do": "relocate", "by": "5 deg", "revolutions": 2}),
    "keep": mission(ASTRAY, {"do": "keep", "duration": "2 d", "box": "0.1 deg"}),
    "keep tilted": mission(ASTRAY, {"do": "keep", "duration": "2 d", "north_south": False}),
    "spiral": mission(
        HIGH_OVAL, CLIMB | {"altitude": "geo", "inclination": "0 deg"}, spacecraft=ION, epoch="2026-03-10"
    ),
    "spiral by radius": mission(HIGH_OVAL, CLIMB | {"radius": "42000 km", "raan": "0 deg"}, spacecraft=ION),
    "spiral oval": mission(HIGH_OVAL, CLIMB | {"apogee_altitude": "40000 km"}, spacecraft=ION),
    "dispose": mission(LOW, {"do": "dispose"}),
    "graveyard": mission(SLOT, {"do": "dispose"}),
    "tank": mission(LOW, RAISE, spacecraft=CRAFT | {"dry_mass": "2400 kg"}),
    "slot": mission(SLOT, {"do": "relocate", "longitude": "15 deg"}),
    "wait": mission(LOW, HOUR, RAISE),
    "wait round": mission(LOW, {"do": "wait", "revolutions": 1}, RAISE),
    "dip": mission(LOW, BURN | {"dv": ["-20 m/s", "0 m/s", "0 m/s"]}, HOUR, HOUR),
    "wait until": mission(
        OVAL | {"argument_of_perigee": "50 deg"}, {"do": "wait", "until": "apoapsis"}, RAISE
    ),
    "wait node": mission(LOW, {"do": "wait", "until": "node"}, RAISE),
    "varied wait": mission(
        OVAL,
        HOUR | {"vary": {"key": "duration"}, "expect": {"elapsed": "62 min", "within": "1 s"}},
        correct=True,
    ),
    "varied burn": mission(
        LOW,
        BURN | {"vary": {"key": "dv_1"}, "expect": {"speed": "7540 m/s", "within": "1 mm/s"}},
        correct=True,
    ),
    "burn": mission(LOW, BURN, HOUR, RAISE),
    "timed burn": mission(
        LOW, {"do": "burn", "frame": "VNB", "direction": [1, 0, 0], "duration": "3 s"}, HOUR
    ),
    "burn later": mission(LOW, HOUR, BURN | {"duration": "1 min"}, HOUR),
    "ellipse": mission(OVAL, {"do": "transfer", "apogee_altitude": "6000 km"}),
    "claim": mission(LOW, RAISE, targets={"a": AWAY}),
    "opm": mission({"opm": OPM}, RAISE, spacecraft={"isp": "320 s", "thrust": "20 kN"}),
    "omm": mission({"omm": OMM}, RAISE, spacecraft={"isp": "320 s", "thrust": "20 kN"}, epoch="2026-01-01"),
    "meet opm": to({"opm": OPM}, LOW | {"raan": "0 deg"}),
    "ephemeris": mission({"ephemeris": {"radius": 7100}}, RAISE),
    "meet ephemeris": to({"ephemeris": {"radius": 8000}}, LOW | {"raan": "0 deg"}),
    "meet omm": to({"omm": OMM}),
    "flown opm": OPM | MANOEUVRE,
}
# These describe a file, or restate its state, and have no part in any flight.
DESCRIPTIVE = """CCSDS_OPM_VERS CCSDS_OMM_VERS CLASSIFICATION CREATION_DATE ORIGINATOR MESSAGE_ID OBJECT_NAME OBJECT_ID
    CLASSIFICATION_TYPE NORAD_CAT_ID ELEMENT_SET_NO REV_AT_EPOCH COV_REF_FRAME"""
RESTATED = {
    "OPM": "SEMI_MAJOR_AXIS ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY TRUE_ANOMALY",
    "OMM": "SEMI_MAJOR_AXIS GM REF_FRAME_EPOCH MEAN_MOTION_DOT MEAN_MOTION_DDOT",
}

ROWS = []  # mission, key, new value, the check that holds it, what it does in each mode


def row(name, key, value, letters, check=None):
    ROWS.append((name, key, value, check, letters))


row("raise", "format", 2, "RRRRRRRRRRRRR")
row("raise", "name", "Another", "HHHHHHHHHHHHH")
row("raise", "epoch", "2027-06-01", "HHHHHHHHHHHHH")
row("raise", "forces", ["j2", "moon", "sun"], "HHHHHHHHHRRHH")
row("raise", "finite", True, "HHHHHHH=HRHHH")
row("raise", "body.mu", "398000 km3/s2", "HHHHHHHHHHHHH")
row("raise", "body.radius", "6371 km", "HHHHHHHHHHHHH")
row("slot", "body.rotation_rate", "7.29e-5 rad/s", "HHHHHHHHHHHHH")
row("raise", "body.j2", 1.1e-3, "NHNNNNNNHNNNN")
row("raise", "spacecraft.mass", "2000 kg", "HHHHHHHHHHHHH")
row("raise", "spacecraft.isp", "290 s", "HHHHHHHHHHHHH")
row("raise", "spacecraft.thrust", "20 N", "HHHHHHHHHHHHH")
row("raise", "spacecraft.dry_mass", "2900 kg", "CCCCCCCCCHRHH", "propellant")
row("raise", "spacecraft.area", "60 m2", "NNNNNHHNNNNNN")
row("raise", "spacecraft.drag_coefficient", 3, "NNNNNNHNNNNNN")
row("raise", "spacecraft.reflectivity", 1.9, "NNNNNHNNNNNNN")
row("dip", "limits.min_altitude", "690 km", "CCCCCCCCCRRHH", "lowest altitude")
row("raise", "limits.max_dv", "100 m/s", "CCCCCCCCCHRHH", "total Δv")
row("raise", "limits.deadline", "10 min", "CCCCCCCCCHRHH", "duration")
row("raise", "dispersions.burn_magnitude", "1 %", "NNNNNNNNNNNHN")
row("raise", "dispersions.burn_pointing", "1 deg", "NNNNNNNNNNNHN")
row("raise", "dispersions.position", "1 km", "NNNNNNNNNNNHN")
row("raise", "dispersions.velocity", "1 m/s", "NNNNNNNNNNNHN")
row("raise", "dispersions.thrust", "1 %", "NNNNNNNNNNNHN")
row("raise", "dispersions.navigation_position", "1 km", "NNNNNNNNNNNNN")
row("raise", "dispersions.navigation_velocity", "1 m/s", "NNNNNNNNNNNNN")
row("raise", "start.altitude", "650 km", "HHHHHHHHHHHHH")
row("raise by radius", "start.radius", "7100 km", "HHHHHHHHHHHHH")
row("oval", "start.perigee_altitude", "500 km", "HHHHHHHHHHHHH")
row("oval", "start.apogee_altitude", "6000 km", "HHHHHHHHHHHHH")
row("axis", "start.semi_major_axis", "9500 km", "HHHHHHHHHHHHH")
row("axis", "start.eccentricity", 0.15, "HHHHHHHHHHHHH")
row("raise", "start.inclination", "27 deg", "HHHHHHHHHHHHH")
row("raise", "start.raan", "40 deg", "HHHHHHHHHHHHH")
row("oval", "start.argument_of_perigee", "180 deg", "HHHHHHHHHHHHH")
row("raise", "start.true_anomaly", "250 deg", "HHHHHHHHHHHHH")
row("vectors", "start.position", ["7200 km", "0 km", "0 km"], "HHHHHHHHHHHHH")
row("vectors", "start.velocity", ["0 km/s", "7.1 km/s", "2.8 km/s"], "HHHHHHHHHHHHH")
row("vectors", "start.frame", "EME2000", "HHHHHHHHHHHHH")
row("ephemeris", "start.ephemeris", {"radius": 7200}, "HHHHHHHHHHHHH")
row("tle", "start.tle", OTHER_TLE, "HHHHHHHHHHHHH")
row("listed", "start.object", "28626", "HHHHHHHHHHHHH")
row("omm", "start.omm", OMM | {"INCLINATION": 27}, "HHHHHHHHHHHHH")
row("opm", "start.opm", OPM | {"X": 7200}, "HHHHHHHHHHHHH")
row("pad", "start.latitude", "27 deg", "HHHHHHRRHHHHH")
row("slot", "start.longitude", "5 deg", "HHHHHHHHHHHHH")
row("meet", "targets.a.altitude", "1600 km", "HHHHHHHHHHHHH")
row("meet by radius", "targets.a.radius", "8100 km", "HHHHHHHHHHHHH")
row("meet oval", "targets.a.perigee_altitude", "800 km", "HHHHHHHHHHHHH")
row("meet oval", "targets.a.apogee_altitude", "4000 km", "HHHHHHHHHHHHH")
row("meet axis", "targets.a.semi_major_axis", "9500 km", "HHHHHHHHHHHHH")
row("meet axis", "targets.a.eccentricity", 0.15, "HHHHHHHHHHHHH")
row("meet", "targets.a.inclination", "25 deg", "HHHHHHHHHHHHH")
row("meet", "targets.a.raan", "12 deg", "HHHHHHHHHHHHH")
row("meet oval", "targets.a.argument_of_perigee", "20 deg", "HHHHHHHHHHHHH")
row("meet", "targets.a.true_anomaly", "20 deg", "HHHHHHHHHHHHH")
row("meet", "targets.a.lead", "30 deg", "HHHHHHHHHHHHH")
row("meet", "targets.a.longitude", "-60 deg", "HHHHHHHHHHHHH")
row("meet vectors", "targets.a.position", ["7200 km", "0 km", "0 km"], "HHHHHHHHHHHHH")
row("meet vectors", "targets.a.velocity", ["0 km/s", "7.1 km/s", "2.8 km/s"], "HHHHHHHHHHHHH")
row("meet vectors", "targets.a.frame", "EME2000", "HHHHHHHHHHHHH")
row("meet ephemeris", "targets.a.ephemeris", {"radius": 8100}, "HHHHHHHHHRHHH")
row("meet tle", "targets.a.tle", OTHER_TLE, "HHHHHHHHHHHHH")
row("meet listed", "targets.a.object", "28626", "HHHHHHHHHHHHH")
row("meet omm", "targets.a.omm", OMM | {"INCLINATION": 27}, "HHHHHHHHHHHHH")
row("meet opm", "targets.a.opm", OPM | {"X": 7200}, "HHHHHHHHHHHHH")
row("meet", "targets.a.mass", "10 kg", "NNNNNHHNNNNNN")
row("meet", "targets.a.area", "900 m2", "NNNNNHHNNNNNN")
row("meet", "targets.a.drag_coefficient", 9, "NNNNNNHNNNNNN")
row("meet", "targets.a.reflectivity", 0.1, "NNNNNHNNNNNNN")
row("wait", "steps.0.duration", "2 h", "CCCCCCCCCNHHH", "time coasted")
row("wait round", "steps.0.revolutions", 2, "CCCCCCCCCNHHH", "angle coasted")
row("wait until", "steps.0.until", "periapsis", "CCCCCCCCCNHHH", "point passed")
row("wait until", "steps.0.until", "node", "CCCCCCCCCNHHH", "point waited for")
row("pad", "steps.0.altitude", "400 km", "CCCCCCRRCHHHH", "goal radius")
row("pad by radius", "steps.0.radius", "6800 km", "CCCCCCRRCHHHH", "goal radius")
row("pad", "steps.0.inclination", "35 deg", "CCCCCCRRCHHHH", "goal inclination")
row("pad", "steps.0.azimuth", "70 deg", "CCCCCCRRCHHHH", "goal azimuth")
row("pad", "steps.0.elevation", "10 deg", "CCCCCCRRCHHHH", "goal elevation")
row("raise", "steps.0.altitude", "1600 km", "CCCCCCCCCHHHH", "goal radius")
row("raise by radius", "steps.0.radius", "8100 km", "CCCCCCCCCHHHH", "goal radius")
row("raise", "steps.0.inclination", "25 deg", "CCCCCCCCCHHHH", "goal inclination")
row("raise", "steps.0.raan", "15 deg", "CCCCCCCCCHHHH", "goal node")
row("raise", "steps.0.plane_change", "with_departure", "CCCCCCCCCNHHH", "plane change")
row("raise", "steps.0.plane_change", "after", "CCCCCCCCCNHHH", "plane change")
row("raise", "steps.0.plane_change", "0.2 deg", "CCCCCCCCCNHHH", "plane change")
row("via", "steps.0.via_altitude", "9500 km", "CCCCCCCCCNHHH", "goal far point")
row("via radius", "steps.0.via_radius", "16000 km", "CCCCCCCCCNHHH", "goal via")
row("oval", "steps.0.from", "apoapsis", "CCCCCCCCCNHHH", "departure point")
row("raise", "steps.0.node", "descending", "CCCCCCCCCNHHH", "departure point")
row("to a slot", "steps.0.longitude", "40 deg", "CCCCCCCCCHHHH", "longitude")
row("to a slot", "steps.0.phasing", "arrival", "CCCCCCCCCNHHH", "loop place")
row("to a slot", "steps.0.revolutions", 5, "CCCCCCCCCNHHH", "loop revolutions")
row("to a slot", "steps.0.loop_period", "30 h", "CCCCCCCCCNHHH", "loop period")
row("meet", "steps.0.target", "b", "CCCCCCCCCHHHH", "rendezvous miss")
row("meet", "steps.0.revolutions", 6, "CCCCCCCCCNHHH", "loop revolutions")
row("meet ahead", "steps.0.direction", "behind", "CCCCCCCCCNHHH", "loop direction")
row("meet", "steps.0.plane_change", "with_departure", "CCCCCCCCCNHHH", "plane change")
row("meet via", "steps.0.via_altitude", "9500 km", "CCCCCCCCCNHHH", "goal via")
row("meet via radius", "steps.0.via_radius", "16000 km", "CCCCCCCCCNHHH", "goal far point")
row("meet", "steps.0.node", "descending", "CCCCCCCCCNHHH", "departure point")
row("meet split", "steps.0.phasing", "arrival", "CCCCCCCCCNHHH", "loop place")
row("meet split", "steps.0.loop_period", "4 h", "CCCCCCCCCNHHH", "loop period")
row("stay", "steps.0.duration", "2 h", "CCCCCCCCCHHHH", "time coasted")
row("stay round", "steps.0.revolutions", 2, "CCCCCCCCCHHHH", "angle coasted")
row("stay", "steps.0.target", "b", "CCCCCCCCCHRNN", "stay distance")
row("stay", "steps.0.within", "5 km", "CCCCCCCCCHRNN", "stay distance")
row("move", "steps.0.by", "6 deg", "CCCCCCCCCHHHH", "slot angle")
row("move", "steps.0.by", "-355 deg", "CCCCCCCCCNHHH", "loop direction")
row("move", "steps.0.revolutions", 3, "CCCCCCCCCNHHH", "loop revolutions")
row("slot", "steps.0.longitude", "20 deg", "CCCCCCCCCHHHH", "longitude")
row("slot", "steps.0.direction", "behind", "CCCCCCCCCNHHH", "loop direction")
row("wait node", "steps.0.frame", "EME2000", "CCCCCCCCCNHHH", "point waited for")
row("varied wait", "steps.0.vary", {"key": "duration", "upper": "61 min"}, "CCCCCCCCCHRNH", "varied")
row("varied burn", "steps.0.vary", {"key": "dv_2"}, "CCCCCCCCCHHHH", "own burn")
row("burn", "steps.0.frame", "EME2000", "CCCCCCCCCNHHH", "own burn")
row("burn", "steps.0.dv", ["25 m/s", "5 m/s", "0 m/s"], "CCCCCCCCCNHHH", "own burn")
row("burn", "steps.0.frame", "RTN", "CCCCCCCCCNHHH", "own burn")
row("burn", "steps.0.label", "another", "HHHHHHHHHNHHH")
row("burn", "steps.0.isp", "220 s", "HHHHHHHHHHHHH")
row("burn", "steps.0.duration", "5 min", "HHHHHHHHHNHHH")
row("timed burn", "steps.0.direction", [0, 1, 0], "CCCCCCCCCRHHH", "own burn")
row("timed burn", "steps.0.duration", "4 s", "CCCCCCCCCRHHH", "own burn")
row("burn later", "steps.1.centred", True, "HHHHHHHHHRHHH")
row("raise", "correct", True, "NHHNNNNN=NNNN")
row("keep", "steps.0.duration", "3 d", "CCCCCCCCCHRRH", "time on station")
row("keep", "steps.0.box", "0.02 deg", "CCCCCCCCCHRRH", "box latitude")
row("keep", "steps.0.longitude", "10.03 deg", "HHHHHHHHHHRRH")
row("keep tilted", "steps.0.north_south", True, "CCCCCCCCCHRRH", "box latitude")
row("keep", "steps.0.thrust", "20 N", "HHHHHHHHHHRRH")
row("keep", "steps.0.isp", "200 s", "HHHHHHHHHHRRH")
row("dispose", "steps.0.perigee_altitude", "20 km", "CCCCCCCCCHHHH", "disposal perigee")
row("graveyard", "steps.0.perigee_altitude", "36200 km", "CCCCCCCCCHHHH", "graveyard perigee")
row("dispose", "steps.0.thrust", "5 kN", "HHHHHHHHHHHHH")
row("dispose", "steps.0.isp", "200 s", "HHHHHHHHHHHHH")
row("spiral", "steps.0.altitude", "35790 km", "C.......C.RRR", "goal size")
row("spiral", "steps.0.inclination", "0.02 deg", "C.......C.RRR", "goal inclination")
row("spiral", "steps.0.longitude", "10 deg", "C.......C.RRR", "longitude")
row("spiral", "steps.0.eclipses", True, "C.......C.RRR", "thrust in shadow")
row("spiral", "steps.0.thrust", "0.4 N", "H.......H.RRR")
row("spiral", "steps.0.isp", "1500 s", "H.......H.RRR")
row("spiral by radius", "steps.0.radius", "42002 km", "C.......C.RRR", "goal size")
row("spiral by radius", "steps.0.raan", "2 deg", "C.......C.RRR", "goal node")
row("spiral oval", "steps.0.perigee_altitude", "33020 km", "C.......C.RRR", "goal shape")
row("spiral oval", "steps.0.apogee_altitude", "40020 km", "C.......C.RRR", "goal shape")
row("spiral oval", "steps.0.argument_of_perigee", "20 deg", "C.......C.RRR", "goal apsides")
row("tank", "margins.dv", "60 %", "CCCCCCCCCHRNH", "propellant")
row("tank", "margins.residuals", "60 %", "CCCCCCCCCHRNH", "propellant")
row("raise", "limits.max_burn", "20 s", "CCCCCCCCCHHHH", "longest firing")
row("raise", "steps.0.burns", 3, "CCCCCCCCCHHHH", "burn count")
row("meet", "steps.0.burns", 3, "CCCCCCCCCHHHH", "burn count")
row("ellipse", "steps.0.perigee_altitude", "700 km", "CCCCCCCCCHHHH", "goal perigee")
row("ellipse", "steps.0.apogee_altitude", "6100 km", "CCCCCCCCCHHHH", "goal apogee")
row("ellipse", "steps.0.argument_of_perigee", "10 deg", "CCCCCCCCCHHHH", "goal apsides")
row("wait", "steps.0.isp", "220 s", "NNNNNNNNNNNNN")
row("wait", "steps.0.thrust", "9 kN", "NNNNNNNNNNNNN")
row("pad", "steps.0.isp", "220 s", "HHHHHHRRHHHHH")
row("pad", "steps.0.thrust", "9 kN", "NNNNNNRRNNHNH")
row("raise", "steps.0.isp", "220 s", "HHHHHHHHHHHHH")
row("raise", "steps.0.thrust", "9 kN", "HHHHHHHHHHHHH")
row("meet", "steps.0.isp", "220 s", "HHHHHHHHHHHHH")
row("meet", "steps.0.thrust", "9 kN", "HHHHHHHHHHHHH")
row("stay", "steps.0.isp", "220 s", "NNNNNNNNNNNNN")
row("stay", "steps.0.thrust", "9 kN", "NNNNNNNNNNNNN")
row("move", "steps.0.isp", "220 s", "HHHHHHHHHHHHH")
row("move", "steps.0.thrust", "9 kN", "HHHHHHHHHHHHH")
row("burn", "steps.0.thrust", "9 kN", "HHHHHHHHHHHHH")
row("claim", "expect.perigee_altitude", "1400 km", "CCCCCCCCCHRNN", "claimed perigee_altitude")
row("claim", "expect.apogee_altitude", "1400 km", "CCCCCCCCCHRNN", "claimed apogee_altitude")
row("claim", "expect.argument_of_perigee", "1 deg", "CCCCCCCCCHRNN", "claimed argument_of_perigee")
row("claim", "expect.latitude", "40 deg", "CCCCCCCCCHRNN", "claimed latitude")
row("claim", "expect.distance_to", "a", "CCCCCCCCCHRHN", "claimed distance")
row("claim", "expect.speed_relative_to", "a", "CCCCCCCCCHRHN", "claimed speed")
row("claim", "expect.speed", "7 km/s", "CCCCCCCCCHRNN", "claimed speed")
row("claim", "expect.period", "2 h", "CCCCCCCCCHRNN", "claimed period")
row("claim", "expect.c3", "-50 km2/s2", "CCCCCCCCCHRNN", "claimed c3")
row("claim", "expect.geodetic_altitude", "1400 km", "CCCCCCCCCHRNN", "claimed geodetic_altitude")
row("claim", "expect.radius", "7000 km", "CCCCCCCCCHRNN", "claimed radius")
row("claim", "expect.altitude", "1400 km", "CCCCCCCCCHRNN", "claimed altitude")
row("claim", "expect.semi_major_axis", "7000 km", "CCCCCCCCCHRNN", "claimed semi_major_axis")
row("claim", "expect.eccentricity", 0.1, "CCCCCCCCCHRNN", "claimed eccentricity")
row("claim", "expect.inclination", "3 deg", "CCCCCCCCCHRNN", "claimed inclination")
row("claim", "expect.raan", "90 deg", "CCCCCCCCCHRNN", "claimed raan")
row("claim", "expect.longitude", "1 deg", "CCCCCCCCCRRHN", "claimed longitude")
row("claim", "expect.elapsed", "9 h", "CCCCCCCCCNRNN", "claimed elapsed")
row("claim", "expect.total_dv", "5 m/s", "CCCCCCCCCNRNN", "claimed total_dv")
row("flown opm", "CENTER_NAME", "MOON", "RRRRRRRRRRRRR")
row("flown opm", "REF_FRAME", "EME2000", "HHHHHHHHHRHHH")
row("flown opm", "REF_FRAME_EPOCH", "2000-01-01T12:00:00", "HHHHHHHHHRHHH")
row("flown opm", "TIME_SYSTEM", "TAI", "HHHHHHHHHRHHH")
row("flown opm", "EPOCH", "2026-01-01T00:10:00", "HHHHHHHHHRHHH")
row("flown opm", "X", 7150, "HHHHHHHHHRHHH")
row("flown opm", "Y", 50, "HHHHHHHHHRHHH")
row("flown opm", "Z", 150, "HHHHHHHHHRHHH")
row("flown opm", "X_DOT", 0.01, "HHHHHHHHHRHHH")
row("flown opm", "Y_DOT", 7.01, "HHHHHHHHHRHHH")
row("flown opm", "Z_DOT", 2.81, "HHHHHHHHHRHHH")
row("flown opm", "GM", 398000, "HHHHHHHHHRHHH")
row("flown opm", "MASS", 2000, "HHHHHHHHHRHHH")
row("flown opm", "DRAG_AREA", 10, "NNNNNNHNNRNNN")
row("flown opm", "DRAG_COEFF", 3, "NNNNNNHNNRNNN")
row("flown opm", "SOLAR_RAD_AREA", 10, "NNNNNHNNNRNNN")
row("flown opm", "SOLAR_RAD_COEFF", 1.9, "NNNNNHNNNRNNN")
row("flown opm", "CX_X", 1, "NNNNNNNNNRNNN")
row("flown opm", "MAN_EPOCH_IGNITION", "2026-01-01T01:10:00", "HHHHHHHHHRHHH")
row("flown opm", "MAN_DURATION", 600, "HHHHHHHHHRHHH")
row("flown opm", "MAN_DELTA_MASS", -30, "HHHHHHHHHRHHH")
row("flown opm", "MAN_REF_FRAME", "TNW", "HHHHHHHHHRHHH")
row("flown opm", "MAN_DV_1", 0.01, "HHHHHHHHHRHHH")
row("flown opm", "MAN_DV_2", 0.03, "HHHHHHHHHRHHH")
row("flown opm", "MAN_DV_3", 0.01, "HHHHHHHHHRHHH")
row("opm", "start.opm.GM", 398000, "NNNNNNNNNNNNN")
row("opm", "start.opm.MASS", 2000, "HHHHHHHHHHHHH")
row("opm", "start.opm.DRAG_AREA", 40, "NNNNNNHNNNNNN")
row("opm", "start.opm.CX_X", 1, "NNNNNNNNNNNNN")
row("meet opm", "targets.a.opm.MASS", 10, "NNNNNHHNNNNNN")
row("meet opm", "targets.a.opm.SOLAR_RAD_COEFF", 0.1, "NNNNNHNNNNNNN")
row("omm", "start.omm.CENTER_NAME", "MOON", "RRRRRRRRRRRRR")
row("omm", "start.omm.REF_FRAME", "TOD", "RRRRRRRRRRRRR")
row("omm", "start.omm.TIME_SYSTEM", "TAI", "HHHHHHHHHHHHH")
row("omm", "start.omm.MEAN_ELEMENT_THEORY", "DSST", "RRRRRRRRRRRRR")
row("omm", "start.omm.EPHEMERIS_TYPE", 4, "RRRRRRRRRRRRR")
row("omm", "start.omm.BTERM", 0.02, "RRRRRRRRRRRRR")
row("omm", "start.omm.AGOM", 0.01, "RRRRRRRRRRRRR")
row("omm", "start.omm.EPOCH", "2025-12-30T00:00:00", "HHHHHHHHHHHHH")
row("omm", "start.omm.MEAN_MOTION", 14.5, "HHHHHHHHHHHHH")
row("omm", "start.omm.ECCENTRICITY", 0.02, "HHHHHHHHHHHHH")
row("omm", "start.omm.INCLINATION", 27, "HHHHHHHHHHHHH")
row("omm", "start.omm.RA_OF_ASC_NODE", 20, "HHHHHHHHHHHHH")
row("omm", "start.omm.ARG_OF_PERICENTER", 20, "HHHHHHHHHHHHH")
row("omm", "start.omm.MEAN_ANOMALY", 20, "HHHHHHHHHHHHH")
row("omm", "start.omm.BSTAR", 1e-2, "HHHHHHHHHHHHH")
row("omm", "start.omm.MASS", 2000, "HHHHHHHHHHHHH")
row("omm", "start.omm.DRAG_AREA", 40, "NNNNNNHNNNNNN")
row("omm", "start.omm.DRAG_COEFF", 3, "NNNNNNHNNNNNN")
row("omm", "start.omm.SOLAR_RAD_AREA", 40, "NNNNNHNNNNNNN")
row("omm", "start.omm.SOLAR_RAD_COEFF", 1.9, "NNNNNHNNNNNNN")
row("omm", "start.omm.CX_X", 1, "NNNNNNNNNNNNN")
row("raise", "body.name", "venus", "HHRRRRRHHHHHR")
row("meet behind", "limits.keep_out", "2 km", "HHHHHHHHHNHHH")
row("stay", "limits.keep_out", "20 km", "CCCCCCCCCHRNH", "closest approach")
row("meet in time", "steps.0.duration", "50 min", "CCCCCCCCCHHHH", "arrival time")
row("meet behind", "steps.0.behind", "4 km", "CCCCCCCCCHHHH", "rendezvous miss")
row("hold", "steps.0.behind", "13 km", "CCCCCCCCCNRNN", "stay distance")
row("meet sso", "start.ltan", "10:32", "HHHHHHHHHHHHH")
row("meet sso", "start.mean_anomaly", "2 deg", "HHHHHHHHHHHHH")
row("meet sso", "targets.a.ltan", "10:32", "HHHHHHHHHHHHH")
row("meet sso", "targets.a.mean_anomaly", "9 deg", "HHHHHHHHHHHHH")
row("sso", "steps.0.ltan", "10:35", "CCCCCCCCCHHHH", "goal node")
row("pad", "steps.0.raan", "50 deg", "CCCCCCRRCHHHH", "goal node")
row("pad", "steps.0.ltan", "06:00", "CCCCCCRRCHHHH", "goal node")
row("pad to plane", "steps.0.target", "b", "CCCCCCRRCHHHH", "goal inclination")
