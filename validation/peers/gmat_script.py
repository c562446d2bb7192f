"""A scenario as a GMAT script for people to read, and the files that it needs beside it."""

import hashlib
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from pathlib import Path

import erfa

from sim.body import EARTH, Body
from sim.errors import InputError
from sim.local_frames import Frame
from sim.spacecraft import STANDARD_GRAVITY, Spacecraft
from validation.peers.scenario import ASTRONOMICAL_UNIT, Firing, Harmonic, Scenario, Waypoint
from validation.wording import clock

_J2000 = 21545.0  # as GMAT counts days
_FIRST_DAY, _LAST_DAY = 6116.001, 58127.5
_LIGHT_SPEED = 299_792_458.0
_THIRD_BODIES = {"sun": "Sun", "moon": "Luna"}
# The shortest step that is both whole microseconds and a day over a power of two.
_EXACT_STEP = 86400 / 2**13
_MASS_IN_A_STEP = 1 / 30  # the share that may be burnt, for the integrator to take the step whole
_LEAST_FIRST_STEP = 2e-4  # GMAT takes half of this for zero
_STATE = ("X", "Y", "Z", "VX", "VY", "VZ")
# A textbook's 7.292e-5 rad/s is the Earth's rate to within this share.
_SAME_RATE = 2e-5

Fields = Mapping[str, str | float]


def require_gmat_can_fly(body: Body, forces: tuple[str, ...]) -> None:
    turning = [name for name in forces if name in ("tesseral", "drag")]
    if turning and abs(body.rotation_rate / EARTH.rotation_rate - 1) > _SAME_RATE:
        raise InputError(
            f'the force "{turning[0]}" turns with the Earth, and GMAT cannot turn it at the rotation_rate in '
            "[body]. Leave that key out, or cross-check with Orekit."
        )


def side_files(script: Path, forces: tuple[str, ...]) -> dict[str, Path]:
    """The files that a script needs beside it, by what they hold."""
    needed = {"gravity.cof": {"j2", "tesseral", "drag"}, "air.csv": {"drag"}}
    return {
        kind: script.with_name(f"{_plain_stem(script)}.{kind}")
        for kind, users in needed.items()
        if users.intersection(forces)
    }


def report_name(script: Path) -> str:
    return f"{_plain_stem(script)}.states.txt"


def report_rows(scenario: Scenario) -> list[int]:
    """Each waypoint's row of the report. Where nothing has happened, it is the row before."""
    moved = (bool(point.firing) or point.time > before.time for before, point in pairwise(scenario.waypoints))
    return list(accumulate(moved, initial=0))


def gmat_files(
    scenario: Scenario, script: Path, folder: Path = Path(), remarks: Sequence[str] = ()
) -> dict[Path, str]:
    """The script, then its side files. `folder` is the way to them from wherever GMAT is started."""
    require_gmat_can_fly(scenario.body, scenario.forces)
    if not _FIRST_DAY <= _J2000 + scenario.epoch <= _LAST_DAY:
        raise InputError("GMAT takes epochs from October 1957 to February 2100. Choose one of those.")
    beside = side_files(script, scenario.forces)
    lines = [
        *_preface(scenario, remarks),
        *_bodies(scenario),
        *_vehicles(scenario),
        *_burns(scenario),
        *_propagator(scenario, beside, folder),
        *_sequence(scenario, report_name(script)),
    ]
    writers = {"gravity.cof": _gravity_lines, "air.csv": _air_lines}
    files = {script: lines, **{path: list(writers[kind](scenario)) for kind, path in beside.items()}}
    return {path: "".join(f"{line}\n" for line in text) for path, text in files.items()}


def _plain_stem(script: Path) -> str:
    """A script can name only plain ASCII. The digest keeps apart names that would become one."""
    plain = re.sub(r"[^A-Za-z0-9_-]", "_", script.name.removesuffix(".script"))[:80]
    digest = hashlib.sha256(script.name.encode("utf-8", "backslashreplace")).hexdigest()
    return plain if script.name == f"{plain}.script" else f"{plain}-{digest[:6]}"


def _quoted(text: str) -> str:
    """A user's words, for a comment. GMAT reads only ASCII, and joins the next line to one that ends in dots."""
    return '"' + text.encode("unicode_escape").decode("ascii") + '"'


def _comment(text: str) -> Iterator[str]:
    return (f"% {line}" for line in textwrap.wrap(text, 100, break_on_hyphens=False))


