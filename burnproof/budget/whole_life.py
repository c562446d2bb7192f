"""The `life` budget."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from analytic.budgets import Option
from analytic.budgets.gto import gto_option, off_node_option
from analytic.budgets.life import KEEPING, Life, LifeSheet, LifeYear
from analytic.budgets.phasing import signed
from analytic.mechanics.kernels import Real, circular_speed, period, phasing_period
from analytic.mechanics.station_keeping import eccentricity_room
from analytic.transfers.phasing import MOST_PHASING_REVOLUTIONS
from burnproof.api.mission import Mission
from burnproof.budget.inputs import BODY_CONSTANTS, Common, Inputs, deg, ellipse
from burnproof.budget.result import Budget, Entry
from burnproof.formats.values.epochs import days_since_j2000, is_astropy_time, iso, to_epoch, utc_text
from burnproof.formats.values.quantities import (
    ANGLE,
    AREA,
    MASS,
    SHARE,
    TIME,
    Kind,
    require,
    split_number,
    to_float,
)
from burnproof.formats.values.table import Table
from burnproof.report.documents import jsonable
from burnproof.report.topics.statement import statement_document
from sim.body import EARTH
from sim.errors import InputError, at_place
from sim.mission.spec import DEFAULT_EPOCH, Margins
from sim.spacecraft import Spacecraft
from sim.statement import YEAR, StatementLine

_DAY = 86400.0
_MOST_YEARS = 30
_MOST_RELOCATIONS = 100
_DRIFT = Kind("a drift rate", "rad/s", "deg/d", 1.0)
_FASTEST_DRIFT = 10  # degrees a day
_LONGEST_BIASED_DRIFT = 20  # revolutions; after more, the tilt has left the box
_WOBBLE = np.radians(0.03)  # a smaller box has no room for the inclination's half-yearly wobble


def life(
    *,
    longitude: Any,
    years: Any,
    epoch: Any = None,
    perigee: Any = None,
    apogee: Any = None,
    inclination: Any = None,
    argument_of_perigee: Any = None,
    box: Any = "0.05 deg",
    north_south: Any = True,
    relocations: Any = 0,
    relocation_angle: Any = "10 deg",
    drift_rate: Any = "1 deg/d",
    dry_mass: Any = None,
    apogee_isp: Any = None,
    area: Any = None,
    reflectivity: Any = Spacecraft.reflectivity,
    dv_margin: Any = "0 %",
    residuals: Any = "0 %",
    **common: Unpack[Common],
) -> "LifeBudget":
    """The propellant statement of a life at GEO: the transfer, `years` on station from `epoch`, and the graveyard.

    With no injection orbit it starts on station. The `relocations` are evenly spaced, and go `relocation_angle` east
    and back by turns. The total Δv is without margins, and the propellant is with margins and residuals.
    """
    inputs = Inputs(locals())
    body = inputs.body
    if not body.is_like(EARTH) or abs(body.rotation_rate / EARTH.rotation_rate - 1) > 0.005:
        raise InputError("a life is priced for the Earth only. Leave out mu, radius and rotation_rate.")
    for key in ("dry_mass", "apogee_isp", "area"):
        if key in inputs and inputs.mass is None:
            raise InputError(f"{key} is of no use without mass and isp. Add them.")
    start, transfer = _injection(inputs)
    epochs = _each(inputs, "epoch", to_epoch) if "epoch" in inputs else np.array(DEFAULT_EPOCH)
    move, revolutions = _relocation(inputs)
    priced = Life(
        body=body,
        start=np.vectorize(days_since_j2000, otypes="d")(epochs),
        duration=_each(inputs, "years", _years).astype(float) * YEAR,
        longitude=signed(inputs.angle("longitude", -360, 360)),
        box=inputs.angle("box", 0, 5),
        north_south=_plain(inputs, "north_south", Table.flag).astype(bool),
        transfer=transfer,
        relocations=_plain(inputs, "relocations", Table.whole_number, 0, _MOST_RELOCATIONS).astype(int),
        move=move,
        revolutions=revolutions,
        mass=inputs.mass,
        dry_mass=inputs.optional("dry_mass", MASS),
        isp=inputs.isp,
        apogee_isp=inputs.positive("apogee_isp", TIME) if "apogee_isp" in inputs else inputs.isp,
        area=inputs.optional("area", AREA),
        reflectivity=_plain(inputs, "reflectivity", Table.number, 0, 10).astype(float),
        margins=Margins(*(inputs.positive(key, SHARE, or_zero=True) for key in ("dv_margin", "residuals"))),
    )
    _require_possible(priced)
    return LifeBudget(inputs, priced, epochs, partial(_mission, inputs, priced, epochs, start))


class LifeBudget(Budget, LifeSheet):
    """A budget of one option, with its `statement`, the table `by_year`, and the date on which the tank `runs_dry`."""

    def __init__(self, inputs: Inputs, priced: Life, epochs: Real, mission: Callable[[], Mission]) -> None:
        costs = priced.costs
        figures = {
            "years": priced.duration / YEAR,
            "longitude_deg": np.degrees(priced.longitude),
            "box_deg": np.degrees(priced.box),
            "relocations": priced.relocations,
            "graveyard_height_km": priced.graveyard_height,
            **{_key(label): dv for label, dv in costs.items()},
            "station_keeping_km_s": sum(costs[kind] for kind in KEEPING),
        }
        option = Option("whole life", costs, priced.duration)
        within = 0.1 * (option.total_dv_km_s - priced.transfer) + 0.01 * priced.transfer
        entries = [Entry(option, mission, within=within)]
        super().__init__("life", "A life at GEO", inputs, entries, figures, notes=list(_notes(priced)))

        found, known = priced.statement(), self._shaped_if_known
        lines = tuple(
            StatementLine(line.label, *map(known, (line.dv, line.margin, line.propellant, line.mass)))
            for line in found.lines
        )
        margins = Margins(known(found.margins.dv), known(found.margins.residuals))
        masses = {"mass": known(found.mass), "dry_mass": known(found.dry_mass)}
        self.statement = replace(found, lines=lines, margins=margins, life=known(found.life), **masses)
        self.life_years = None if found.life is None else self._shaped(found.life / YEAR)
        self.by_year = tuple(
            LifeYear(year.number, self._shaped_all(year.dv), known(year.propellant), known(year.mass))
            for year in priced.by_year()
        )
        self.epoch = self._shaped(np.vectorize(iso, otypes="O")(epochs))
        short = np.False_ if found.spare is None else np.less(found.spare, 0)
        dry_at = priced.time_to_dry() if short.any() else 0.0
        self.runs_dry = self._shaped(np.vectorize(_date_if, otypes="O")(short, epochs, dry_at))
        if short.any():
            self.notes += (self._too_small(priced, short, dry_at),)
        if found.life is not None and np.any(found.life > _MOST_YEARS * YEAR):
            self.notes += (f"A life of over {_MOST_YEARS} years is only arithmetic: it cannot be flown.",)
        self.propellant_kg = known(found.needed)
        self.options = {
            name: replace(one, propellant_kg=self.propellant_kg, feasible=self._shaped(~short))
            for name, one in self.options.items()
        }

    def to_dict(self) -> dict[str, Any]:
        years = [
            {
                "year": year.number,
                **{_key(kind): dv for kind, dv in year.dv.items()},
                "propellant_kg": year.propellant,
                "mass_after_kg": year.mass,
            }
            for year in self.by_year
        ]
        statement = statement_document(self.statement)
        more = {"epoch": self.epoch, "runs_dry": self.runs_dry, "statement": statement, "by_year": years}
        return super().to_dict() | {key: jsonable(value) for key, value in more.items()}

    def _shaped_if_known(self, value: Real | None) -> Real:
        return None if value is None else self._shaped(value)

    def _too_small(self, priced: Life, short: Real, dry_at: Real) -> str:
        if self._inputs.shape:
            cases = self._shaped(short)
            return (
                f"The tank is too small in {cases.sum():,} of {cases.size:,} cases. runs_dry has the dates."
            )
        when = f"after {dry_at / YEAR:.2f} years on station"
        if dry_at == priced.duration:
            when = "on the way to the graveyard"
        elif dry_at == 0 and priced.transfer:
            when = "in the transfer"
        return f"The tank is too small: it runs dry on {self.runs_dry}, {when}."


def _key(label: str) -> str:
    return f"{label.replace('-', '_')}_km_s"


def _date_if(short: bool, epoch: Any, seconds: float) -> str | None:
    return utc_text(epoch, seconds)[:10] if short else None


def _each(inputs: Inputs, key: str, read: Callable[[Any], Any]) -> Real:
    """An array of values that are not plain quantities, read one by one."""
    value = inputs.table.need(key)
    with at_place(key):
        if is_astropy_time(value):
            value = value.utc.to_datetime()
        if isinstance(value, np.ndarray | np.datetime64) and value.dtype.kind == "M":
            value = value.astype("datetime64[us]").tolist()
        found = np.array(_read_all(value, read), dtype=object)
        is_ragged = any(isinstance(one, list) for one in found.flat)
        require(not is_ragged, "its rows differ in length. Make them match.")
        return inputs.fitted(found)


def _read_all(value: Any, read: Callable[[Any], Any]) -> Any:
    if isinstance(value, list | tuple | range) or getattr(value, "shape", None):
        found = []
        for index, item in enumerate(value):
            with at_place(f"element {index}"):
                found.append(_read_all(item, read))
        return found
    is_bare = isinstance(value, np.generic) or type(value) is np.ndarray
    return read(value.item() if is_bare else value)


def _plain(inputs: Inputs, key: str, read: Callable[..., Any], *limits: float) -> Real:
    """Read an array of plain numbers or flags with one of `Table`'s readers."""

    def one(value: Any) -> Any:
        if value is None:
            raise InputError("a value is missing. Add it.")
        try:
            return read(Table({key: value}), key, *limits)
        except InputError as error:
            raise InputError(error.problem) from None

    return _each(inputs, key, one)


