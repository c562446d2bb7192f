import click

from burnproof.cli.common import as_flags, json_option, print_json, typed


@click.command()
@click.argument("mission")
@click.option("--deadline", metavar="TIME", help='Find the cheapest plan that ends by then, such as "7 d".')
@click.option("--max-dv", metavar="SPEED", help='Find the fastest plan within this, such as "4200 m/s".')
@click.option("--any-order", is_flag=True, help="Also choose the order of the targets.")
@click.option("--front", is_flag=True, help="List the cheapest plan for every deadline.")
@click.option("--plot", metavar="FILE", help="Draw that front, as .png, .svg or .pdf.")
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
    output: str | None,
    overwrite: bool,
    as_json: bool,
) -> int:
    """Keep a mission's goals, and choose its waits, routes and revolutions."""
    from burnproof import optimizing
    from burnproof.files import require_writable
    from burnproof.mission import load
    from burnproof.terminal.console import line, show_report
    from burnproof.terminal.optimum import optimum_report
    from burnproof.terminal.progress import shown_progress

    loaded, whole = load(mission), front or plot is not None
    require_writable(output, plot, keep=loaded._orbit_files if overwrite else loaded._inputs)
    if plot is not None:
        from burnproof.plot.canvas import figure_format

        figure_format(plot)
    with shown_progress() as progress, as_flags(["deadline", "max_dv"]):
        best = optimizing.optimize(
            loaded,
            deadline=typed(deadline),
            max_dv=typed(max_dv),
            any_order=any_order,
            front=whole,
            progress=progress,
        )
    written = []
    if output is not None and best and best.mission:
        written.append(best.mission.save(output))
    if plot is not None:
        from burnproof.plot.canvas import save_figure
        from burnproof.plot.fronts import front as draw_front

        written.append(save_figure(draw_front(best), plot))
    if as_json:
        print_json(best.to_dict() | {"files": [str(path) for path in written]})
    else:
        show_report([*optimum_report(best, front), *(line(f"Wrote {path}") for path in written)])
    return 0 if best else 1
