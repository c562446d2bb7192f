"""GMAT runs each script, and burnproof reads it. Where the models match, the two must end within 50 m."""

import re

import pytest
from gmat_oracle import (
    CLIENT,
    ENGINE,
    HOURS,
    J2,
    KICK,
    STATION,
    TRANSFER,
    TRIM,
    achieve,
    apart,
    arc,
    coast,
    fields,
    lines,
    run_in_gmat,
    saved_by_gmat,
    script,
    target,
    until,
    vary,
)

import burnproof as bp
from burnproof.formats.gmat_script.fields import KINDS, STATE_TYPES

pytestmark = pytest.mark.slow


def system(axes, **more):
    return lines("Create CoordinateSystem Axes", fields("Axes", {"Origin": "Earth", "Axes": axes, **more}))


def dated(date_format, epoch):
    return script(HOURS, epoch=f"Sat.DateFormat = {date_format}\nSat.Epoch = '{epoch}'")


SKEW = fields("Kick", {"Element1": 0.3, "Element2": -0.2, "Element3": 0.1})
AT_APOGEE = lines(until("Apoapsis"), KICK, HOURS)
LOSES_MASS = "Kick.DecrementMass = true\nKick.Tank = {Tank}\nKick.Isp = 290"
GEO_FIXED = {"X": 10912.9, "Y": -40727.5, "Z": 12.0, "VX": 0.001, "VY": 0.0003, "VZ": 0.002}
SECOND = lines(
    "Create ChemicalThruster Small",
    fields("Small", {"Tank": "{Tank}", "C1": 22, "K1": 220, "ThrustDirection2": 1, "DecrementMass": "true"}),
    "Sat.Thrusters = {Engine, Small}\nArc.Thrusters = {Engine, Small}",
)
ORBITAL = system("ObjectReferenced", Primary="Earth", Secondary="Sat", XAxis="R", ZAxis="N")

