import click

from burnproof.cli.common import print_json


@click.command()
@click.option("--json", is_flag=True, hidden=True, expose_value=False)  # as every command takes it
def schema() -> None:
    """Print the mission file's JSON Schema, for editors.

    Save it, and start a mission with the line: #:schema ./burnproof.schema.json
    """
    from burnproof.formats.mission_file.schema import mission_schema

    print_json(mission_schema())