def _section(title: str) -> Iterator[str]:
    yield from ("", f"%---------- {title}")


def _settings(name: str, fields: Fields) -> Iterator[str]:
    return (f"{name}.{field} = {value};" for field, value in fields.items())


def _create(kind: str, name: str, fields: Fields, remark: str = "") -> Iterator[str]:
    yield ""
    if remark:
        yield f"% {remark}"
    yield f"Create {kind} {name};"
    yield from _settings(name, fields)


def _centre(scenario: Scenario) -> str:
    return "Earth" if scenario.own_earth else "Centre"


def _names(scenario: Scenario) -> list[str]:
    return ["Sat", *(f"Target{number}" for number in range(1, len(scenario.vehicles)))]


def _preface(scenario: Scenario, remarks: Sequence[str]) -> Iterator[str]:
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):  # leap seconds yet to come
        year, month, day, time = erfa.d2dtf("UTC", 3, *erfa.taiutc(*erfa.tttai(erfa.DJ00, scenario.epoch)))
    yield f"% The mission {_quoted(scenario.title)}, as burnproof flew it."
    yield f"% Epoch: {year}-{month:02}-{day:02} {time['h']:02}:{time['m']:02}:{time['s']:02}.{time['f']:03} UTC"
    yield f"% Forces: {', '.join(scenario.forces) or 'none but the central one'}"
    if scenario.stopped:
        yield f"% The flight STOPPED EARLY, and so does this script: {_quoted(scenario.stopped)}"
    yield from (f"% {remark}" for remark in remarks)
    yield "%"
    yield from _comment(
        "It holds the start states, and each burn with its time. All else is for GMAT to find. "
        "`burnproof verify --peer gmat` runs this script, and compares the states that it reports."
    )
    changes = {
        "an EOP table of zeros, as burnproof takes UT1 as UTC": scenario.own_earth and scenario.harmonics,
        "burnproof's Moon in its DE file": "moon" in scenario.forces,
        "its Sun turned onto burnproof's axes": scenario.sun_turn,
    }
    if tables := [change for change, applies in changes.items() if applies]:
        yield from _comment(
            f"There GMAT has {', and '.join(tables)}. With its own data, the flight moves by metres a day."
        )


def _bodies(scenario: Scenario) -> Iterator[str]:
    body = scenario.body
    yield from _section("Constants and frame")
    sphere: Fields = {"Mu": body.mu, "EquatorialRadius": body.radius, "Flattening": 0}
    if scenario.own_earth:
        yield from ("", "% Altitudes and the shadow are a sphere's.", *_settings("Earth", sphere))
        # The axes take their epoch in A.1, which is 32.1496183 s behind TT.
        axes: Fields = {"Axes": "TOEEq", "Epoch": _J2000 + scenario.epoch - 32.1496183 / 86400}
        remark = "The true equator and equinox of the epoch. Working.Epoch is that moment in A.1, and Sat.Epoch in TT."
    else:
        place: Fields = {"NAIFId": 399, "CentralBody": "'Sun'", "PosVelSource": "'SPICE'"}
        pole = {"SpinAxisRAConstant": -90, "SpinAxisRARate": 0}
        pole |= {"SpinAxisDECConstant": 90, "SpinAxisDECRate": 0}
        remark = "The mission's own body, with its pole along z. It borrows the Earth's place, which has no effect."
        yield from _create("Planet", "Centre", {**sphere, **place, **pole}, remark)
        axes, remark = {"Axes": "MJ2000Eq"}, "Fixed axes, with the body's equator as their plane."
    yield from _create("CoordinateSystem", "Working", {"Origin": _centre(scenario), **axes}, remark)
    if scenario.third_bodies:
        yield from ("", *(f"{_THIRD_BODIES[name]}.Mu = {mu};" for name, mu in scenario.third_bodies.items()))


def _firings(scenario: Scenario) -> list[Firing]:
    return [point.firing for point in scenario.waypoints if point.firing]


def _engines(scenario: Scenario) -> dict[tuple[Frame, float | None], int]:
    """GMAT's thruster has one frame and one Isp. These are the pairs in use, and their numbers."""
    kinds = dict.fromkeys((firing.frame, firing.isp) for firing in _firings(scenario) if firing.thrust)
    return {kind: number for number, kind in enumerate(kinds, start=1)}


