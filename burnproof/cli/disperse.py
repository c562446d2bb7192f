from typing import Any

import click

from burnproof.cli.common import as_flags, json_option, print_json, typed
from burnproof.cli.flying import correct_option, finite_option, forces_option, plan_option, within_option


@click.command()
@click.argument("mission")
@click.option("--runs", default="10000", show_default=True, metavar="N", help="How many flights.")
@click.option(
    "--seed", default="0", show_default=True, metavar="S", help="The same seed gives the same result."
)
@click.option("--guided", is_flag=True, help="Re-target the remaining burns from the state reached.")
@click.option("--engine", metavar="NAME", help="scipy or taylor.  [default: taylor, if it is installed]")
@plan_option
@within_option
@forces_option
@finite_option
@correct_option
@click.option("--workers", metavar="N", help="Threads to use.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@click.option("--csv", metavar="FILE", help="Write a row for each run.")
@click.option("--plot", metavar="FILE", help="Draw histograms, as .png, .svg or .pdf.")
@json_option
def disperse(mission: str, csv: str | None, plot: str | None, as_json: bool, **options: Any) -> None:
    """Fly a mission many times, with the errors of its [dispersions]."""
    from burnproof.api import disperse as dispersing
    from burnproof.api.mission import document_of, load
    from burnproof.formats.files import require_writable
    from burnproof.report.terminal.console import line, show_report
    from burnproof.report.terminal.dispersion import dispersion_report
    from burnproof.report.terminal.progress_bar import shown_progress

    loaded = load(mission)
    inputs, options["within"] = document_of(loaded).inputs, typed(options["within"])
    if options["plan"] is not None:
        options["plan"] = load(options["plan"])
        inputs += document_of(options["plan"]).inputs
    require_writable(csv, plot, keep=inputs)
    if plot is not None:
        from burnproof.report.drawing.canvas import figure_format

        figure_format(plot)
    with shown_progress() as progress, as_flags(options):
        result = dispersing.disperse(loaded, **options, progress=progress)
    written = [] if csv is None else [result.save_csv(csv)]
    if plot is not None:
        from burnproof.plot.spreads import dispersion
        from burnproof.report.drawing.canvas import save_figure

        written.append(save_figure(dispersion(result), plot))
    if as_json:
        print_json(result.to_dict() | {"files": [str(path) for path in written]})
    else:
        show_report([*dispersion_report(result), *(line(f"Wrote {path}") for path in written)])