SCRIPTS = {
    "every default but the field": script(HOURS, state={}, epoch=""),
    "some elements": script(HOURS, state={"SMA": 8000, "INC": 63.4}),
    "a hyperbola": script(HOURS, state=STATION | {"SMA": -20000, "ECC": 1.4, "TA": 10}),
    "equinoctial": script(
        HOURS,
        state={"SMA": 9000, "MLONG": 200}
        | {f"Equinoctial{key}": value for key, value in zip("HKPQ", (0.1, -0.05, 0.2, 0.3), strict=True)},
    ),
    "modified equinoctial": script(
        HOURS,
        state={"SemilatusRectum": 9000, "TLONG": 200}
        | {f"ModEquinoctial{key}": value for key, value in zip("FGHK", (0.1, -0.05, 0.2, 0.3), strict=True)},
    ),
    **{
        f"a state in {axes}": script(HOURS, system(axes), "Sat.CoordinateSystem = Axes", state=TRANSFER)
        for axes in ("MJ2000Ec", "ICRF", "TODEq", "MODEq", "TEME", "BodyInertial")
    },
    **{
        f"a state in {axes}": script(HOURS, system(axes, Epoch=25000), "Sat.CoordinateSystem = Axes")
        for axes in ("TOEEq", "MOEEq")
    },
    "a state over the ground": script(HOURS, "Sat.CoordinateSystem = EarthFixed", state=GEO_FIXED),
    "a system named after the state": script(HOURS, state=STATION | {"CoordinateSystem": "EarthMJ2000Ec"}),
    **{
        f"{scale}ModJulian": dated(f"{scale}ModJulian", 30390.25)
        for scale in ("A1", "TAI", "UTC", "TT", "TDB")
    },
    "TTGregorian": dated("TTGregorian", "01 Jul 2015 00:00:30.500"),
    "a format named after the epoch": script(
        HOURS, epoch="Sat.Epoch = '30390'\nSat.DateFormat = UTCModJulian"
    ),
    "elements set in the sequence": script(lines("Sat.INC = 98", "Sat.SMA = 7078", "Sat.VZ = 6.9", HOURS)),
    "an epoch set in the sequence": script(lines("Sat.Epoch = '21 Mar 2024 00:00:00.000'", HOURS), forces=J2),
    "a day under J2": script(until("ElapsedDays = 1"), forces=J2),
    "another mu": script(HOURS, "Earth.Mu = 398000"),
    "the field's mu, not the Earth's": script(
        HOURS, "Earth.Mu = 398000\nEarth.EquatorialRadius = 6300", forces=J2
    ),
    "the Sun and the Moon": script(
        until("ElapsedDays = 2"), state=TRANSFER, forces="Forces.PointMasses = {Earth, Sun, Luna}"
    ),
    "sunlight": script(
        until("ElapsedDays = 2"), "Forces.SRP = On\nSat.SRPArea = 60\nSat.Cr = 1.4", state=TRANSFER
    ),
    "nodes of J2000": script(
        lines(until("Z = 0"), KICK, coast(9), until("Z = 0"), until("Z = 0")), SKEW, forces=J2
    ),
    "a node of date": script(until("Earth.Latitude = 0"), forces=J2),
    "apsides": script(
        lines(until("Periapsis"), until("Periapsis"), until("TA = 180")), state=TRANSFER, forces=J2
    ),
    "from a perigee": script(until("Periapsis"), state=TRANSFER | {"TA": 0}),
    "a date": script(lines(coast(500), until("UTCModJulian = 30390.4"))),
    "the sooner of two times": script(until("ElapsedSecs = 9000, Sat.ElapsedDays = 0.1")),
    "VNB": script(AT_APOGEE, SKEW, state=TRANSFER),
    "LVLH": script(AT_APOGEE, SKEW, "Kick.Axes = LVLH", state=TRANSFER | {"RadPer": 9000}),
    "local J2000": script(AT_APOGEE, SKEW, "Kick.Axes = MJ2000Eq", state=TRANSFER | {"RadPer": 12000}),
    "ecliptic axes": script(
        AT_APOGEE, SKEW, "Kick.CoordinateSystem = EarthMJ2000Ec", state=TRANSFER | {"RadPer": 12000}
    ),
    "orbital axes": script(
        AT_APOGEE, SKEW, ORBITAL, "Kick.CoordinateSystem = Axes", state=TRANSFER | {"RadPer": 9000}
    ),
    "a loop with arithmetic": script(
        lines(
            "For I = 1:2:5",
            "Kick.Element1 = (-2^2 + 2^3^2 * sqrt(I)) / 1e4",
            KICK,
            "x=1200*I/2",
            coast("x"),
            "EndFor",
        )
    ),
    "a branch": script(lines("x = 2", "If x > 3 | x == 1", KICK, "Else", coast(900), "EndIf"), SKEW),
    "a finite burn": script(lines(coast(900), arc(coast(300), coast(400)), HOURS), ENGINE, forces=J2),
    "no loss of mass": script(lines(arc(coast(700)), HOURS), ENGINE, "Engine.DecrementMass = false"),
    "a throttled thruster": script(
        lines(arc(coast(700)), HOURS),
        ENGINE,
        fields("Engine", {"DutyCycle": 0.5, "ThrustScaleFactor": 0.8, "C2": 0.1, "K2": -0.01}),
    ),
    "a long direction": script(lines(arc(coast(700)), HOURS), ENGINE, "Engine.ThrustDirection2 = 2"),
    "two thrusters": script(lines(arc(coast(700)), HOURS), ENGINE, SECOND),
    "inertial thrust": script(
        lines(arc(coast(60)), HOURS), ENGINE, "Engine.CoordinateSystem = EarthMJ2000Eq"
    ),
    "thrust changed on the way": script(
        lines(arc(coast(300), "Sat.Engine.C1 = 100", coast(300)), HOURS), ENGINE
    ),
    "impulses among arcs": script(
        lines(KICK, arc(coast(200)), TRIM, coast(900), arc(coast(100)), until("Apoapsis")),
        ENGINE,
        LOSES_MASS,
        "Kick.Element1 = 0.2\nTrim.Element2 = 0.1",
    ),
    "a loose Hohmann transfer": script(
        target(
            vary("Kick.Element1", 0.5, "Perturbation = 1e-4, MaxStep = 0.2"),
            KICK,
            until("Apoapsis"),
            achieve("Earth.RMAG", 26560, 0.1),
            vary("Trim.Element1", 0.5, "Perturbation = 1e-4, MaxStep = 0.2, Lower = 0"),
            TRIM,
            achieve("ECC", 0, 0.1),
        ),
        forces=J2,
    ),
    "a plane of J2000": script(
        lines(
            until("Z = 0"),
            target(
                vary("Kick.Element1", 1),
                vary("Kick.Element2", 0.8),
                KICK,
                achieve("EarthMJ2000Eq.INC", 3, 1e-6),
                achieve("Earth.OrbitPeriod", 80000, 1e-3),
            ),
            HOURS,
        ),
        state=TRANSFER,
    ),
    "an altitude over the ellipsoid": script(
        target(vary("Kick.Element1", 0.01), KICK, coast(2000), achieve("Earth.Altitude", 500, 1e-4))
    ),
    "an inertial part varied": script(
        lines(target(vary("Kick.Element3", 0.01), KICK, achieve("VMAG", 7.7, 1e-7)), coast(900)),
        "Kick.Axes = MJ2000Eq",
    ),
    "a burn's length varied": script(
        lines(
            target(
                vary("x", 200, "MaxStep = 100"), arc(coast("x")), coast(900), achieve("RadApo", 8000, 1e-3)
            ),
            HOURS,
        ),
        ENGINE,
    ),
    "a centred burn": script(
        lines(
            until("Apoapsis"),
            target(
                vary("x", 300),
                "y = -x",
                "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = y}",
                arc(coast("x"), coast("x")),
                achieve("RadPer", 12000, 1e-3),
            ),
            HOURS,
        ),
        ENGINE,
        state=TRANSFER,
    ),
    "a centred burn of fixed length": script(
        lines(coast(5000), "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = -200}", arc(coast(400)), HOURS),
        ENGINE,
        state=TRANSFER,
    ),
    "a coast varied": script(
        lines(
            arc(coast(100)),
            target(vary("x", 20000, "Perturbation = 1"), coast("x"), achieve("Earth.RMAG", 40000, 1e-3)),
            HOURS,
        ),
        ENGINE,
        state=TRANSFER,
    ),
    "a Target in a loop": script(
        lines(
            "For I = 1:3",
            "y = 6800 + 50 * I",
            target(vary("Kick.Element1", 0.01), KICK, achieve("SMA", "y", 1e-5)),
            coast(3000),
            "EndFor",
        )
    ),
    "an intercept": script(
        target(
            *(vary(f"Kick.Element{axis}", 0, "Perturbation = 1e-5") for axis in (1, 2, 3)),
            KICK,
            "Propagate Prop(Sat, Client) {Sat.ElapsedSecs = 4000}",
            *(achieve(f"Near.{axis}", 0, 1e-3) for axis in "XYZ"),
        ),
        CLIENT,
    ),
}
for quantity, value, guess in [("C3Energy", 12, 3), ("Energy", -1, 3.3), ("OrbitPeriod", 40000, 2.5)]:
    SCRIPTS[f"{quantity} near escape"] = script(
        lines(target(vary("Kick.Element1", guess), KICK, achieve(quantity, value, 1e-4)), coast(900))
    )
