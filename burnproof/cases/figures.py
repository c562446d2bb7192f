"""Work out the figures that a case may name: in closed form, and again from a flight."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from analytic.mechanics.conic import Conic
from analytic.plan import ManoeuvrePlan
from burnproof import budget as budgets
from burnproof.api.mission import document_of, load, mission_of
from burnproof.api.optimize import optimize
from burnproof.api.plan import closed_form_plan, plan_to_fly
from burnproof.api.verify import Verdict, record_of, verify
from burnproof.budget.inputs import Common
from burnproof.budget.result import entry_of, inputs_of
from burnproof.examples import example_paths
from burnproof.formats.cases import CaseSpec
from burnproof.formats.mission_file.document import read_document
from burnproof.formats.values.table import Table, choose
from sim.elements import elements_of
from sim.errors import InputError
from sim.flight_plan import BurnKind
from sim.state import State
from sim.vectors import angle_about, angle_between, norm
from validation.record import FlightRecord

Figures = dict[str, float]


@dataclass(frozen=True)
class Subject:
    """What a case is about. `fly` is None if it cannot be flown."""

    computed: Figures
    fly: Callable[[], tuple[Verdict, Figures]] | None


def subject_of(case: CaseSpec, folder: Path) -> Subject:
    return _from_mission(case, folder) if case.budget is None else _from_budget(case, case.budget)


def _from_budget(case: CaseSpec, kind: str) -> Subject:
    function = getattr(budgets, choose(kind, [name for name in budgets.__all__ if name.islower()], "budget"))
    parameters = inspect.signature(function).parameters
    given = Table(case.inputs, [*(name for name in parameters if name != "common"), *Common.__annotations__])
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name != "common":
            given.need(name)
    budget: budgets.Budget = function(**given.values)
    if inputs_of(budget).shape:
        raise InputError("a case has one value for each input. Use rows for a table.")
    name = budget.chosen if case.option is None else choose(case.option, budget.options, "option")
    option, spent = budget.options[name], len(entry_of(budget, name).spent)
    burns = [dv for dv in option.burns_km_s.values() if dv > 1e-9]
    allowances = {f"{what.replace(' ', '_')}_km_s": dv for what, dv in budget.allowances_km_s.items()}
    computed = {**budget.figures, **allowances, **option.figures, **_costs(burns, option.duration_s)}

    def fly() -> tuple[Verdict, Figures]:
        verdict = budget.verify(name)
        record = record_of(verdict)
        return verdict, _measured(record, spent) | _station_keeping(record)

    return Subject(computed, fly if option.feasible else None)


def _from_mission(case: CaseSpec, folder: Path) -> Subject:
    if isinstance(case.mission, str):
        mission = load(case.mission if case.mission in example_paths() else folder / case.mission)
    else:
        mission = mission_of(read_document(Table(case.mission).values))
    if "deadline" in Table(case.inputs, ["deadline"]):
        best = optimize(mission, **case.inputs).mission
        if best is None:
            raise InputError("no plan meets this deadline. Give a later one.")
        mission = best
    document = document_of(mission)
    # The closed form of a mission that asks to be corrected is only a first guess.
    plan = plan_to_fly(document, False, None) if document.spec.correct else closed_form_plan(document)

    def fly() -> tuple[Verdict, Figures]:
        verdict = verify(mission)
        flight = record_of(verdict).flight
        figures = _costs([burn.magnitude for burn in flight.burns], flight.duration)
        figures |= _firings([(burn.kind, burn.duration or None) for burn in flight.burns])
        return verdict, figures | _miss(flight.final, list(flight.legs[-1].targets.values()))

    planned = _costs([line.magnitude_km_s for line in plan.budget], plan.duration)
    kinds = [leg.burn.kind for leg in plan.flight_plan.legs if leg.burn]
    planned |= _firings([(kind, line.duration_s) for kind, line in zip(kinds, plan.budget, strict=True)])
    return Subject(planned | _predicted_miss(plan), fly)


def _costs(burns: list[float], duration: float) -> Figures:
    each = {f"burn_{number}_km_s": dv for number, dv in enumerate(burns, start=1)}
    return {"total_dv_km_s": sum(burns), "duration_s": duration, **each}


def _firings(burns: list[tuple[BurnKind, float | None]]) -> Figures:
    """Name the lengths of the firings, trims aside."""
    lengths = [length for kind, length in burns if kind is not BurnKind.TRIM]
    return {f"firing_{n}_s": length for n, length in enumerate(lengths, start=1) if length is not None}


def _predicted_miss(plan: ManoeuvrePlan) -> Figures:
    targets = [Conic(state, plan.mission.body.mu) for state in plan.mission.targets.values()]
    return _miss(plan.predictions[-1].state, [one.after(plan.duration).state for one in targets])


def _miss(own: State, targets: list[State]) -> Figures:
    """Measure the miss from the nearest target, at the end."""
    if not targets:
        return {}
    nearest = min((target.r for target in targets), key=lambda r: norm(r - own.r))
    return {"miss_km": norm(nearest - own.r), "miss_deg": math.degrees(angle_between(own.r, nearest))}


def _station_keeping(record: FlightRecord) -> Figures:
    kept = [step.legs for step in record.steps if step.written.holds_station]
    burns = [leg.burn for legs in kept for leg in record.flight.legs[legs.start : legs.stop] if leg.burn]
    return {"station_keeping_km_s": sum(burn.magnitude for burn in burns)} if kept else {}


def _measured(record: FlightRecord, spent: int) -> Figures:
    """Read a budget's figures off its flight. The first `spent` burns only lead up to the ones that it prices."""
    flight, body = record.flight, record.mission.body
    fired = [(leg, leg.burn) for leg in flight.legs if leg.burn and leg.burn.magnitude > 1e-9]
    if len(fired) <= spent:
        return _costs([], 0.0)
    figures = _costs([burn.magnitude for _, burn in fired[spent:]], fired[-1][0].time - fired[spent][0].time)
    if spent or record.mission.starts_on_ground:
        first = elements_of(fired[0][0].state, body.mu)
        figures["inclination_deg"] = math.degrees(first.inclination)
        figures["apogee_altitude_km"] = first.apoapsis_radius - body.radius
    for leg, burn in fired[spent:]:
        if burn.kind in (BurnKind.DEPARTURE, BurnKind.MIDCOURSE, BurnKind.ARRIVAL):
            turn = angle_between(burn.before.normal, leg.state.normal)
            figures[f"{burn.kind}_turn_deg"] = math.degrees(turn)
        elif burn.kind is BurnKind.START_PHASING:
            lead = angle_about(leg.state.normal, leg.state.r, leg.targets["target"].r)
            figures["angle_deg"] = math.degrees(lead)
            figures |= {"wait_s": fired[0][0].time, "transfer_time_s": leg.time - fired[0][0].time}
    return figures