def _tidy(value: float) -> float:
    """The value without the last digit that a change of unit may leave."""
    return float(f"{value:.15g}")


def _vehicles(scenario: Scenario) -> Iterator[str]:
    yield from _section("Vehicles")
    for name, vehicle in zip(_names(scenario), scenario.vehicles, strict=True):
        craft = vehicle.craft
        fields: dict[str, str | float] = {
            "DateFormat": "TTModJulian",
            "Epoch": f"'{_J2000 + scenario.epoch}'",
            "CoordinateSystem": "Working",
            "DisplayStateType": "Cartesian",
            **dict(zip(_STATE, vehicle.start, strict=True)),
        }
        fields["DryMass"] = craft.mass or 0.0
        area = _tidy((craft.area or 0.0) * 1e6)
        if scenario.air:
            fields |= {"DragArea": area, "Cd": craft.drag_coefficient}
        if scenario.sunlight:
            fields |= {"SRPArea": area, "Cr": craft.reflectivity}
        if vehicle.name is None:
            if any(firing.isp or firing.thrust for firing in _firings(scenario)):
                yield from _tank(craft)
                fields |= {"DryMass": craft.dry_mass or 0.0, "Tanks": "{Tank}"}
            if engines := _engines(scenario):
                fields["Thrusters"] = "{" + ", ".join(f"Engine{number}" for number in engines.values()) + "}"
        remark = "The spacecraft." if vehicle.name is None else f"The target {_quoted(vehicle.name)}."
        if vehicle.name is None and not scenario.knows_mass:
            remark += " The mission gives no mass: this one is a placeholder, and does not change the path."
        yield from _create("Spacecraft", name, fields, remark)


def _tank(craft: Spacecraft) -> Iterator[str]:
    fuel = (craft.mass or 0.0) - (craft.dry_mass or 0.0)
    fields: Fields = {"FuelMass": fuel, "Volume": math.ceil(fuel / 1000) + 1, "AllowNegativeFuelMass": "true"}
    remark = "All the propellant." if craft.dry_mass else "With no dry mass given, all the mass is here."
    yield from _create("ChemicalTank", "Tank", fields, remark)
    yield from _comment(
        "Negative fuel is allowed because GMAT steps past a cut-off before it finds it. So GMAT will not say if the "
        "tank runs dry: burnproof checks that."
    )


def _burns(scenario: Scenario) -> Iterator[str]:
    if firings := _firings(scenario):
        has_lvlh = any(firing.frame == "RTN" for firing in firings)
        yield from _section("Burns" + (". GMAT's LVLH is radial, transverse, normal" if has_lvlh else ""))
    for (frame, isp), number in _engines(scenario).items():
        fields = {**_axes(scenario, frame), "Tank": "{Tank}", **_mass_loss("K1", isp)}
        remark = "K1 is the Isp. Each firing sets the direction and C1, the thrust."
        yield from _create("ChemicalThruster", f"Engine{number}", fields, remark)
        yield from _create("FiniteBurn", f"Thrust{number}", {"Thrusters": f"{{Engine{number}}}"})
    for number, firing in enumerate(firings, start=1):
        if not firing.thrust:
            parts = {f"Element{axis}": part for axis, part in enumerate(firing.dv, start=1)}
            fields = {**_axes(scenario, firing.frame), **parts, **_mass_loss("Isp", firing.isp)}
            yield from _create("ImpulsiveBurn", f"Burn{number}", fields, _described(firing))


def _mass_loss(field: str, isp: float | None) -> Fields:
    if isp is None:
        return {"DecrementMass": "false"}
    gravity = _tidy(STANDARD_GRAVITY * 1000)
    return {"DecrementMass": "true", "Tank": "{Tank}", "GravitationalAccel": gravity, field: isp}


def _axes(scenario: Scenario, frame: Frame) -> Fields:
    if frame == "inertial":
        return {"CoordinateSystem": "Working"}
    axes = "LVLH" if frame == "RTN" else "VNB"
    return {"CoordinateSystem": "Local", "Origin": _centre(scenario), "Axes": axes}


def _described(firing: Firing) -> str:
    return f"{_quoted(firing.label)}, {math.hypot(*firing.dv) * 1000:.3f} m/s"


