"""The second judge. It takes what must hold from a mission's tables, and from the verdict only what was done.

Of the product it imports only `validation.suites.audit`, which itself imports nothing of the product.

What it does not hold:

- A spiral's steering is not flown again. The final state in the verdict is held to the tables, and the engine to
  the propellant, so a spiral must be its mission's only step.
- The verdict's labels are believed when they say which burn is a trim, a departure or an arrival.
- Under J2, a launch to a target that is then chased may have its node a degree beyond what the chase can take back.
- It keeps the pole of the epoch, which the product does for only 90 days.
- A plan need not be the cheapest or the earliest, and the notes and the other figures of the report are not read.
- It knows the Earth alone, and no forces but J2, the Sun and the Moon.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.mutants.judge import claims, limits, meetings, orbit_goals, routes, starts, timing
from benchmarks.mutants.judge.reflight import Check, Document, Reflight

LONGEST_FLIGHT = 90 * 86400.0
_STEP_CHECKS = (
    timing.checks,
    orbit_goals.checks,
    meetings.checks,
    routes.checks,
    claims.checks,
    limits.checks,
)


@dataclass(frozen=True)
class Finding:
    """The result of one check. `miss` is a multiple of what the check allows, and step 0 is the start."""

    step: int
    name: str
    miss: float

    @property
    def holds(self) -> bool:
        return self.miss <= 1

    def __str__(self) -> str:
        size = f" by {self.miss:.3g} times its tolerance" if self.miss < float("inf") else ""
        return f"{f'step {self.step}' if self.step else 'start'}: {self.name} is off{size}"


def findings(tables: Document, verdict: Document) -> Iterator[Finding]:
    """Fly the verdict's burns again, and yield the result of every check, whether it holds or not."""
    same_steps = [step["do"] for step in tables["steps"]] == [step["do"] for step in verdict["steps"]]
    yield _finding(0, ("list of steps", not same_steps, 0))
    if not same_steps:
        return
    flight = Reflight(tables, verdict)
    yield from (_finding(0, check) for check in starts.checks(flight))
    for number in flight.fly_steps():
        yield from (_finding(number, check) for checks in _STEP_CHECKS for check in checks(flight))


def faults(tables: Document, verdict: Document) -> list[str]:
    """Return what is wrong with a flight that passed. A flight that cannot be judged is not accepted."""
    found: list[str] = []
    try:
        for finding in findings(tables, verdict):
            if not finding.holds:
                found.append(str(finding))
    except Exception as error:
        found.append(f"the second judge could not go on: {error!r}")
    return found


def _finding(step: int, check: Check) -> Finding:
    name, error, allowed = check
    return Finding(step, name, float(abs(error) / allowed) if allowed else float("inf") if error else 0.0)
