"""The checks as a reader weighs them: what was asked for, what supports that, and the self-checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from validation.checks.check import Check, CheckKind
from validation.wording import digits_to_tell, in_days_and_hours, lapse, readable, show, show_error

_SELF_CHECKS = (CheckKind.COMPLETION, CheckKind.PREDICTION, CheckKind.CONSERVATION)


@dataclass(frozen=True)
class SortedChecks:
    """A supporting check that fails is among the `goals`."""

    goals: tuple[Check, ...]
    supporting: tuple[Check, ...]
    self_checks: tuple[Check, ...]

    @classmethod
    def of(cls, checks: Sequence[Check]) -> "SortedChecks":
        goals, supporting, own = list[Check](), list[Check](), list[Check]()
        for check in checks:
            is_quiet = check.passed and check.kind is CheckKind.SUPPORTING
            (own if check.kind in _SELF_CHECKS else supporting if is_quiet else goals).append(check)
        return cls(tuple(goals), tuple(supporting), tuple(own))

    @property
    def topics(self) -> list[str]:
        """What the self-checks are about."""
        return list(dict.fromkeys(check.kind.value for check in self.self_checks))


def worst_of_each_kind(checks: Sequence[Check]) -> Iterator[tuple[str, Check]]:
    families: dict[str, list[Check]] = {}
    for check in checks:
        families.setdefault(check.family, []).append(check)
    for family, members in families.items():
        name = f"{family} ({len(members)})" if len(members) > 1 else family
        yield name, max(members, key=lambda one: one.severity)


def check_figures(check: Check) -> list[str]:
    """Give the step, what was expected, how far off it was, and what was allowed."""
    step = str(check.step or "")
    if check.bound != "equal":
        sign = "≥" if check.bound == "at least" else "≤"
        limit, actual = readable(check.expected, check.unit, 7), readable(check.actual, check.unit, 6)
        return [step, f"{sign} {limit}", f"is {actual}", ""]
    # A predicted eccentricity of 3e-16 is 0 to any reader.
    expected = 0.0 if abs(check.expected) < 1e-4 * check.tolerance else check.expected
    error = in_days_and_hours(show_error(check.error, check.unit))
    return [step, readable(expected, check.unit, 7), error, readable(check.tolerance, check.unit, 2)]


def wanted(check: Check) -> str:
    target = _figure(check, check.expected, 7)
    if check.bound != "equal":
        return f"{'≥' if check.bound == 'at least' else '≤'} {target}"
    if not check.tolerance:
        return target
    is_as_written = math.isclose(float(f"{check.tolerance:.4g}"), check.tolerance)
    allowed = readable(check.tolerance, check.unit, check.digits(check.tolerance, 4 if is_as_written else 2))
    return f"within {allowed}" if check.expected == 0 else f"{target} ± {allowed}"


def found(check: Check) -> str:
    if not math.isfinite(check.actual):
        return "none"
    if check.passed and check.unit == "km" and abs(check.actual) < 1e-6:
        return "< 1 mm"  # what is left is rounding, and differs from one machine to the next
    if check.bound != "equal":
        return _figure(check, check.actual, 5 if check.unit in ("km", "km/s", "kg") else 3)
    if check.expected or not check.passed or not check.tolerance:
        return _figure(check, check.actual, 7 if check.expected else 4)
    is_noise = abs(check.actual) < 1e-3 * check.tolerance and check.unit not in ("km", "km/s")
    return show_error(0.0 if is_noise else check.actual, check.unit)


def explained(check: Check) -> list[str]:
    """Say what failed and by how much, then any hint. Unlike the JSON's `explanation`, it has days and hours."""
    finding = replace(check, hint="").explanation
    if check.bound != "equal" and math.isfinite(check.actual):
        limit, by = _figure(check, check.expected, 7), readable(check.error, check.unit)
        side = "over" if check.bound == "at most" else "short"
        finding = f"{check.subject}: {found(check)}, but must be {check.bound} {limit}: {side} by {by}."
    return [in_days_and_hours(sentence) for sentence in (finding, check.hint) if sentence]


def _figure(check: Check, value: float, digits: int) -> str:
    """Show the value, with more digits if it takes more to tell what was found from what was wanted."""
    gap = abs(check.actual - check.expected)
    differs = check.tolerance < gap < math.inf
    if check.unit == "s":
        is_hidden = gap < 1e-3 * max(abs(check.actual), abs(check.expected))  # by rounding
        return lapse(value, 2 if differs and is_hidden else None)
    return show(
        value, check.unit, check.digits(value, digits_to_tell(value, gap if differs else 0.0, digits))
    )
