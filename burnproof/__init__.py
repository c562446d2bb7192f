"""Plan an orbit mission in closed form, fly it numerically, and learn whether the plan is right.

The names in `__all__` are the public API. They load on first use, so that `burnproof --help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from burnproof.shadowing import require_own_packages

require_own_packages()

if TYPE_CHECKING:
    from burnproof import budget, keys, plot
    from burnproof.api.disperse import Dispersion, disperse
    from burnproof.api.export import export
    from burnproof.api.mission import Mission, load
    from burnproof.api.optimize import optimize
    from burnproof.api.optimum import Optimum
    from burnproof.api.plan import Plan, plan
    from burnproof.api.verify import Verdict, verify
    from burnproof.cases.validate import validate
    from burnproof.report.data.trajectory import Trajectory
    from burnproof.report.topics.snapshot import Snapshot
    from sim.errors import InputError
    from validation.checks.check import Check
    from validation.suites.case import Validation

__all__ = [
    "Check",
    "Dispersion",
    "InputError",
    "Mission",
    "Optimum",
    "Plan",
    "Snapshot",
    "Trajectory",
    "Validation",
    "Verdict",
    "budget",
    "disperse",
    "export",
    "keys",
    "load",
    "optimize",
    "plan",
    "plot",
    "validate",
    "verify",
]

_HOMES = {
    "burnproof.api.disperse": ["Dispersion", "disperse"],
    "burnproof.api.export": ["export"],
    "burnproof.api.mission": ["Mission", "load"],
    "burnproof.api.optimize": ["optimize"],
    "burnproof.api.optimum": ["Optimum"],
    "burnproof.api.plan": ["Plan", "plan"],
    "burnproof.report.topics.snapshot": ["Snapshot"],
    "burnproof.report.data.trajectory": ["Trajectory"],
    "burnproof.cases.validate": ["validate"],
    "validation.suites.case": ["Validation"],
    "burnproof.api.verify": ["Verdict", "verify"],
    "sim.errors": ["InputError"],
    "validation.checks.check": ["Check"],
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("burnproof")
    if name in ("budget", "keys", "plot"):
        return import_module(f"burnproof.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'burnproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
