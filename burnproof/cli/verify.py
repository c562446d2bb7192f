from typing import Any

import click

from burnproof.cli.common import as_flags, json_option, print_json, typed
from burnproof.cli.flying import Flying, flying_options


@click.command()
@click.argument("mission")
@click.option(
    "--cross-check",
    is_flag=True,
    help="Have a peer fly the same burns: boinor, or with forces Orekit or GMAT.",
)
@click.option("--peer", metavar="NAME", help="Cross-check with boinor, orekit or gmat.")
@click.option(
    "--peer-python", metavar="PATH", help="Run the peer in this Python. For two bodies, poliastro by default."
)
@click.option("--against", metavar="FILE", help="Compare the flight with another tool's OEM.")
@click.option("--within", metavar="LENGTH", help="How far from that OEM it may be.  [default: 1 km]")
@click.option("--all-checks", is_flag=True, help="List every check, not only the worst of each kind.")
@click.option("--all-burns", is_flag=True, help="List every firing of station-keeping and of spirals.")
@flying_options
@click.option("-o", "--output", metavar="FILE", help="Write what was flown as a mission of plain burns.")
@json_option
def verify(
    mission: str,
    all_checks: bool,
    all_burns: bool,
    flying: Flying,
    output: str | None,
    as_json: bool,
    within: str | None,
    **checks: Any,
) -> int:
    """Plan a mission, fly it, and say whether the plan is right.

    MISSION is a mission file, a CCSDS OPM, or the name of a bundled example.
    """
    from burnproof.api.mission import document_of
    from burnproof.formats.mission_file.plain_burns import require_plain_burns

    loaded = flying.load(mission)
    if output is not None:
        require_plain_burns(document_of(loaded))
    with as_flags(["peer"]):
        verdict = flying.verify(loaded, output, within=typed(within), **checks)
    if output is not None and verdict:
        verdict.as_burns().save(output)
    if as_json:
        print_json(verdict.to_dict())
    else:
        from burnproof.api.verify import record_of
        from burnproof.report.terminal.console import show_report
        from burnproof.report.terminal.verdict import verdict_report

        written = f"Wrote {output}" if verdict else f"{output} was not written, as the plan fails."
        show_report(
            verdict_report(record_of(verdict), all_checks, [written] * (output is not None), all_burns)
        )
    return 0 if verdict.passed else 1