def _years(value: Any) -> float:
    if isinstance(value, str) and not split_number(value)[1]:
        value = split_number(value)[0]
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    years: float = value if is_number else to_float(value, replace(TIME, usual_unit="yr")) / YEAR
    if not _DAY / YEAR <= years <= _MOST_YEARS:
        raise InputError(f"{years:g} years is out of range. Give a day to {_MOST_YEARS} years.")
    return years


def _injection(inputs: Inputs) -> tuple[Callable[[], dict[str, Any]] | None, Real]:
    """The mission's start, and the Δv from it to GEO."""
    orbit = ("perigee", "apogee", "inclination")
    if not any(key in inputs for key in (*orbit, "argument_of_perigee", "apogee_isp")):
        return None, 0.0
    if missing := [key for key in orbit if key not in inputs]:
        raise InputError(f"a transfer needs perigee, apogee and inclination. Add {' and '.join(missing)}.")
    low, high = inputs.apsides("perigee", "apogee")
    tilt, geo = inputs.angle("inclination", 0, 180), inputs.body.stationary_radius
    if "argument_of_perigee" in inputs:
        argument = inputs.real("argument_of_perigee", ANGLE)
        option = off_node_option(inputs.body, low, high, tilt, argument, geo)
    else:
        argument, option = 0.0, gto_option(inputs.body.mu, low, high, tilt, geo)

    return partial(ellipse, low, high, inclination=tilt, argument_of_perigee=argument), option.total_dv_km_s


