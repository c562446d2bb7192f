"""The rules of the tree that import-linter and ruff cannot hold."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [
    path for name in ("analytic", "burnproof", "sim", "validation") for path in (ROOT / name).rglob("*.py")
]


def test_a_class_name_has_one_meaning():
    trees = [ast.parse(path.read_text("utf-8")) for path in SOURCES]
    names = Counter(
        node.name.lstrip("_") for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_the_architecture_page_lists_every_folder():
    shown, above = set(), []
    for line in (
        (ROOT / "docs/architecture.md").read_text("utf-8").split("```tree\n")[1].split("```")[0].splitlines()
    ):
        above[(len(line) - len(line.lstrip())) // 2 :] = [line.split()[0]]
        shown.add("".join(above))
    folders = {f"{path.parent.relative_to(ROOT).as_posix()}/" for path in SOURCES}
    assert shown == folders | {"tests/", "benchmarks/"}


@pytest.mark.parametrize("name", ["sim.py", "validation.py", "analytic/__init__.py"])
def test_a_users_file_that_hides_a_package_is_named(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("import burnproof as bp\nbp.verify('slot-move')\n")
    (tmp_path / "other.py").write_text("import burnproof.plot\n")
    scripts = [["other.py"], *[[name]] * ("/" not in name)]
    for arguments in [*scripts, ["-m", "burnproof", "verify", "slot-move"]]:
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert f"{tmp_path / name.split('/')[0]} hides burnproof's own package" in done.stderr
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
