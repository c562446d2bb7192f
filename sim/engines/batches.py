"""What sets the columns of a batch apart: their clocks, their masses and their engines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sim import forces
from sim.dynamics import Dynamics
from sim.vectors import Array, Indices

Times = float | Array  # one for all columns, or one for each


@dataclass(frozen=True, eq=False)
class Fleet:
    """Each column's mass as it sets out and, if the engine runs, its thrust and its direction in the thrust's frame."""

    mass: Array
    thrust: Array | None = None
    direction: Array | None = None

    def __getitem__(self, columns: Indices) -> "Fleet":
        engine = (None if part is None else part[..., columns] for part in (self.thrust, self.direction))
        return Fleet(self.mass[columns], *engine)

    def constants(self, dynamics: Dynamics, time: Times) -> dict[str, Times]:
        """The fleet's own values, which replace those of `forces.constants`."""
        own: dict[str, Times] = {} if dynamics.is_two_body else {"mass": self.mass}
        if self.thrust is not None and self.direction is not None:
            own |= {"thrust": self.thrust, "flow": self.thrust / dynamics.craft.exhaust_speed}
            own |= {"ignition": time, **dict(zip(("aim_1", "aim_2", "aim_3"), self.direction, strict=True))}
        return own


def stretches(
    dynamics: Dynamics, time: Times, until: Times, fleet: Fleet | None
) -> Iterator[tuple[Times, Times, dict[str, Times]]]:
    """Each stretch's start, end and constants. Some columns go forwards first, and then the rest go back."""
    length, turn = forces.span_of(dynamics), np.maximum(time, until)
    own = fleet.constants(dynamics, time) if fleet else {}
    spans = range(int(np.min(np.minimum(time, until)) // length), int(np.max(turn) // length) + 1)
    for start, end, order in ((time, turn, spans), (turn, until, spans[::-1])):
        for span in order:
            edges = span * length if span else 0.0, (span + 1) * length
            first, last = np.clip(start, *edges), np.clip(end, *edges)
            if np.any(first != last):
                yield first, last, {**forces.constants(dynamics, span), **own}


def of_columns(value: Times, columns: slice | Indices) -> Times:
    return value[columns] if isinstance(value, np.ndarray) else value
