from typing import Any

import click

from burnproof.cli.common import as_flags, json_option, print_json


@click.command()
@click.argument("suites", nargs=-1, metavar="[SUITE]...")
@click.option("--all-cases", is_flag=True, help="Show each case, as when suites are named.")
@click.option("--seed", default=0, show_default=True, help="Seed of the random sweeps.")
@click.option("--missions", default=200, show_default=True, help="Missions in a random sweep.")
@click.option(
    "--peer-python", metavar="PATH", help="Take poliastro, and any Orekit or GMAT, from this Python."
)
@click.option("--workers", type=int, help="Processes that share the suites.  [default: all cores]")
@click.option("--junit", metavar="FILE", help="Also write JUnit XML.")
@json_option
def validate(
    suites: tuple[str, ...],
    all_cases: bool,
    workers: int | None,
    junit: str | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Hold burnproof against published figures, a peer and random missions.

    A SUITE is your own TOML file of cases, or one of: abbasi, mit-leo, mit-geo, forum, slides, tools,
    optimiser, apogee-engine, set-time, lambert, station-keeping, low-thrust, peer, sweep, convergence,
    forces, references, perturbed, injections, spirals. The default is all of these.
    """
    from burnproof.cases import validate as validating
    from burnproof.formats.exports.junit import junit_xml, validation_cases
    from burnproof.formats.files import require_writable, write_file
    from burnproof.report.terminal.console import show_report
    from burnproof.report.terminal.progress_bar import shown_progress
    from burnproof.report.terminal.validation import validation_report
    from validation.processes import cores

    require_writable(junit, keep=suites)
    with shown_progress() as progress, as_flags(["seed", "missions", "workers"]):
        workers = cores() if workers is None else workers
        result = validating.validate(*suites, **options, progress=progress, workers=workers)
    if junit is not None:
        write_file(junit, junit_xml("burnproof validate", list(validation_cases(result))))
    if as_json:
        print_json(result.to_dict())
    else:
        show_report(validation_report(result, all_cases or bool(suites)))
    return 0 if result.passed else 1
