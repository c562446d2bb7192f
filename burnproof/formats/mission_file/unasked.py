"""With another's plan: what the mission cannot ask of it, and what the mission overrules in it."""

from collections.abc import Iterator

from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.step_keys import ROUTE
from burnproof.formats.values.table import Table
from sim.mission.spec import Limits
from sim.mission.step import Step
from validation.given.plan import GivenPlan
from validation.wording import in_words, show

_ROUTE = (*ROUTE, "from", "burns")
_ALWAYS_ASKED = ("do", "expect", "thrust", "isp")
_SAME = 1e-3  # of a mass or an Isp


def unasked_keys(document: MissionDocument) -> Iterator[str]:
    named = []
    for number, (step, keys) in enumerate(
        zip(document.spec.steps, document.tables.get("steps", []), strict=True), 1
    ):
        if unasked := [key for key in Table(keys).values if _chooses_route(step, key)]:
            named.append(f"{in_words(unasked)} in step {number}")
    if named:
        yield f"These choose a route, and so are not asked of another's plan: {'; '.join(named)}."
    if document.spec.correct:
        yield "The mission's correct = true is not used, as another's plan is flown as it stands."


def _chooses_route(step: Step, key: str) -> bool:
    if step.is_own_burn:
        return key not in _ALWAYS_ASKED
    return key == "vary" or (key in _ROUTE and not step.only_coasts)


def differences(
    document: MissionDocument, theirs: MissionDocument, plan: GivenPlan, finite: bool
) -> Iterator[str]:
    """`finite` says how the burns are flown."""
    yield from _of_model(document, theirs, plan, finite)
    yield from _of_spacecraft(document, plan)
    spec, ours = theirs.spec, document.spec
    own = {
        "claims": any(spec.goals),
        "[targets]": spec.targets and theirs.tables["targets"] != document.tables.get("targets"),
        "[limits]": spec.limits not in (Limits(), ours.limits),
        "[margins]": spec.margins not in (None, ours.margins),
        "[dispersions]": spec.dispersions not in (None, ours.dispersions),
    }
    if ignored := [name for name, is_there in own.items() if is_there]:
        yield f"The plan's own {in_words(ignored)} are not used. Only the mission's count."


def _of_model(
    document: MissionDocument, theirs: MissionDocument, plan: GivenPlan, finite: bool
) -> Iterator[str]:
    ours, other = document.spec, theirs.spec
    if other.forces and set(other.forces) != set(ours.forces):
        flown = (
            f"under the mission's {in_words(ours.forces)}"
            if ours.forces
            else "in the mission's two-body flight"
        )
        yield f"The plan was made for {in_words(other.forces)}, and is flown {flown}."
    constants = [(body.mu, body.radius, body.j2 if ours.forces else 0) for body in (ours.body, other.body)]
    if theirs.tables.get("body") and constants[0] != constants[1]:
        yield f"The plan's constants, with μ = {other.body.mu:.12g} km³/s², give way to the mission's."
    arcs = [bool(burn.duration or burn.thrust) for burn in plan.burns if burn.dv.any()]
    if any(burn.duration is None and not burn.thrust for burn in plan.burns):
        yield (
            "The mission has finite burns, so each of the plan's impulses is a thrust arc, centred on its time. One "
            "that would have to light before the start, in a stay or during the burn before, lights late."
        )
    elif ours.spirals and not all(arcs):
        yield "In a spiral, each of the plan's impulses is a thrust arc, centred on its time."
    if any(arcs) and not finite:
        yield "You ask for impulses, so each of the plan's thrust arcs is an impulse at its middle."


def _of_spacecraft(document: MissionDocument, plan: GivenPlan) -> Iterator[str]:
    ours, theirs = document.spec.spacecraft, plan.written.spacecraft
    if theirs.mass and not ours.mass:
        yield f"The mission gives no mass, so the plan's {show(theirs.mass, 'kg', 6)} is used."
    elif theirs.mass and ours.mass and abs(theirs.mass / ours.mass - 1) > _SAME:
        masses = show(theirs.mass, "kg", 6), show(ours.mass, "kg", 6)
        yield f"The plan was made for a mass of {masses[0]}, and is flown with the mission's {masses[1]}."
    named = [isp for isp in (ours.isp, *(step.isp for step in document.spec.steps)) if isp]
    stated = (burn.isp for burn in plan.burns if burn.isp)
    if other := next(
        (isp for isp in stated if named and all(abs(isp / one - 1) > 10 * _SAME for one in named)), None
    ):
        yield f"The plan has an Isp of {show(other, 's')}. The propellant goes by the mission's instead."
    if theirs.dry_mass and not ours.dry_mass:
        yield "The plan's dry mass is not used. To have the tank checked, give dry_mass in the mission."