def _relocation(inputs: Inputs) -> tuple[Real, Real]:
    """A relocation's angle, and the whole revolutions that come nearest to the drift rate."""
    move, rate = inputs.angle("relocation_angle", -180, 180), inputs.positive("drift_rate", _DRIFT)
    require(move != 0, "a move of 0° is none. Give an angle, or no relocations.", place="relocation_angle")
    revolutions = np.maximum(np.round(np.abs(move) / rate * inputs.body.rotation_rate / (2 * np.pi)), 1)
    daily = np.degrees(rate) * _DAY
    problem = f"{{:g}}° a day is too fast for a drift. Give up to {_FASTEST_DRIFT}."
    require(daily <= _FASTEST_DRIFT + 1e-9, problem, daily, place="drift_rate")
    problem = f"the move would take over {MOST_PHASING_REVOLUTIONS:,} revolutions. Drift faster."
    require(revolutions <= MOST_PHASING_REVOLUTIONS, problem, place="drift_rate")
    return move, revolutions


def _drift_time(priced: Life, gain: Real) -> Real:
    day = period(priced.body.mu, priced.body.stationary_radius)
    return priced.revolutions * phasing_period(day, gain, priced.revolutions)


def _require_possible(priced: Life) -> None:
    if priced.dry_mass is not None:
        problem = "{:,g} kg is more than mass, which includes the propellant. Correct one of them."
        require(priced.dry_mass <= priced.mass, problem, priced.dry_mass, place="dry_mass")
    for slot in (priced.longitude, priced.longitude + priced.move * (priced.relocations > 0)):
        problem = "±{:g}° is too small to hold against the Moon's daily pull. Give 0.01° or more."
        has_room = eccentricity_room(priced.body, slot, priced.box) > 0
        require(has_room, problem, np.degrees(priced.box), place="box")
    drift = _drift_time(priced, -np.abs(priced.move))
    has_time = (priced.relocations == 0) | (drift + _DAY <= priced.spell)
    problem = (
        "{} of {:,.0f} days each leave no time on station. Give fewer, more years, or a higher drift_rate."
    )
    require(has_time, problem, priced.relocations, drift / _DAY, place="relocations")


