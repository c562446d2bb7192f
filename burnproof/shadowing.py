"""Three of our packages have names that a user's own script may well have, and Python then finds that first."""

import sys
from importlib.util import find_spec
from pathlib import Path


def require_own_packages() -> None:
    for name in ("analytic", "sim", "validation"):
        ours = Path(__file__).parents[1] / name / "__init__.py"
        found = getattr(sys.modules.get(name), "__file__", None) or getattr(find_spec(name), "origin", None)
        if found and ours.exists() and Path(found).exists() and not ours.samefile(found):
            theirs = Path(found).parent if Path(found).stem == "__init__" else Path(found)
            problem = (
                f"{theirs} hides burnproof's own package `{name}`, as Python finds it first. "
                f"Rename it, to my_{theirs.name} say."
            )
            if Path(sys.argv[0]).stem == "burnproof" or (
                sys.argv[0] == "-m" and "burnproof" in sys.orig_argv
            ):
                print(f"error: {problem}", file=sys.stderr)
                raise SystemExit(2)  # a traceback's status is 1, which would read as a failed mission
            raise ImportError(problem, name=name, path=found)