def _propagator(scenario: Scenario, beside: Mapping[str, Path], folder: Path) -> Iterator[str]:
    yield from _section("Force model and integrator")
    centre = _centre(scenario)
    has_field = bool(scenario.harmonics or scenario.air)  # GMAT has no drag without one
    masses = [*([] if has_field else [centre]), *(_THIRD_BODIES[name] for name in scenario.third_bodies)]
    fields: dict[str, str | float] = {"CentralBody": centre, "ErrorControl": "RSSState"}
    if masses:
        fields["PointMasses"] = "{" + ", ".join(masses) + "}"
    yield from _create("ForceModel", "Forces", fields)
    if has_field:
        yield f"Forces.PrimaryBodies = {{{centre}}};"
        degree, order = _size_of_field(scenario)
        field: Fields = {"Degree": degree, "Order": order, "PotentialFile": f"'{beside['gravity.cof'].name}'"}
        yield from _settings(f"Forces.GravityField.{centre}", field)
    if scenario.sunlight:
        flux = _tidy(scenario.sunlight * _LIGHT_SPEED)
        yield from _settings("Forces", {"SRP": "On", "SRP.Flux": flux, "SRP.Nominal_Sun": ASTRONOMICAL_UNIT})
    if scenario.air:
        yield from _comment(
            "burnproof's mean atmosphere. GMAT looks for this table from its working folder, not the script's, so "
            "give its full path if it is not found. For local densities, use MSISE90 and no file."
        )
        table = folder / beside["air.csv"].name
        path = table.as_posix() if re.fullmatch(r"[\w ./:+-]+", table.as_posix(), re.ASCII) else table.name
        yield from _settings("Forces.Drag", {"AtmosphereModel": "Exponential", "InputFile": f"'{path}'"})
    integrator: Fields = {
        "FM": "Forces",
        "Type": "RungeKutta89",
        "Accuracy": scenario.accuracy,
        "InitialStepSize": 10,
        "MinStep": 1e-6,
        "MaxStep": 86400,
    }
    yield from _create("Propagator", "Prop", integrator)
    for step, name in _burn_propagators(scenario).items():
        remark = "GMAT's clock rounds at any other step than this, and a cut-off would be a microsecond out."
        if step != _EXACT_STEP:
            remark = (
                "A strong burn goes in pieces of under one step, as GMAT steps past a cut-off to find it."
            )
        steps = {"InitialStepSize": max(step, _LEAST_FIRST_STEP), "MaxStep": step}
        yield from _create("Propagator", name, {**integrator, **steps}, remark)


def _timed(scenario: Scenario) -> Iterator[tuple[Waypoint, float]]:
    """Each waypoint, and the time since the one before."""
    times = pairwise([0.0, *(point.time for point in scenario.waypoints)])
    return ((point, end - start) for point, (start, end) in zip(scenario.waypoints, times, strict=True))


def _burn_propagators(scenario: Scenario) -> dict[float, str]:
    """The names of the burns' propagators, by their step sizes."""
    steps = dict.fromkeys(
        _burn_step(point.firing, duration)
        for point, duration in _timed(scenario)
        if point.firing and point.firing.thrust and duration > 0
    )
    return {step: f"BurnProp{number}" for number, step in enumerate(steps, start=1)}


def _burn_step(firing: Firing, duration: float) -> float:
    piece = _piece(firing, duration)
    return _EXACT_STEP if piece is None else _tidy(1.25 * piece / 1e6)


def _piece(firing: Firing, duration: float) -> int | None:
    """The microseconds of a strong burn to fly at a time, or None if it can be flown at one go.

    GMAT takes a whole step past a cut-off before it goes back, and there must be mass left for that. Shorter steps
    would each round its clock, so each piece is a command that ends within its first step.
    """
    if firing.isp is None:
        return None
    # By the rocket equation, what is left at the cut-off would feed the engine for this long.
    left = duration / math.expm1(math.hypot(*firing.dv) / (firing.isp * STANDARD_GRAVITY))
    piece = _MASS_IN_A_STEP * left
    return None if piece >= _EXACT_STEP else max(1, math.floor(piece * 1e6))


