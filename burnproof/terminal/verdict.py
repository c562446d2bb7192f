"""The report of `verify`."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from burnproof.planning import summarise
from burnproof.terminal.console import Report, add_row, heading, line, mark, note, table
from burnproof.verdict_json import iso
from sim.body import Body
from validation.checks.check import Check
from validation.verdict import Verdict
from validation.wording import clock, counted, show, show_error

_MOST_FAILURES_SHOWN = 8


def verdict_report(verdict: Verdict, all_checks: bool = False) -> Report:
    mission = verdict.plan.mission
    yield line(mission.name, "bold")
    yield line(constants(mission.body), "dim")
    yield line(f"Epoch {iso(mission.epoch)}; two-body; {verdict.engine.description}", "dim")
    yield heading("Timeline, as flown")
    yield timeline(verdict)
    yield heading("Checks" if all_checks else "Checks: the worst of each kind")
    yield _checks(verdict.checks, all_checks)
    yield line("")
    if peer := verdict.cross_check:
        apart = show_error(peer.max_position, "km")
        yield line(f"Cross-check: {peer.peer} {peer.version} flew the same burns, and stayed within {apart}.")
    yield from map(note, verdict.notes)
    yield from failure_lines(verdict.failures, all_checks)
    yield verdict_line(verdict)


def constants(body: Body) -> str:
    return f"μ = {body.mu:.12g} km³/s², radius {body.radius:.12g} km, rotation {body.rotation_rate:.8g} rad/s"


def failure_lines(failures: Sequence[Check], all_checks: bool = False) -> Report:
    shown = failures if all_checks else failures[:_MOST_FAILURES_SHOWN]
    for check in shown:
        place = "" if check.step is None else f"step {check.step}  "
        yield Text.assemble(mark(False), line(f"  {place}{check.explanation}"))
    if len(shown) < len(failures):
        yield line(f"      and {len(failures) - len(shown)} more; --all-checks lists them.")
    if failures:
        yield line("")


def verdict_line(verdict: Verdict) -> Text:
    flight, checks = verdict.flight, counted(len(verdict.checks), "check")
    totals = f"Δv {flight.total_dv * 1000:,.3f} m/s in {flight.duration:,.2f} s."
    if verdict.passed:
        return Text.assemble(("Verdict: PASS", "bold green"), f". All {checks} hold. {totals}")
    return Text.assemble(
        ("Verdict: FAIL", "bold red"), f". {len(verdict.failures)} of {checks} failed. {totals}"
    )


def timeline(verdict: Verdict) -> Table:
    flight, radius, planned = verdict.flight, verdict.plan.mission.body.radius, summarise(verdict.plan)
    fuelled = planned.propellant_kg is not None
    grid = table("Step", ">Time", "Event", ">Altitude km", ">Δv m/s", *([">Fuel kg"] if fuelled else []))
    propellants = iter(burn.propellant_kg for burn in planned.burns)
    for step in verdict.plan.steps:
        title = f"{step.number} {step.do}"
        legs = flight.legs[step.legs.start : step.legs.stop]
        for leg in [leg for leg in legs if leg.burn or leg is legs[-1]]:
            cells = [title, clock(leg.time), "", f"{round(leg.state.radius - radius, 1) + 0.0:,.1f}"]
            if leg.burn:
                cells[2] = leg.burn.label
                cells += [
                    f"{leg.burn.magnitude * 1000:,.3f}",
                    *([f"{next(propellants):,.2f}"] if fuelled else []),
                ]
            else:
                cells[2] = "flight stopped" if flight.stopped and leg is flight.legs[-1] else "end of coast"
            add_row(grid, *cells)
            title = ""
        for met in verdict.rendezvous:
            if met.step == step.number:
                add_row(grid, "", "", line(f'{show_error(met.distance, "km")} from "{met.target}"', "cyan"))
    fuel = [f"{planned.propellant_kg:,.2f}"] if fuelled and not flight.stopped else []
    add_row(
        grid, "Total", clock(flight.duration), "", "", f"{flight.total_dv * 1000:,.3f}", *fuel, style="bold"
    )
    return grid


def _checks(checks: Sequence[Check], all_checks: bool) -> Table:
    families: dict[str, list[Check]] = {}
    for check in checks:
        families.setdefault(check.family, []).append(check)
    grid = table("Check", ">Step", ">Expected", ">Off by", ">Allowed", ">")
    for family, members in families.items():
        title = f"{family} ({len(members)})" if len(members) > 1 and not all_checks else family
        for check in members if all_checks else [max(members, key=lambda member: member.severity)]:
            wanted, step = show(check.expected, check.unit, 7), str(check.step or "")
            if check.bound == "equal":
                figures = [
                    _unless_noise(check),
                    show_error(check.error, check.unit),
                    show(check.tolerance, check.unit, 2),
                ]
                add_row(grid, title, step, *figures, mark(check.passed))
            else:
                sign = "≥" if check.bound == "at least" else "≤"
                measured = f"is {show(check.actual, check.unit, 6)}"
                add_row(grid, title, step, f"{sign} {wanted}", measured, "", mark(check.passed))
    return grid


def _unless_noise(check: Check) -> str:
    """A predicted eccentricity of 3e-16 is 0 to any reader."""
    noise = abs(check.expected) < 1e-4 * check.tolerance
    return show(0.0 if noise else check.expected, check.unit, 7)
