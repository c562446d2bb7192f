"""Scripts written for the tests, and GMAT itself to run them: with its own data, unchanged."""

import json
import os
import subprocess
import sys
from functools import cache

import erfa
import numpy as np
import pytest

from burnproof.api.verify import record_of
from validation.peers.process import PeerMissingError, first_installed

TWO_BODY = "Forces.PointMasses = {Earth}"
J2 = "Forces.GravityField.Earth.Degree = 2\nForces.GravityField.Earth.Order = 0"
# The space station's orbit, and that of a comsat as a Falcon 9 leaves it.
STATION = {"SMA": 6796.2, "ECC": 0.0007, "INC": 51.64, "RAAN": 247.5, "AOP": 130.5, "TA": 325.0}
TRANSFER = {"RadPer": 6628.1, "RadApo": 42164.2, "INC": 27.0, "RAAN": 35.0, "AOP": 178.0, "TA": 20.0}
EPOCH = "Sat.DateFormat = UTCGregorian\nSat.Epoch = '20 Mar 2024 12:00:00.000'"
ENGINE = """Create ChemicalTank Tank
Tank.FuelMass = 900
Create ChemicalThruster Engine
Engine.Tank = {Tank}
Engine.C1 = 450
Engine.K1 = 320
Engine.DecrementMass = true
Create FiniteBurn Arc
Arc.Thrusters = {Engine}
Sat.Tanks = {Tank}
Sat.Thrusters = {Engine}"""

_RUNNER = """
import gmatpy, json, pathlib, sys
rows = []
for script in sys.argv[1:]:
    with gmatpy.native_session() as gmat:
        paths = gmat.FileManager.Instance()
        report = pathlib.Path(paths.GetAbsPathname("OUTPUT_PATH"), "end.txt")
        report.unlink(missing_ok=True)
        ran = gmat.LoadScript(script) and gmat.RunScript()
        log = pathlib.Path(paths.GetAbsPathname("LOG_FILE")).read_text(errors="replace")
        rows.append([float(word) for word in report.read_text().split()] if ran else log[-700:])
print(json.dumps(rows))
"""


def fields(name, values):
    return "\n".join(f"{name}.{field} = {value}" for field, value in values.items())


def coast(seconds):
    return f"Propagate Prop(Sat) {{Sat.ElapsedSecs = {seconds}}}"


def until(stop):
    return f"Propagate Prop(Sat) {{Sat.{stop}}}"


def lines(*commands):
    return "\n".join(commands)


def arc(*commands):
    return lines("BeginFiniteBurn Arc(Sat)", *commands, "EndFiniteBurn Arc(Sat)")


def target(*commands):
    return lines("Target DC", *commands, "EndTarget")


def vary(name, guess, options=""):
    return f"Vary DC({name} = {guess}{options and f', {{{options}}}'})"


def achieve(name, value, tolerance):
    return f"Achieve DC(Sat.{name} = {value}, {{Tolerance = {tolerance}}})"


HOURS, KICK, TRIM = coast(20000), "Maneuver Kick(Sat)", "Maneuver Trim(Sat)"
CLIENT = lines(
    "Create Spacecraft Client\nClient.DateFormat = UTCGregorian\nClient.Epoch = '20 Mar 2024 12:00:00.000'",
    fields("Client", STATION | {"TA": 325.4}),
    "Create CoordinateSystem Near\nNear.Origin = Client\nNear.Axes = MJ2000Eq",
)


def script(sequence, *setup, state=STATION, forces=TWO_BODY, epoch=EPOCH):
    """A whole script, which ends by reporting the spacecraft's time, state and mass."""
    columns = " ".join(f"Sat.EarthMJ2000Eq.{part}" for part in ("X", "Y", "Z", "VX", "VY", "VZ"))
    return f"""Create Spacecraft Sat
Create ForceModel Forces
Create Propagator Prop
Prop.FM = Forces
Prop.Accuracy = 1e-12
Create ImpulsiveBurn Kick Trim
Create DifferentialCorrector DC
Create Variable x y I
Create ReportFile End
End.Filename = 'end.txt'
End.WriteHeaders = false
{epoch}
{forces}
{chr(10).join(setup)}
{fields("Sat", state)}
BeginMissionSequence
{sequence}
Report End Sat.TTModJulian {columns} Sat.TotalMass
"""


@cache
def gmat_python():
    try:
        return first_installed([("gmat", os.environ.get("BURNPROOF_GMAT_PYTHON")), ("gmat", None)])[1]
    except PeerMissingError:
        pytest.skip("GMAT is not installed")


def run_in_gmat(paths):
    """Each script's report, or else the end of GMAT's log."""
    command = [gmat_python() or sys.executable, "-c", _RUNNER, *map(str, paths)]
    done = subprocess.run(
        command, capture_output=True, text=True, check=True, timeout=120, cwd=paths[0].parent
    )
    return json.loads(done.stdout.splitlines()[-1])


def saved_by_gmat(folder, text):
    """The script as GMAT writes it out again, with every default."""
    (folder / "given.script").write_text(text)
    runner = "import gmatpy, sys\nwith gmatpy.native_session() as g:\n"
    runner += "    g.LoadScript(sys.argv[1]); g.SaveScript(sys.argv[2])"
    paths = [str(folder / name) for name in ("given.script", "saved.script")]
    subprocess.run(
        [gmat_python() or sys.executable, "-c", runner, *paths], capture_output=True, check=True, timeout=60
    )
    return (folder / "saved.script").read_text()


def apart(verdict, row):
    """How far our end is from GMAT's: in seconds, km, km/s and kg."""
    record = record_of(verdict)
    flight, epoch = record.flight, record.mission.epoch_tt
    turn = erfa.bp06(erfa.DJ00, 0.0)[0] @ erfa.pnm06a(erfa.DJ00, epoch).T
    return (
        abs((row[0] - 21545 - epoch) * 86400 - flight.duration),
        np.linalg.norm(turn @ flight.final.r - row[1:4]),
        np.linalg.norm(turn @ flight.final.v - row[4:7]),
        abs(flight.legs[-1].dynamics.craft.mass - row[7]),
    )
