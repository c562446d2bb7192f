import click

from burnproof.cli.common import json_option, typed
from burnproof.cli.flying import Flying, flying_options, plan_option, show_written, within_option


@click.command()
@click.argument("mission")
@click.option("-o", "--output", "folder", required=True, metavar="DIR", help="The folder, made if need be.")
@click.option(
    "--format", "formats", default="png", show_default=True, metavar="LIST", help="Any of png, svg and pdf."
)
@plan_option
@within_option
@flying_options
@json_option
def plot(
    mission: str,
    folder: str,
    formats: str,
    plan: str | None,
    within: str | None,
    flying: Flying,
    as_json: bool,
) -> int:
    """Draw a mission, as it was flown."""
    from burnproof.plot import left_over, save_all

    verdict = flying.verify(mission, plan=plan, within=typed(within))
    paths = save_all(verdict, folder, formats.replace(",", " ").split())
    stale = [f"{path} is not of this mission, and is left as it was." for path in left_over(paths)]
    return show_written(verdict, paths, as_json, stale)
