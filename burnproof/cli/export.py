import click

from burnproof.cli.common import as_flags, json_option, typed
from burnproof.cli.flying import Flying, flying_options, show_written


@click.command()
@click.argument("mission")
@click.option("--oem", metavar="FILE", help="A CCSDS ephemeris, with a segment for each coast.")
@click.option("--opm", metavar="FILE", help="A CCSDS state, with the manoeuvres.")
@click.option("--czml", metavar="FILE", help="A scene for Cesium.")
@click.option("--csv", metavar="FILE", help="A table of states and ranges.")
@click.option("--gmat", metavar="FILE", help="A GMAT script, with any gravity or air file beside it.")
@click.option("--steering", metavar="FILE", help="A table of each spiral's steering law.")
@click.option("--step", metavar="TIME", help="Time between samples.  [default: 2° of orbit, more if long]")
@flying_options
@json_option
def export(mission: str, step: str | None, flying: Flying, as_json: bool, **files: str | None) -> int:
    """Write the flown trajectory for other tools."""
    from burnproof.api import export as exporting
    from burnproof.api.verify import record_of

    paths = {kind: path for kind, path in files.items() if path is not None}
    loaded = flying.load(mission)
    with as_flags(["step"]):
        seconds = exporting.require_exportable(loaded, paths, typed(step))
        verdict = flying.verify(loaded)
        written = exporting.export(verdict, **paths, step=typed(step))
    return show_written(verdict, written, as_json, exporting.export_notes(record_of(verdict), paths, seconds))