SCRIPTS["continued lines"] = script(
    lines("BeginScript 'Set it';", "% first...", "x = 5*10^(-2) ...", "", " + 600", "EndScript;", coast("x"))
)
# Newton's method needs six tries here. With five, GMAT flies on from its last, and we fail there.
for tries in (5, 6):
    SCRIPTS[f"{tries} iterations"] = script(
        target(vary("Kick.Element1", 0.1, "MaxStep = 0.2"), KICK, achieve("RadApo", 10000, 0.01)),
        f"DC.MaximumIterations = {tries}",
    )


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scripts")
    paths = [folder / f"{number}.script" for number in range(len(SCRIPTS))]
    for path, text in zip(paths, SCRIPTS.values(), strict=True):
        path.write_text(text)
    return dict(zip(SCRIPTS, zip(paths, run_in_gmat(paths), strict=True), strict=True))


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_flight_ends_where_gmats_does(flown, name):
    path, row = flown[name]
    assert isinstance(row, list), row
    verdict = bp.verify(path)
    seconds, distance, speed, mass = apart(verdict, row)
    assert "NOT" not in str(verdict)
    assert (seconds < 0.01, distance < 0.05, speed < 5e-5, mass < 1e-3) == (True,) * 4
    assert verdict.passed == (name != "5 iterations"), verdict.failures