def _sequence(scenario: Scenario, report: str) -> Iterator[str]:
    names, engines = _names(scenario), _engines(scenario)
    yield from _section("Mission sequence")
    file: Fields = {"Filename": f"'{report}'", "Precision": 17, "WriteHeaders": "false"}
    remark = "Each row: seconds since the epoch, then each vehicle's km, km/s and kg."
    yield from _create("ReportFile", "States", file, remark)
    propagators, number = _burn_propagators(scenario), 0
    if propagators.keys() - {_EXACT_STEP}:
        yield from _create("Variable", "Piece", {})
    yield from ("", "BeginMissionSequence;")
    parts = [*(f"Working.{part}" for part in _STATE), "TotalMass"]
    columns = " ".join(["Sat.ElapsedSecs", *(f"{name}.{part}" for name in names for part in parts)])
    for index, (point, duration) in enumerate(_timed(scenario)):
        if firing := point.firing:
            number += 1
            remark = f"Step {point.step}: {_described(firing)}, at {clock(point.time - duration)}"
            commands = [] if firing.thrust else [f"Maneuver Burn{number}(Sat);"]
            if firing.thrust and duration > 0:
                engine = engines[firing.frame, firing.isp]
                propagator = propagators[_burn_step(firing, duration)]
                commands = _thrust_arc(firing, engine, propagator, names, duration)
        elif duration > 0:
            remark = f"Step {point.step}: coast until {clock(point.time)}"
            commands = _propagate(names, duration)
        elif index == 0:
            remark, commands = "The start", []
        else:
            continue
        yield from ("", f"% {remark}", *commands, f"Report States {columns};")


def _propagate(names: list[str], duration: float, propagator: str = "Prop") -> list[str]:
    if not names or duration <= 0:
        return []
    return [f"Propagate {propagator}({', '.join(names)}) {{{names[0]}.ElapsedSecs = {duration}}};"]


def _thrust_arc(firing: Firing, engine: int, propagator: str, names: list[str], duration: float) -> list[str]:
    size, burn = math.hypot(*firing.dv), f"Thrust{engine}(Sat)"
    aim = {f"ThrustDirection{axis}": part / size for axis, part in enumerate(firing.dv, start=1)}
    rounded, piece = max(round(duration, 6), 1e-6), _piece(firing, duration)
    return [
        "% GMAT stops on a whole microsecond, so the thrust is trimmed to keep the impulse.",
        *_settings(f"Sat.Engine{engine}", {"C1": (firing.thrust or 0.0) * 1000 * duration / rounded, **aim}),
        f"BeginFiniteBurn {burn};",
        *_in_pieces(names[:1], rounded, piece, propagator),
        f"EndFiniteBurn {burn};",
        # Beside a running engine, GMAT would want a tank on each target too. The same pieces keep their clocks alike.
        *_in_pieces(names[1:], rounded, piece, propagator if piece else "Prop"),
    ]


def _in_pieces(names: list[str], duration: float, piece: int | None, propagator: str) -> list[str]:
    if not names or piece is None or piece >= duration * 1e6:
        return _propagate(names, duration, propagator)
    count, rest = divmod(round(duration * 1e6), piece)
    (command,) = _propagate(names, piece / 1e6, propagator)
    return [f"For Piece = 1:{count};", f"   {command}", "EndFor;", *_propagate(names, rest / 1e6, propagator)]


def _size_of_field(scenario: Scenario) -> tuple[int, int]:
    terms = _terms(scenario)
    return max(degree for degree, *_ in terms), max(order for _, order, *_ in terms)


def _terms(scenario: Scenario) -> tuple[Harmonic, ...]:
    """GMAT reads no empty field."""
    return scenario.harmonics or ((2, 0, 0.0, 0.0),)


def _gravity_lines(scenario: Scenario) -> Iterator[str]:
    """GMAT's own format, which goes by columns. It takes μ and the radius from here."""
    body, (degree, order) = scenario.body, _size_of_field(scenario)
    yield "COMMENT   1"
    yield "C  As burnproof flew it: J2 is the mission's own, and any other term is EGM2008's. Fully normalised."
    yield f"POTFIELD{degree:3}{order:3}  1{body.mu * 1e9:21.14e}{body.radius * 1e3:21.14e}{1:21.14e}"
    for n, m, c, s in _terms(scenario):
        yield f"RECOEF  {n:3}{m:3}   {c:21.14e}{s:21.14e}"
    yield "END"


def _air_lines(scenario: Scenario) -> Iterator[str]:
    """A band to each row: its foot in km, the density there in kg/m³, and its scale height in km."""
    for (foot, density), (top, above) in pairwise(scenario.air):
        yield f"{foot:.12g}, {density:.12g}, {(top - foot) / math.log(density / above):.12g}"
