"""The bundled missions."""

import tomllib
from pathlib import Path


def example_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def example_titles() -> dict[str, str]:
    return {name: tomllib.loads(path.read_text("utf-8"))["name"] for name, path in example_paths().items()}
