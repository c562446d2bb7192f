"""Run a file of published figures."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from astropy import units
from simpleeval import InvalidExpression, SimpleEval

from burnproof.cases.figures import Figures, Subject, subject_of
from burnproof.formats.cases import CaseFile, CaseSpec
from burnproof.formats.values.quantities import name_and_unit
from burnproof.formats.values.table import unknown
from sim.engines import INSTALL_FAST, has_fast_engine
from sim.errors import InputError, at_place
from validation.suites.case import Case

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs,
    "sqrt": math.sqrt,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "acos": lambda cosine: math.degrees(math.acos(cosine)),
    "wrap": lambda degrees: math.remainder(degrees, 360),
}


def run_published(file: CaseFile, tick: Callable[[], None]) -> Iterator[Case]:
    subjects: dict[str, Subject] = {}
    for spec in file.cases:
        with at_place(spec.place):
            # Many figures come from one budget, which is then worked out and flown only once.
            key = repr((spec.budget, spec.mission, sorted(spec.inputs.items()), spec.option))
            if key not in subjects:
                subject = subject_of(spec, file.path.parent)
                subjects[key] = Subject(subject.computed, subject.fly and cache(subject.fly))
            case = _judge(file.path.stem, spec, subjects[key])
        yield case
        tick()


def _judge(suite: str, spec: CaseSpec, subject: Subject) -> Case:
    numbers = {name: value for name, value in spec.inputs.items() if isinstance(value, int | float)}
    known = numbers | subject.computed
    with at_place("figure"):
        computed = _figure(spec, known)
    with at_place("mistake"):
        reproduced = _evaluate(spec.mistake, known) if spec.mistake else None
    flown, faults = None, []
    if spec.fly == "fast" and not has_fast_engine():
        return Case(suite, spec.name, "skipped", reason=f"Its flight needs heyoka. {INSTALL_FAST}")
    if subject.fly and spec.fly != "false":
        verdict, measured = subject.fly()
        if verdict.passed != spec.passes:
            outcome = "passed" if verdict else f"failed: {verdict.failures[0].explanation}"
            faults.append(f"The flight {outcome}")
        if measured.keys() & set(re.findall(r"\w+", spec.figure)):
            flown = _figure(spec, known | measured)
    published = spec.published
    faults += published.faults(computed, flown, reproduced)
    return Case(
        suite,
        spec.name,
        "fails" if faults else "erratum" if published.why else "agrees",
        spec.unit,
        printed=published.printed.value,
        right=published.right.value if published.right else None,
        computed=computed,
        flown=flown,
        reproduced=reproduced,
        tolerance=(published.right or published.printed).tolerance,
        reason=" ".join(faults) or published.why,
    )


def _figure(spec: CaseSpec, figures: Figures) -> float:
    """A lone name is converted to the printed unit. An expression must give that unit itself."""
    value = _evaluate(spec.figure, figures)
    if spec.figure not in figures:
        return value
    own_unit = name_and_unit(spec.figure)[1]
    try:
        return value * float(units.Unit(own_unit).to(spec.unit))
    except (ValueError, TypeError):
        raise InputError(
            f'{spec.figure} cannot be given in "{spec.unit}". Use "{own_unit}" for printed, say.'
        ) from None


def _evaluate(expression: str, names: Mapping[str, float]) -> float:
    for name in re.findall(r"(?<![\w.])[A-Za-z_]\w*", expression):
        if name not in names and name not in _FUNCTIONS:
            raise unknown("name", name, [*names, *_FUNCTIONS])
    try:
        value = float(SimpleEval(names=dict(names), functions=_FUNCTIONS).eval(expression))
    except (InvalidExpression, SyntaxError, ArithmeticError, TypeError, ValueError, RecursionError) as error:
        raise InputError(
            f'"{expression[:80]}" cannot be worked out ({error}). Write plain arithmetic.'
        ) from None
    if not math.isfinite(value):
        raise InputError(f'"{expression[:80]}" is not finite here. Check the inputs.')
    return value
