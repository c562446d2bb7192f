"""The words of a verdict, shared by the terminal and the page."""

from burnproof.formats.values.epochs import iso
from burnproof.report.topics.given import beside_ours
from sim.body import Body
from validation.peers.process import title_of
from validation.record import FlightRecord
from validation.wording import counted, in_words, lapse, show


def constants(body: Body) -> str:
    return f"μ = {body.mu:.12g} km³/s², radius {body.radius:.12g} km, spin {body.rotation_rate:.8g} rad/s"


def assumptions(record: FlightRecord) -> str:
    mission = record.mission
    forces = ", ".join(f"J2 = {mission.body.j2:.9g}" if name == "j2" else name for name in mission.forces)
    model = (forces or "two-body") + ("; finite burns" if mission.finite else "")
    return f"Epoch {iso(mission.epoch)}; {model}; {record.engine.description}"


def tally(record: FlightRecord) -> str:
    checks = counted(len(record.checks), "check")
    return f"All {checks} hold." if record.passed else f"{len(record.failures)} of {checks} failed."


def cost(record: FlightRecord) -> str:
    return f"Δv {record.flight.total_dv * 1000:,.3f} m/s in {lapse(record.flight.duration)}"


def outcome(record: FlightRecord) -> str:
    return " ".join([tally(record), f"{cost(record)}.", *beside_ours(record)])


def scope(record: FlightRecord, with_comparisons: bool = True) -> str:
    """What the verdict covers. The JSON gives the comparisons keys of their own."""
    forces = record.mission.forces
    model = f"under {in_words(forces)}" if forces else "in two-body flight"
    arcs = {bool(burn.duration) for burn in record.flight.burns if burn.magnitude}
    kinds = [name for name, is_arc in [("finite thrust", True), ("impulses", False)] if is_arc in arcs]
    burns = " and ".join(kinds) or "no burns"
    if record.given and kinds:
        burns = f"the {burns} of {record.given.name}"
    others = [record.comparison.source] if record.comparison else []
    others += [title_of(record.cross_check.peer)] if record.cross_check else []
    goals = counted(record.goal_count, "goal") if record.goal_count else "no goal, only the limits"
    if record.given and record.goal_count:
        goals += f" to within {show(record.given.within, 'km')}"
    if others and with_comparisons:
        goals = f"{goals if record.goal_count else 'the limits'} and the comparison with {in_words(others)}"
    caveat = f" that the {record.weak_engine.name} cannot fly" if record.weak_engine else ""
    cut_short = ", as far as the flight got" if record.flight.stopped and not record.passed else ""
    lacking = record.mission.model_differences
    other_model = f" That is NOT the script's own model, which has {in_words(lacking)}." if lacking else ""
    return f"It covers {goals}, {model}, with {burns}{caveat}{cut_short}.{other_model}"
