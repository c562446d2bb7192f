"""Budgets for a manoeuvre or a life. Each value is a string with its unit, an astropy Quantity, or an array of them.

Every function also takes `mass` and `isp`, for propellant, and the body's `mu`, `radius` and `rotation_rate`.
"""

from burnproof.budget.from_ground import geo, launch
from burnproof.budget.loops import phasing
from burnproof.budget.low_thrust import spiral
from burnproof.budget.result import Budget
from burnproof.budget.to_geo import gto, injection
from burnproof.budget.transfers import plane_change, transfer
from burnproof.budget.whole_life import life

__all__ = [
    "Budget",
    "geo",
    "gto",
    "injection",
    "launch",
    "life",
    "phasing",
    "plane_change",
    "spiral",
    "transfer",
]
