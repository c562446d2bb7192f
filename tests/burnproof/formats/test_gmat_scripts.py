"""A GMAT script as a mission, with no GMAT: what is read, what is named, and what is refused."""

import math
import re

import numpy as np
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
    arc,
    coast,
    fields,
    lines,
    script,
    target,
    until,
    vary,
)

import burnproof as bp
from burnproof.api.mission import document_of
from burnproof.api.verify import record_of

MU = 398600.4415
CIRCLE = STATION | {"SMA": 6678, "ECC": 0}
HOHMANN = target(
    vary("Kick.Element1", 2),
    KICK,
    until("Apoapsis"),
    achieve("Earth.RMAG", 42164, 1e-3),
    vary("Trim.Element1", 1, "Lower = 0, Upper = 2, Perturbation = 1e-7"),
    TRIM,
    achieve("SMA", 42164, 1e-3),
)


@pytest.fixture
def written(tmp_path):
    def write(text, name="plan.script"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def line_with(text, part):
    return next(number for number, line in enumerate(text.split("\n"), start=1) if part in line)


def test_a_targeted_hohmann_transfer_has_the_textbooks_burns_and_is_written_as_a_mission(
    cli, written, tmp_path
):
    low, high = 6678, 42164
    first = math.sqrt(MU / low) * (math.sqrt(2 * high / (low + high)) - 1)
    second = math.sqrt(MU / high) * (1 - math.sqrt(2 * low / (low + high)))
    assert cli("verify", written(script(HOHMANN, state=CIRCLE)), "-o", tmp_path / "out.toml").status == 0
    again = bp.verify(tmp_path / "out.toml")
    assert again.passed
    assert [burn.magnitude for burn in record_of(again).flight.burns] == pytest.approx(
        [first, second], abs=1e-6
    )
    assert record_of(again).goal_count == 2


def test_a_script_with_no_goal_is_written_too_and_keeps_its_nodes_of_j2000(cli, written, tmp_path):
    path = written(script(lines(until("Z = 0"), KICK, coast(900)), "Kick.Element2 = 0.1", forces=J2))
    assert cli("verify", path, "-o", tmp_path / "out.toml").status == 0
    assert bp.verify(tmp_path / "out.toml").at("end").r_km == pytest.approx(
        bp.verify(path).at("end").r_km, abs=1e-6
    )


def test_a_target_that_its_bounds_put_out_of_reach_fails(written):
    verdict = bp.verify(written(script(HOHMANN.replace("Upper = 2", "Upper = 1.2"), state=CIRCLE)))
    assert "claimed semi_major_axis" in [check.family for check in verdict.failures]
    assert record_of(verdict).flight.burns[1].magnitude == pytest.approx(1.2)
    assert "what may vary did not meet" in str(verdict.notes)


def test_a_target_that_only_runs_its_guess_is_checked_and_not_solved(written):
    text = script(HOHMANN.replace("Target DC", "Target DC {SolveMode = RunInitialGuess}"), state=CIRCLE)
    verdict = bp.verify(written(text))
    assert (verdict.passed, verdict.total_dv_km_s) == (False, pytest.approx(3))


def test_a_meeting_is_claimed_where_it_is_achieved_though_the_target_goes_on(written):
    both = "Propagate Prop(Sat, Client) {Sat.ElapsedSecs = 4000}"
    guesses = (vary(f"Kick.Element{axis}", 0, "Perturbation = 1e-5") for axis in (1, 2, 3))
    goals = (achieve(f"Near.{axis}", 0, 1e-3) for axis in "XYZ")
    verdict = bp.verify(written(script(target(*guesses, KICK, both, *goals, both), CLIENT)))
    ours, theirs = (verdict.trajectory(["4000 s"], name).r_km for name in (None, "Client"))
    assert (verdict.passed, verdict.duration_s) == (True, 8000)
    assert np.linalg.norm(ours - theirs) < 1e-3


@pytest.mark.parametrize(("fuel", "passes"), [(40, True), (20, False)])
def test_the_tank_is_checked_beside_a_burn_that_draws_on_none(written, fuel, passes):
    """By the rocket equation, 100 m/s at 300 s takes 3.3 % of the mass, which is some 29 kg."""
    burns = "Kick.Element1 = 0.1\nKick.DecrementMass = true\nKick.Tank = {Tank}\nTrim.Element1 = 0.5"
    verdict = bp.verify(written(script(lines(TRIM, KICK), ENGINE, burns, f"Tank.FuelMass = {fuel}")))
    assert verdict.passed == passes
    assert verdict.propellant_kg == pytest.approx(-(850 + fuel) * math.expm1(-100 / 300 / 9.81), abs=1e-3)


@pytest.mark.parametrize(
    ("forces", "named"),
    [
        ("", "JGM2.cof at 4×4"),
        ("Forces.GravityField.Earth.Degree = 20", "JGM2.cof at 20×4"),
        (f"{J2}\nForces.GravityField.Earth.PotentialFile = 'GGM05.cof'", "GGM05.cof"),
        (f"{J2}\nForces.GravityField.Earth.TideModel = 'Solid'", "Solid tides"),
        (f"{J2}\nForces.Drag.AtmosphereModel = JacchiaRoberts", "JacchiaRoberts drag"),
        (f"{J2}\nForces.Drag = Exponential", "Exponential drag"),
        (f"{J2}\nForces.RelativisticCorrection = On", "relativity"),
        (f"{J2}\nForces.SRP = On\nForces.SRP.SRPModel = NPlate", "radiation pressure by NPlate"),
        ("Forces.PointMasses = {Earth, Jupiter}", "the pull of Jupiter"),
        ("Forces.PointMasses = {Earth, Luna}\nLuna.Mu = 4000", "its own Luna.Mu"),
    ],
)
def test_a_model_that_is_not_flown_is_named_in_the_verdict_and_in_the_written_mission(written, forces, named):
    verdict = bp.verify(written(script(coast(60), forces=forces)))
    assert f"NOT the script's own model, which has {named}." in " ".join(
        str(verdict).split("Verdict:")[1].split()
    )
    assert f"{named} is NOT flown" in verdict.notes[0]
    assert named in verdict.as_burns().to_toml().split("\n")[0]


@pytest.mark.parametrize(("days", "is_noted"), [(3, False), (30, True)])
def test_a_long_flight_is_told_of_the_pole(written, days, is_noted):
    spec = document_of(written(script(until(f"ElapsedDays = {days}"), forces=J2))).spec
    assert any("pole moves" in note for note in spec.notes) == is_noted


def test_other_forces_than_the_scripts_do_not_pass_as_its_own(written):
    path = written(script(coast(60), forces=J2))
    assert "NOT" not in str(bp.verify(path))
    assert "which has j2 and no moon." in " ".join(str(bp.verify(path, forces="moon")).split())


@pytest.mark.parametrize(
    ("sequence", "setup", "said"),
    [
        (lines("Propagate Prop(Sat, Client) {Sat.ElapsedSecs = 9}", HOURS), CLIENT, "does not keep Client"),
        (target(vary("Kick.Element2", 0), KICK, achieve("RAAN", 247, 1)), "", "jumps from 360° to 0°"),
        (coast(9), "Earth.EquatorialRadius = 6000", "Earth is taken not to turn, as its radius"),
        (lines(coast(9), "Stop", "Optimize Nothing", "EndOptimize"), "", "stops here"),
        (coast(9), "Create OrbitView View\nView.Anything = [1 2]", "View"),
        (HOHMANN, "DC.Algorithm = Broyden", "may differ from GMAT's"),
    ],
)
def test_what_is_left_out_is_named(written, sequence, setup, said):
    assert said in " ".join(bp.verify(written(script(sequence, setup))).notes)


# The sequence, the rest, the line that is at fault, and what is said of it.
REFUSED = [
    ("While Sat.ElapsedDays < 1\nEndWhile", "", "While", "does not read While"),
    ("Frobnicate Sat", "", "Frobnicate", "does not read Frobnicate"),
    ("[x] = Python.os.getpid()", "", "Python", "a call of a function"),
    ("x = Mine(1)", "Create GmatFunction Mine", "x = Mine", "runs none"),
    (HOURS, "#Include 'more.script'", "#Include", "Paste"),
    (f"If Sat.TA > 90\n{KICK}\nEndIf", "", "If", "Sat.TA as it is flown"),
    (f"x = Sat.Earth.OrbitPeriod\n{coast('x')}", "", "Propagate Prop", "Sat.Earth.OrbitPeriod as it is flown"),
    (f"{HOURS}\nSat.DryMass = 500", "", "DryMass", "during the mission"),
    (f"{HOURS}\nSat.VX = 7", "", "VX = 7", "during the mission"),
    (f"Forces.SRP = On\n{HOURS}", "", "SRP", "during the mission"),
    (HOURS, "Sat.Luna.SMA = 9000", "Luna.SMA", "not a field"),
    (HOURS, "Sat.BrouwerShortSMA = 7000", "Brouwer", "not a field"),
    (HOURS, "Sat.X = 7000", "Sat.TA", "not of one state type"),
    (HOURS, "Sat.Epoch = '31 Feb 2024 00:00:00.000'", "31 Feb", "time"),
    (HOURS, "Sat.DryMass = -1", "DryMass", "0 or more"),
    (HOURS, "Earth.EquatorialRadius = 6900", "Create Spacecraft", "inside the body"),
    (HOURS, "Prop.Type = SPK", "SPK", "does not fly"),
    (HOURS, "Forces.PointMasses = {Luna}", "{Luna}", "must have Earth"),
    (HOURS, "Forces.CentralBody = Mars", "Mars", "one central body"),
    (f"{HOURS}\nPropagate Other(Sat) {{Sat.Apoapsis}}", "Create Propagator Other", "Other(", "one force model"),
    ("Propagate Prop(Sat)", "", "Propagate Prop", "one step"),
    ("Propagate Prp(Sat) {Sat.Apoapsis}", "", "Prp", 'Did you mean "Prop"'),
    (until("Apoapsis, Sat.ElapsedDays = 1"), "", "Apoapsis", "comes first"),
    (until("Earth.Altitude = 300"), "", "Altitude", "cannot stop"),
    (until("Luna.Periapsis"), "", "Luna", "one central body"),
    (until("EarthMJ2000Ec.Z = 0"), "", "MJ2000Ec", "axes"),
    (lines(until("Apoapsis"), until("UTCModJulian = 30391")), "", "30391", "only the flight"),
    (coast(-60), "", "-60", "negative"),
    (lines(HOURS, "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = -9}", KICK), "", "BackProp", "centre"),
    (lines(HOURS, "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = -9}", arc(coast(30))), ENGINE, "BackProp", "centre"),
    (f"{KICK}\nManeuver Trim(Client)", CLIENT, "Trim(Client)", "only one spacecraft"),
    ("Propagate Prop(Sat, Late) {Sat.Apoapsis}", "Create Spacecraft Late", "Late", "a mission has one"),
    (KICK, "Kick.Axes = SpacecraftBody", "SpacecraftBody", "does not fly"),
    (arc(until("Apoapsis")), ENGINE, "Apoapsis", "by the clock"),
    (arc(KICK), ENGINE, KICK, "during a finite burn"),
    (arc(HOURS), f"{ENGINE}\nEngine.C5 = 1e-5", "C5", "reads only C1 and C2"),
    (arc(HOURS), f"{ENGINE}\nEngine.C2 = 1\nTank.PressureModel = BlowDown", "BlowDown", "does not fly"),
    (target(vary("Sat.INC", 50), HOURS, achieve("SMA", 7000, 1)), "", "Vary", "varies only an impulse"),
    (target(vary("x", 1), HOURS, achieve("SMA", 7000, 1)), "", "Vary", "moves no burn"),
    (target(vary("Kick.Element1", 5, "Upper = 3"), KICK, achieve("SMA", 7000, 1)), "", "Vary", "between"),
    (target(vary("Kick.Element1", 0), KICK, achieve("BdotT", 7, 1)), "", "Achieve", "no claim"),
    (target(vary("Kick.Element1", 0), KICK, achieve("SMA", 7e3, 1)) + "\nManeuver  Kick(Sat)", "", "r  K", "one burn"),
    (target(target(KICK)).replace("Target DC", "Target  DC").replace("  DC", " DC", 1), "", "t  DC", "inside another"),
    (f"For I = 1:1e300\n{KICK}\nEndFor", "", KICK, "over 2,000"),
    ("For I = 1e300:1e301\nEndFor", "", "For I", "too long"),
    ("x = " + "(" * 200 + "1" + ")" * 200, "", "(((", "nested too deeply"),
    ("BeginScript\nx = 1\nWhile x < 2\nEndWhile\nEndScript", "", "While x", "does not read While"),
    ("Propagate Prop(Sat {Sat.Apoapsis}", "", "Propagate Prop", "not valid in a GMAT script"),
    (f"{HOURS};  % coast to the burn...  \n{KICK}", "", "% coast", "never runs that line"),
    (f"BeginScript\nx = 1 % it's one...\n{KICK}\nEndScript", "", "% it", "never runs that line"),
    (HOURS, "Sat.DryMass = 500 % for now...", "% for", "never runs that line"),
    ("x = 1 + ...\n% and\n2", "", "% and", "no comment inside"),
    ("x = 1 ...\n\n + 2\nFrobnicate", "", "Frobnicate", "does not read"),
    (f"x = y' % it's one...\n{KICK}", "", "% it", "never runs that line"),
    ("x = 5*10^-2", "", "^-", "exponent in brackets"),
    ("x = 5*10^ +2^2", "", "^ +", "exponent in brackets"),
    (lines(arc(coast(200)), coast(50), "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = -100}", arc(coast(200))),
        ENGINE, "BackProp", "beyond the start of the coast"),
    (target(vary("x", 9), coast("x"), achieve("Longitude", 230, 1)), "", "230", "Achieve -130"),
    (target(vary("x", 9), coast("x"), achieve("AOP", -90, 1)), "", "-90", "Achieve 270"),
    (target(vary("x", 9), coast("x"), achieve("Longitude", 9, 1)), "Earth.EquatorialRadius = 6000", "Longitude",
        "usual radius"),
]  # fmt: skip


@pytest.mark.parametrize(("sequence", "setup", "fault", "said"), REFUSED, ids=[row[2] for row in REFUSED])
def test_what_would_change_the_flight_is_refused_with_its_line(written, sequence, setup, fault, said):
    text = script(sequence, setup)
    with pytest.raises(bp.InputError, match=said) as refusal:
        bp.load(written(text))
    assert refusal.value.place[1] == f"line {line_with(text, fault)}"


@pytest.mark.parametrize(
    "sum_", ["y/2", "y/4+y/4", "y / 2", "(y)/2", "2^(-1)*y", "-y/-2", "y*sin(pi/6)", "1.2e3/2"]
)
def test_arithmetic_needs_no_spaces(written, sum_):
    text = script(lines("y = 1200", f"x={sum_};  % seconds", coast("x")))
    assert bp.plan(written(text)).duration_s == pytest.approx(600)


@pytest.mark.parametrize(
    "setting",
    [
        "x = 500 ...\n + 100",
        "% one... two...\nx = 600 % and... so on",
        "BeginScript 'Set it';\nx = 600;\nEndScript;",
        "y = sprintf('%.3f', ...\n x)\nx = 600",
        "BeginScript;\nx = 600;\nEndScript;",
    ],
)
def test_what_gmat_takes_is_not_called_invalid(written, setting):
    assert bp.plan(written(script(lines(setting, coast("x"))))).duration_s == 600


@pytest.mark.parametrize(
    ("quantity", "value", "c3", "guess"),
    [("C3Energy", 12, 12, 3), ("Energy", 6, 12, 3), ("C3Energy", -2, -2, 3.3), ("C3Energy", 0, 0, 3)],
)
def test_an_energy_is_reached_from_the_other_side_of_escape(written, quantity, value, c3, guess):
    sequence = target(vary("Kick.Element1", guess), KICK, achieve(quantity, value, 1e-6))
    verdict = bp.verify(written(script(sequence, state=CIRCLE)))
    by_vis_viva = math.sqrt(c3 + 2 * MU / 6678) - math.sqrt(MU / 6678)
    assert (verdict.passed, verdict.total_dv_km_s) == (True, pytest.approx(by_vis_viva, abs=1e-6))
    assert bp.verify(verdict.as_burns()).passed


def test_an_escape_has_no_period_to_achieve(written):
    sequence = target(vary("Kick.Element1", 3.5), KICK, achieve("OrbitPeriod", 40000, 1))
    verdict = bp.verify(written(script(sequence, state=CIRCLE)))
    assert [check.family for check in verdict.failures] == ["claimed period"]


NODE, APOGEE, PERIGEE = until("Z = 0"), until("Apoapsis"), until("Periapsis")


@pytest.mark.parametrize(
    ("sequence", "anomaly", "count"),
    [
        (NODE, 0, 1),
        (NODE, 1, 0),
        (APOGEE, 180, 1),
        (APOGEE, 0, 0),
        (lines(APOGEE, KICK, NODE), 20, 1),
        (lines(NODE, NODE), 20, 1),
        (lines(NODE, KICK, APOGEE), 20, 1),
        (lines(APOGEE, until("TA = 180")), 20, 1),
        (lines(APOGEE, KICK, APOGEE, PERIGEE), 20, 0),
        (lines(APOGEE, TRIM, APOGEE), 20, 1),
        (lines(NODE, KICK, coast(60), NODE), 20, 0),
        (lines("For I = 1:4", NODE, KICK, "EndFor"), 20, 1),
    ],
)
def test_a_wait_that_begins_on_its_own_point_is_noted(written, sequence, anomaly, count):
    """The apsides of this transfer orbit are on its nodes. Trim puts the apogee a moment ahead."""
    state = TRANSFER | {"AOP": 0, "TA": anomaly}
    text = script(sequence, "Kick.Element1 = 0.01\nTrim.Element3 = 2e-6", state=state)
    assert sum("GMAT may stop at once" in note for note in bp.verify(written(text)).notes) == count


@pytest.mark.parametrize("then", [KICK, target(vary("Kick.Element1", 0), KICK, achieve("SMA", 6800, 1))])
def test_a_script_given_as_a_plan_is_told_of_its_stops_too(written, then):
    path = written(script(lines(NODE, then), state=STATION | {"AOP": 0, "TA": 0}))
    mission = bp.load(written(script(coast(9000), state=STATION | {"AOP": 0, "TA": 0}), "idle.script"))
    assert "GMAT may stop at once" in " ".join(bp.verify(mission, plan=path).notes)


@pytest.mark.parametrize(
    ("stop", "state", "said"),
    [
        ("Earth.Latitude", {"SMA": 42164, "INC": 0.05}, ["up to 141 km"]),
        ("EarthFixed.Z", {"SMA": 42164, "INC": 5}, ["up to 1.4 km"]),
        ("Z", {"SMA": 42164, "INC": 5}, []),
        ("Earth.Latitude", {}, []),
    ],
)
def test_polar_motion_is_noted_where_it_moves_a_node(written, stop, state, said):
    """A tilt of 0.6″ moves the node by r × 0.6″ / sin i. The inclination is of date."""
    setup = "Create CoordinateSystem True\nTrue.Axes = TODEq\nSat.CoordinateSystem = True"
    text = script(until(f"{stop} = 0"), setup, state=STATION | {"ECC": 0, "AOP": 0, "TA": 175} | state)
    notes = [note for note in bp.verify(written(text)).notes if "Polar motion" in note]
    assert [re.search(r"up to \S+ km", note)[0] for note in notes] == said


def test_a_step_that_cannot_be_planned_has_its_line_too(written):
    text = script(until("Apoapsis"), state=CIRCLE)
    with pytest.raises(bp.InputError, match=f"line {line_with(text, 'Apoapsis')}: the orbit is circular"):
        bp.verify(written(text))


def test_a_script_is_known_by_its_content_and_found_in_a_folder(cli, written, tmp_path):
    text = script(coast(60), "Create Variable start\nstart = 1")
    assert bp.verify(written(script(coast(60)), "plan.txt")).duration_s == 60
    written(text)
    written(script(coast(60), forces=""), "other.script")
    result = cli("verify", tmp_path, "--workers", 1, "--quiet")
    assert (result.status, "other.script" in result.out, "plan.script" in result.out) == (0, True, False)


def test_another_kind_of_file_is_told_where_it_belongs(cli, written):
    result = cli("verify", written("CCSDS_OEM_VERS = 2.0\n", "station.oem"))
    assert (result.status, "--against" in result.err) == (2, True)


LOW = {"altitude": "420 km", "inclination": "51.6 deg", "raan": "30 deg"}
CRAFT = {"mass": "3000 kg", "dry_mass": "1500 kg", "isp": "320 s", "thrust": "450 N", "area": "20 m2"}
CUBESAT = {"cubesat": LOW | {"lead": "1 deg", "mass": "4 kg", "area": "0.03 m2"}}
MARS = bp.Mission(body={"name": "mars"}, start=LOW, forces=["j2"], epoch="2031-05-06T07:08:09.123456Z")
EXPORTED = {
    "no mass": bp.Mission(start=LOW).transfer(altitude="geo", inclination="0 deg"),
    "every force": bp.Mission(
        start=LOW, spacecraft=CRAFT, targets=CUBESAT, forces="j2,tesseral,sun,moon,srp,drag"
    )
    .burn(["3 m/s", "2 m/s", "1 m/s"], "inertial")
    .wait(duration="2 h"),
    "drag alone": bp.Mission(start=LOW, spacecraft=CRAFT, forces=["drag"]).wait(duration="2 h"),
    "thrust arcs": bp.Mission(start=LOW, spacecraft=CRAFT, targets=CUBESAT, finite=True, forces=["j2"])
    .burn(["9 m/s", "20 m/s", "5 m/s"], "RTN")
    .burn(["900 m/s", "0 m/s", "0 m/s"], "VNB", thrust="90 kN", isp="290 s")
    .wait(duration="1 h")
    .burn(["1 m/s", "2 m/s", "3 m/s"], "inertial", duration="0 s"),
    "an arc with no mass": bp.Mission(start=LOW, finite=True).burn(
        ["9 m/s", "0 m/s", "0 m/s"], "VNB", duration="99 s"
    ),
    "a textbook's Earth": bp.Mission(
        start=LOW, body={"mu": "398600 km3/s2", "radius": "6378 km"}, forces="j2,tesseral"
    ).wait(duration="3 h"),
    "Mars": MARS.burn(["30 m/s", "20 m/s", "10 m/s"], "inertial").wait(duration="3 h"),
    "a launch": bp.Mission(start={"latitude": "28.5 deg"}).launch(altitude="200 km"),
}


@pytest.mark.parametrize("name", EXPORTED)
def test_an_exported_script_reads_back_to_the_same_flight(tmp_path, name):
    first = bp.verify(EXPORTED[name])
    again = bp.verify(bp.export(first, gmat=tmp_path / "a flight.script")[0])
    ours, read = record_of(first), record_of(again)
    assert (again.passed, read.mission.model_differences, read.mission.forces) == (
        True,
        (),
        ours.mission.forces,
    )
    assert again.mission.epoch == first.mission.epoch
    assert (again.propellant_kg or 0) == pytest.approx(first.propellant_kg or 0, abs=1e-5)
    ends = [[one.flight.final, *one.flight.legs[-1].targets.values()] for one in (ours, read)]
    for one, other in zip(*ends, strict=True):
        assert one.r == pytest.approx(other.r, abs=2e-5)


def test_an_export_without_its_own_side_files_is_another_model(cli, tmp_path):
    path, gravity, air = bp.export(EXPORTED["every force"], gmat=tmp_path / "a.script")
    assert cli("verify", path, "-o", gravity).status == 2  # it is an input
    gravity.write_text(gravity.read_text().replace("RECOEF    3  0    9.5", "RECOEF    3  0    8.5"))
    air.write_text(air.read_text().replace("60, ", "61, ", 1))
    assert "a.gravity.cof at 4×4 and Exponential drag" in " ".join(str(bp.verify(path)).split())
    gravity.write_text("POTFIELD")
    with pytest.raises(bp.InputError, match=r"line \d+, a.gravity.cof: this is not a gravity field"):
        bp.load(path)


def test_a_script_about_the_moon_keeps_keplers_period(written):
    setup = lines(
        "Create CoordinateSystem Lunar", fields("Lunar", {"Origin": "Luna"}), "Sat.CoordinateSystem = Lunar"
    )
    orbit = STATION | {"SMA": 1830, "ECC": 0.03, "TA": 0}
    forces = "Forces.CentralBody = Luna\nForces.PointMasses = {Luna}"
    verdict = bp.verify(written(script(until("Luna.Periapsis"), setup, state=orbit, forces=forces)))
    assert (verdict.passed, verdict.duration_s) == (
        True,
        pytest.approx(math.tau * math.sqrt(1830**3 / 4902.80058)),
    )
