from typing import Any

import click

from burnproof.cli.common import json_option, typed
from burnproof.cli.flying import flying_options, plan_option


@click.command()
@click.argument("mission", nargs=-1, required=True)
@click.option(
    "--cross-check",
    is_flag=True,
    help="Have a peer fly the same burns: boinor, or with forces Orekit or GMAT.",
)
@click.option("--peer", metavar="NAME", help="Cross-check with boinor, orekit or gmat.")
@click.option(
    "--peer-python", metavar="PATH", help="Run the peer in this Python. For two bodies, poliastro by default."
)
@plan_option
@click.option(
    "--against", metavar="FILE", help="Compare the flight with an OEM, STK .e, SP3 or Starlink file."
)
@click.option("--object", metavar="NAME", help="Which object of that file, if it has several.")
@click.option(
    "--within",
    metavar="LENGTH",
    help="How far off the plan's goals, or that ephemeris, it may be.  [default: 1 km]",
)
@click.option("--all-checks", is_flag=True, help="List every check, in place of the goals.")
@click.option("--all-burns", is_flag=True, help="List every firing of station-keeping and of spirals.")
@flying_options
@click.option("-o", "--output", metavar="FILE", help="Write what was flown as a mission of plain burns.")
@click.option("--junit", metavar="FILE", help="Also write JUnit XML, with a test for each mission.")
@click.option("-q", "--quiet", is_flag=True, help="Print only what needs attention, and the verdict.")
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Missions to fly at once.  [default: all cores]",
)
@json_option
def verify(mission: tuple[str, ...], workers: int | None, within: str | None, **options: Any) -> int:
    """Plan a mission, fly it, and say whether the plan is right.

    MISSION is a mission file, a CCSDS OPM, a GMAT script, or the name of a bundled example. Several, or a
    folder of them, end with one summary and the worst status.
    """
    from burnproof.cli.verifying import Verifying
    from burnproof.formats.mission_file.folders import hides_missions, is_folder

    for name in filter(hides_missions, mission):
        fix = f"For the missions in the folder of that name, write ./{name}"
        click.echo(f"Warning: {name} is the bundled example. {fix}", err=True)
    checks = {
        key: options.pop(key) for key in ("cross_check", "peer", "peer_python", "against", "object", "plan")
    }
    verifying = Verifying(checks=checks | {"within": typed(within)}, **options)
    if len(mission) == 1 and not is_folder(mission[0]):
        return verifying.one(mission[0])
    return verifying.several(mission, workers)