def test_a_stop_that_parts_from_gmats_is_noted(tmp_path):
    node, apogee = until("Z = 0"), until("Apoapsis")
    sequences = [(node, 0), (apogee, 180), (lines(apogee, KICK, node), 20), (lines(node, node), 20)]
    texts = [
        script(sequence, state=TRANSFER | {"AOP": 0, "TA": anomaly, "RAAN": raan})
        for sequence, anomaly in sequences
        for raan in (0, 35, 200)
    ]
    texts.append(script(until("Earth.Latitude = 0"), state=STATION | {"SMA": 42164, "INC": 0.05}))
    paths = [tmp_path / f"{number}.script" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    verdicts = zip(map(bp.verify, paths), run_in_gmat(paths), strict=True)
    parted = [verdict for verdict, row in verdicts if apart(verdict, row)[1] > 0.05]
    assert len(parted) > 3
    assert all("GMAT may stop" in " ".join(verdict.notes) for verdict in parted)


@pytest.mark.parametrize("kind", STATE_TYPES)
def test_the_elements_that_gmat_reports_of_a_state_are_read_as_that_state(tmp_path, kind):
    path, names = tmp_path / "state.script", STATE_TYPES[kind]
    path.write_text(script("Report End " + " ".join(f"Sat.{name}" for name in names), state=TRANSFER))
    (row,) = run_in_gmat([path])
    path.write_text(script(coast(0), state=dict(zip(names, row, strict=False))))
    assert apart(bp.verify(path), row[6:]) == pytest.approx((0, 0, 0, 0), abs=1e-5)


def test_the_defaults_are_those_that_gmat_saves(tmp_path):
    kinds = [
        "Spacecraft",
        "ChemicalTank",
        "ChemicalThruster",
        "ImpulsiveBurn",
        "DifferentialCorrector",
        "ForceModel",
    ]
    text = lines(
        *(f"Create {kind} A{kind}" for kind in kinds), "AForceModel.SRP = On", "BeginMissionSequence\n"
    )
    saved = dict(
        re.findall(r"^(?:GMAT )?A(\w+\.[\w.]+) = '?(.*?)'?;", saved_by_gmat(tmp_path, text), re.MULTILINE)
    )
    saved = {
        name.replace("ForceModel.GravityField.Earth", "GravityField"): value for name, value in saved.items()
    }
    ours = {
        f"{kind}.{name}": default
        for kind in [*kinds, "GravityField"]
        for name, default in KINDS[kind].read.items()
        if default not in (None, ()) and f"{kind}.{name}" in saved and name != "SRP"
    }
    assert len(ours) > 75
    assert ours == {name: saved[name] if isinstance(ours[name], str) else float(saved[name]) for name in ours}
    for name in (name for name in saved if name not in ours):
        kind, _, field = name.partition(".")
        assert field in KINDS[kind].read or KINDS[kind].is_harmless(field), name
