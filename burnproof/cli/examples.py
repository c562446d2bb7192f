import click

from burnproof.cli.common import json_option, print_json
from burnproof.examples import example_paths, example_titles


@click.command()
@click.argument("name", required=False)
@json_option
def examples(name: str | None, as_json: bool) -> None:
    """List the bundled missions, or print one to start your own from."""
    titles = example_titles()
    if name is None:
        if as_json:
            listed = [{"name": key, "title": title} for key, title in titles.items()]
            print_json({"format": 1, "examples": listed})
        else:
            for key, title in titles.items():
                print(f"{key:{max(map(len, titles))}}  {title}")
        return
    from burnproof.formats.values.table import choose

    name = choose(name, titles, "example")
    text = example_paths()[name].read_text("utf-8")
    if as_json:
        print_json({"format": 1, "name": name, "title": titles[name], "toml": text})
    else:
        print(text, end="")
