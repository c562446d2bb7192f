import click

from burnproof.cli.common import json_option, print_json
from burnproof.cli.flying import Flying, flying_options


@click.command()
@click.argument("mission")
@click.option(
    "-o",
    "--output",
    "folder",
    required=True,
    metavar="DIR",
    help="The folder to write to. It is made if need be.",
)
@click.option(
    "--format", "formats", default="png", show_default=True, metavar="LIST", help="Any of png, svg and pdf."
)
@flying_options
@json_option
def plot(mission: str, folder: str, formats: str, flying: Flying, as_json: bool) -> int:
    """Draw a mission, as it was flown."""
    from burnproof.plot import left_over, save_all
    from burnproof.terminal.console import line, note, show_report
    from burnproof.terminal.verdict import closing_lines

    verdict = flying.verify(mission)
    paths = save_all(verdict, folder, formats.replace(",", " ").split())
    if as_json:
        print_json(
            {"format": 1, "verdict": "pass" if verdict else "fail", "files": [str(path) for path in paths]}
        )
    else:
        stale = [note(f"{path} is not of this mission, and is left as it was.") for path in left_over(paths)]
        show_report([*(line(f"Wrote {path}") for path in paths), *stale, *closing_lines(verdict._judged)])
    return 0 if verdict else 1
