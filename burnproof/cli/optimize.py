import click

from burnproof.cli.common import as_flags, json_option, print_json, typed


@click.command()
@click.argument("mission")
@click.option("--deadline", metavar="TIME", help='Find the cheapest plan that ends by then, such as "7 d".')
@click.option("--max-dv", metavar="SPEED", help='Find the fastest plan within this, such as "4200 m/s".')
@click.option("--any-order", is_flag=True, help="Also choose the order of the targets.")
@click.option("--front", is_flag=True, help="List the cheapest plan found for every deadline.")
@click.option("--plot", metavar="FILE", help="Draw that front, as .png, .svg or .pdf.")
@click.option("--primer", metavar="FILE", help="Draw the new plan's primer vector, as .png, .svg or .pdf.")
@click.option("-o", "--output", metavar="FILE", help="Write the new mission here.")
@click.option("--overwrite", is_flag=True, help="Let the output replace the input file.")
@json_option
def optimize(
    mission: str,
    deadline: str | None,
    max_dv: str | None,
    any_order: bool,
    front: bool,
    plot: str | None,
    primer: str | None,
    output: str | None,
    overwrite: bool,
    as_json: bool,
) -> int:
    """Keep a mission's goals, and choose its waits, routes and burns."""
    from burnproof.api import optimize as optimizing
    from burnproof.api.mission import document_of, load
    from burnproof.api.verify import record_of
    from burnproof.formats.files import require_writable
    from burnproof.report.terminal.console import show_report
    from burnproof.report.terminal.optimum import optimum_report
    from burnproof.report.terminal.progress_bar import shown_progress

    loaded, whole = load(mission), front or plot is not None
    document = document_of(loaded)
    require_writable(output, plot, primer, keep=document.orbit_paths if overwrite else document.inputs)
    if plot is not None or primer is not None:
        from burnproof import plot as drawings
        from burnproof.report.drawing.canvas import figure_format, save_figure

        for path in (plot, primer):
            if path is not None:
                figure_format(path)
    limits = {"deadline": typed(deadline), "max_dv": typed(max_dv)}
    with shown_progress() as progress, as_flags(limits):
        best = optimizing.optimize(loaded, **limits, any_order=any_order, front=whole, progress=progress)
    written = []
    if output is not None and best and best.mission:
        written.append(best.mission.save(output))
    if plot is not None:
        written.append(save_figure(drawings.front(best), plot))
    if primer is not None and best.verdict is not None:
        written.append(save_figure(drawings.primer(best), primer))
    record = None if best.verdict is None else record_of(best.verdict)
    if as_json:
        print_json(best.to_dict() | {"files": [str(path) for path in written]})
    else:
        show_report(optimum_report(best, record, front, [f"Wrote {path}" for path in written]))
    return 0 if best else 1
