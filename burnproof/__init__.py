"""Plan an orbit mission in closed form, fly it numerically, and learn whether the plan is right.

The names in `__all__` are the public API. They load on first use, so that `burnproof --help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from burnproof import budget, plot
    from burnproof.dispersing import disperse
    from burnproof.exporting import export
    from burnproof.mission import Mission, load
    from burnproof.optimizing import optimize
    from burnproof.planning import Plan, plan
    from burnproof.validating import validate
    from burnproof.verifying import Verdict, verify
    from sim.errors import InputError

_HOMES = {
    "InputError": "sim.errors",
    "Mission": "burnproof.mission",
    "Plan": "burnproof.planning",
    "Verdict": "burnproof.verifying",
    "disperse": "burnproof.dispersing",
    "export": "burnproof.exporting",
    "load": "burnproof.mission",
    "optimize": "burnproof.optimizing",
    "plan": "burnproof.planning",
    "validate": "burnproof.validating",
    "verify": "burnproof.verifying",
}

__all__ = [
    "InputError",
    "Mission",
    "Plan",
    "Verdict",
    "budget",
    "disperse",
    "export",
    "load",
    "optimize",
    "plan",
    "plot",
    "validate",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("burnproof")
    if name in ("budget", "plot"):
        return import_module(f"burnproof.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'burnproof' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
