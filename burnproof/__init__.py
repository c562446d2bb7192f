"""Plan an orbit mission in closed form, fly it numerically, and learn whether the plan is right.

The names in `__all__` are the public API. They load on first use, so that `burnproof --help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from burnproof import budget, plot
    from burnproof.dispersing import Dispersion, disperse
    from burnproof.exporting import export
    from burnproof.mission import Mission, load
    from burnproof.optimizing import optimize
    from burnproof.optimum import Optimum
    from burnproof.planning import Plan, plan
    from burnproof.snapshot import Snapshot
    from burnproof.validating import Validation, validate
    from burnproof.verifying import Verdict, verify
    from sim.errors import InputError
    from validation.checks.check import Check

__all__ = [
    "Check",
    "Dispersion",
    "InputError",
    "Mission",
    "Optimum",
    "Plan",
    "Snapshot",
    "Validation",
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

_HOMES = {
    "burnproof.dispersing": ["Dispersion", "disperse"],
    "burnproof.exporting": ["export"],
    "burnproof.mission": ["Mission", "load"],
    "burnproof.optimizing": ["optimize"],
    "burnproof.optimum": ["Optimum"],
    "burnproof.planning": ["Plan", "plan"],
    "burnproof.snapshot": ["Snapshot"],
    "burnproof.validating": ["Validation", "validate"],
    "burnproof.verifying": ["Verdict", "verify"],
    "sim.errors": ["InputError"],
    "validation.checks.check": ["Check"],
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("burnproof")
    if name in ("budget", "plot"):
        return import_module(f"burnproof.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'burnproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
