"""The words of a verdict, shared by the terminal and the page."""

from collections.abc import Iterator, Sequence

from analytic.statement import YEAR
from burnproof.formats.values.epochs import iso
from sim.body import Body
from validation.checks.check import Check
from validation.record import FlightRecord
from validation.wording import counted, show, show_error


def constants(body: Body) -> str:
    return f"μ = {body.mu:.12g} km³/s², radius {body.radius:.12g} km, rotation {body.rotation_rate:.8g} rad/s"


def assumptions(record: FlightRecord) -> str:
    mission = record.mission
    forces = ", ".join(f"J2 = {mission.body.j2:.9g}" if name == "j2" else name for name in mission.forces)
    model = (forces or "two-body") + ("; finite burns" if mission.finite else "")
    return f"Epoch {iso(mission.epoch)}; {model}; {record.engine.description}"


def outcome(record: FlightRecord) -> str:
    flight, checks = record.flight, counted(len(record.checks), "check")
    tally = f"All {checks} hold." if record.passed else f"{len(record.failures)} of {checks} failed."
    lasted = f"{flight.duration / YEAR:.3f} years" if flight.duration > YEAR else f"{flight.duration:,.2f} s"
    return f"{tally} Δv {flight.total_dv * 1000:,.3f} m/s in {lasted}."


def scope(record: FlightRecord) -> str:
    """What the verdict covers."""
    *others, last = record.mission.forces or [""]
    model = f"under {', '.join(others)}{' and ' * bool(others)}{last}" if last else "in two-body flight"
    arcs = {bool(burn.duration) for burn in record.flight.burns if burn.magnitude}
    burns = (
        " and ".join(name for name, kind in [("finite thrust", True), ("impulses", False)] if kind in arcs)
        or "no burns"
    )
    goals = counted(record.goal_count, "goal") if record.goal_count else "no goal, only the limits"
    caveat = f" that the {record.weak_engine.name} cannot fly" if record.weak_engine else ""
    return f"It covers {goals}, {model}, with {burns}{caveat}."


def worst_of_each_kind(checks: Sequence[Check]) -> Iterator[tuple[str, Check]]:
    families: dict[str, list[Check]] = {}
    for check in checks:
        families.setdefault(check.family, []).append(check)
    for family, members in families.items():
        yield (
            f"{family} ({len(members)})" if len(members) > 1 else family,
            max(members, key=lambda one: one.severity),
        )


def check_figures(check: Check) -> list[str]:
    """The step, what was expected, how far off it was, and what was allowed."""
    step = str(check.step or "")
    if check.bound != "equal":
        sign = "≥" if check.bound == "at least" else "≤"
        return [
            step,
            f"{sign} {show(check.expected, check.unit, 7)}",
            f"is {show(check.actual, check.unit, 6)}",
            "",
        ]
    # A predicted eccentricity of 3e-16 is 0 to any reader.
    expected = 0.0 if abs(check.expected) < 1e-4 * check.tolerance else check.expected
    return [
        step,
        show(expected, check.unit, 7),
        show_error(check.error, check.unit),
        show(check.tolerance, check.unit, 2),
    ]
