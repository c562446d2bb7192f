"""What the user wrote that has no part in a flight or an optimised plan, so that it can be named."""

from collections.abc import Collection, Mapping
from typing import Any

from analytic.plan import ManoeuvrePlan
from burnproof.formats.mission_file.document import MissionDocument
from burnproof.formats.mission_file.step_keys import ROUTE
from burnproof.formats.mission_file.table_keys import BUILD_KEYS, SUN_SYNCHRONOUS
from burnproof.formats.values.table import Table, keyword


def unused_keys(document: MissionDocument, plan: ManoeuvrePlan) -> tuple[str, ...]:
    """List the keys that have no part in one flight, under the mission's own force model."""
    spec, tables = document.spec, document.tables
    has_mass, forces = spec.spacecraft.mass is not None, set(spec.forces)
    on_surfaces = bool(forces & {"drag", "srp"})
    build = {"area": on_surfaces, "drag_coefficient": "drag" in forces, "reflectivity": "srp" in forces}
    no_build = dict.fromkeys(BUILD_KEYS, False)  # of a target that follows a file
    engine = (
        spec.spacecraft.isp or spec.spacecraft.thrust or any(step.isp or step.thrust for step in spec.steps)
    )
    orbits = [tables.get("start", {}), *tables.get("targets", {}).values(), *tables.get("steps", [])]
    has_sso = any(keyword(str(Table(keys).values.get("inclination"))) in SUN_SYNCHRONOUS for keys in orbits)
    used: dict[str, tuple[Any, Mapping[str, object]]] = {
        "[body]": (tables.get("body", {}), {"j2": "j2" in forces or has_sso}),
        "[limits]": (tables.get("limits", {}), {"keep_out": spec.targets}),
        "[spacecraft]": (
            tables.get("spacecraft", {}),
            build | {"isp": has_mass, "thrust": has_mass, "mass": on_surfaces or engine},
        ),
        **{
            f"[targets.{name}]": (
                keys,
                no_build if name in spec.ephemerides else build | {"mass": on_surfaces},
            )
            for name, keys in tables.get("targets", {}).items()
        },
        **{
            f"step {n}": (keys, _step_uses(plan, n))
            for n, keys in enumerate(tables.get("steps", []), start=1)
        },
    }
    if document.origin.script:  # GMAT gives each vehicle a build, whether or not the user did
        used = {
            place: uses for place, uses in used.items() if not place.startswith(("[spacecraft", "[targets"))
        }
    for place, file in document.files.items():
        used[f"{place} {file.key}'s"] = file.build, used["[spacecraft]" if place == "[start]" else place][1]
    found = [
        f"{place} {key}"
        for place, (keys, uses) in used.items()
        for key in Table(keys).values
        if not uses.get(key, True)
    ]
    return (*found, "[dispersions]") if spec.dispersions is not None else tuple(found)


def _step_uses(plan: ManoeuvrePlan, number: int) -> dict[str, bool]:
    """A step's engine needs a burn to fire, and a mass. A launch is an impulse whatever its thrust."""
    fires = plan.mission.spacecraft.mass is not None and any(burn.step == number for burn in plan.budget)
    is_ascent = plan.steps[number - 1].written.is_ascent
    return {
        "isp": fires,
        "thrust": fires and not is_ascent,
        "vary": plan.mission.correct or plan.uncorrected is not None,
    }


def assumed_builds(document: MissionDocument) -> list[str]:
    """Drag and radiation pressure part two vehicles by the difference in their builds, so a guess at one matters."""
    if not {"drag", "srp"} & set(document.spec.forces):
        return []
    notes = []
    for name, keys in document.tables.get("targets", {}).items():
        file = document.files.get(f"[targets.{name}]")
        given = Table(keys).values | (file.build if file else {})
        missing = [key for key in ("mass", "area") if key not in given]
        if missing and name not in document.spec.ephemerides:
            notes.append(
                f"[targets.{name}] gives no {' or '.join(missing)}, so it is flown with the spacecraft's."
            )
    return notes


def chosen_afresh(
    document: MissionDocument, optimised: MissionDocument, kept: int, freed: Collection[int | None]
) -> list[str]:
    """After the first `kept` steps, the optimiser replaces the waits, the burns and the keys of a route.

    `freed` has the indices of the steps whose goals it meets by free impulses.
    """
    notes, moves = [], [step.moves_by for step in optimised.spec.steps]
    for number, (step, keys) in enumerate(
        zip(document.spec.steps, document.tables["steps"], strict=True), start=1
    ):
        if number <= kept:
            continue
        given = [key for key in Table(keys).values if key in (*ROUTE, "from")]
        if not step.states_goal:
            notes.append(f"Step {number} ({step.do}) is left out.")
        elif given and not step.only_coasts:
            notes.append(f"Step {number} ({step.do}) leaves out your {', '.join(given)}, to choose afresh.")
        if step.moves_by is not None and number - 1 in freed:
            notes.append(
                f"Step {number} (relocate) ends where by says, either way round. Claims check its slot."
            )
        elif step.moves_by is not None and step.moves_by not in moves:
            notes.append(f"Step {number} (relocate) ends where by says, but goes the other way round.")
    return notes
