"""The flight as arrays."""

from dataclasses import dataclass

import numpy as np

from burnproof.formats.exports.samples import coasts
from burnproof.formats.values.table import choose
from burnproof.report.data.columns import Columns, Tabular, preview, spread_out
from burnproof.report.markup import plain
from sim.errors import InputError, at_place
from sim.flight import Flight
from sim.vectors import Array


@dataclass(frozen=True, eq=False)
class Trajectory(Tabular):
    """N times from the epoch, and N × 3 positions and velocities in the working frame. At a burn: just after it."""

    t_s: Array
    r_km: Array
    v_km_s: Array

    @property
    def columns(self) -> Columns:
        return {"t_s": self.t_s, **spread_out("r_km", self.r_km), **spread_out("v_km_s", self.v_km_s)}

    def _repr_html_(self) -> str:
        return plain(preview(self.columns, "state"))


def trajectory_of(flight: Flight, times: Array | None, target: str | None) -> Trajectory:
    """The default times are the spacecraft's for a target too, so that the two can be subtracted."""
    if target is not None and not (isinstance(target, str) and target in flight.plan.targets):
        with at_place("target"):
            if not flight.plan.targets:
                raise InputError("this mission has no targets. Leave it out, for the spacecraft's own path.")
            target = choose(target, flight.plan.targets, "target")
    if times is None:
        times = np.unique(np.concatenate([[0.0, flight.duration], *(own for own, _ in coasts(flight, None))]))
    states = flight.sample(times, target)
    return Trajectory(times, states[:, :3], states[:, 3:])