def _notes(priced: Life) -> Iterator[str]:
    if priced.area is None:
        yield "With no area, the graveyard is for A/m = 0.01 m²/kg, and radiation pressure is left out."
    if np.any(priced.north_south & (priced.box < _WOBBLE)):
        yield "In so small a box the inclination's wobble must be fought too, which is not priced. Add a margin."
    if not np.all(priced.north_south):
        free = replace(priced, north_south=True).costs["north-south"]
        tilt = free / circular_speed(priced.body.mu, priced.body.stationary_radius)
        if np.any(~priced.north_south & (tilt**2 / 4 > priced.box / 2)):
            yield "As the orbit tilts, its longitude swings daily by i²/4, which will crowd the box. Widen it."


def _mission(
    inputs: Inputs, priced: Life, epochs: Real, start: Callable[[], dict[str, Any]] | None
) -> Mission:
    def given(**values: tuple[Real | None, str]) -> dict[str, str]:
        return {key: f"{float(value)!r} {unit}" for key, (value, unit) in values.items() if value is not None}

    masses = given(mass=(priced.mass, "kg"), dry_mass=(priced.dry_mass, "kg"))
    craft = masses | given(isp=(priced.isp, "s"), area=(priced.area, "km2"))
    constants = {key: inputs.table.values[key] for key in BODY_CONSTANTS if key in inputs}
    stationary = {"do": "transfer", "altitude": "geo", "inclination": "0 deg"}
    steps: list[dict[str, Any]] = []
    if start:
        engine = given(isp=(priced.apogee_isp, "s")) if "apogee_isp" in inputs else {}
        steps.append({**stationary, "longitude": deg(priced.longitude), **engine})
    for number in range(int(priced.relocations) + 1):
        slot, duration = deg(signed(priced.longitude + number % 2 * priced.move)), priced.spell
        if number:
            steps.append({"do": "relocate", "longitude": slot, "revolutions": int(priced.revolutions)})
            steps += [stationary] if priced.north_south and priced.revolutions > _LONGEST_BIASED_DRIFT else []
            duration = duration - _drift_time(priced, priced.move if number % 2 else -priced.move)
        held = {"longitude": slot, "box": deg(priced.box), "north_south": bool(priced.north_south)}
        steps.append({"do": "keep", **given(duration=(duration / _DAY, "d")), **held})
    tables: dict[str, Any] = {
        "epoch": iso(epochs.item()),
        "forces": ["j2", "tesseral", "sun", "moon", *([] if priced.area is None else ["srp"])],
        "correct": True,
        "body": constants or None,
        "spacecraft": {**craft, "reflectivity": float(priced.reflectivity)},
        "limits": {"min_altitude": "0 km"},
        "margins": given(dv=(priced.margins.dv * 100, "%"), residuals=(priced.margins.residuals * 100, "%")),
        "start": start() if start else {"altitude": "geo", "longitude": deg(priced.longitude)},
        "steps": [*steps, {"do": "dispose"}],
    }
    return Mission(**tables)
