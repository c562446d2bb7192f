"""Programs and files from every release still work. Each folder here was written by its release: never edit one."""

import json
from pathlib import Path

import pytest
from release.surface import PARTS, outcome

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/stored"))


@pytest.mark.parametrize("part", PARTS)
def test_nothing_that_was_released_is_gone(part):
    now = PARTS[part]()
    assert RELEASES
    for release in RELEASES:
        pinned = json.loads((release / f"{part}.json").read_text())
        gone = {key: set(then) - now[key] if key in now else "all" for key, then in pinned.items()}
        assert {key: lost for key, lost in gone.items() if lost} == {}


@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("stored/*"))],
    ids=lambda path: f"{path.parents[1].name}-{path.name}",
)
def test_a_stored_file_gives_what_it_gave(path):
    then, now = json.loads((path.parents[1] / "outcomes.json").read_text())[path.name], outcome(path)
    assert now.keys() == then.keys()
    for key, value in then.items():
        assert now[key] == pytest.approx(value, abs=1e-7 if key.endswith("km_s") else 1e-3), key
