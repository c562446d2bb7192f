"""The verdict's burns, flown again with the body, the forces and the engine that the tables give."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.mutants.judge.geometry import (
    GRAVITY,
    J2,
    MU,
    RADIUS,
    SIDEREAL_DAY,
    SPIN,
    Array,
    Orbit,
    size,
    unit,
    wrapped,
)
from validation.suites.audit import Audit, _in_space

Document = dict[str, Any]
# A check is a name, an error, and the error that is allowed. If none is allowed, the error may be a truth value.
Check = tuple[str, Any, float]

EARTH = {"mu_km3_s2": MU, "radius_km": RADIUS, "j2": J2, "rotation_rate_rad_s": SPIN}
_BETWEEN_INTEGRATORS = 1.1  # each of the product's tolerances is widened by this factor
_RUN_ON = 600.0  # s for which a target is flown past the end, for a hold point ahead of it


@dataclass(frozen=True, eq=False)
class Firing:
    """One burn as it was flown again. An impulse has `needs` too, which is the time that its engine would take."""

    reported: Document
    ignition: float
    cut_off: float
    needs: float
    before: Array
    after: Array

    @property
    def kind(self) -> str:
        return str(self.reported["label"].split(",")[0])

    @property
    def dv(self) -> float:
        return size(self.reported["command_km_s"])


def state_of(reported: Document) -> Array:
    return np.array([*reported["r_km"], *reported["v_km_s"], 0.0])


class Reflight(Audit):
    """The audit's integrator, with a launch pad, each step's own engine, and the product's tolerances.

    While `fly_steps` is paused after a step, `step`, `began`, `start` and `firings` describe that step, and `time`
    and `state` are at its end. The flight sets out from the reported states, which `starts` holds to the tables.
    """

    def __init__(self, tables: Document, verdict: Document) -> None:
        self.reported, self.forces, self.finite = (
            verdict,
            tables.get("forces", []),
            tables.get("finite", False),
        )
        written = {"body": EARTH, "epoch": tables["epoch"], "forces": self.forces, "finite": self.finite}
        super().__init__(tables, verdict | written | {"duration_s": verdict["duration_s"] + _RUN_ON})
        self.is_exact = not (self.forces or self.finite)
        self.position = _BETWEEN_INTEGRATORS * (1e-3 if self.is_exact else 0.1)
        self.velocity = _BETWEEN_INTEGRATORS * (1e-6 if self.is_exact else 1e-5)
        self.instant = _BETWEEN_INTEGRATORS * 0.01
        self.on_pad = "latitude" in tables["start"]
        self.all_firings: list[Firing] = []
        self.step_starts: list[tuple[float, Array]] = []
        self.backwards = 0.0

    def fly_steps(self) -> Iterator[int]:
        """Fly one step at a time, and yield its number as it ends."""
        for number, step in enumerate(self.tables["steps"], start=1):
            self.number, self.step = number, step
            self.began, self.start, self.runs = self.time, self.state, []
            self.step_starts.append((self.time, self.state))
            self.firings: list[Firing] = []
            end = self.reported["steps"][self.number - 1]["t_s"]
            if self.step["do"] == "spiral":
                self._accept_spiral(end)
            else:
                for burn in (burn for burn in self.reported["burns"] if burn["step"] == self.number):
                    self._fly(burn["t_s"])
                    self._fire(burn)
                self._fly(end)
            self.times, self.states = (
                self._samples() if self.runs else (np.array([self.time]), self.state[:, None])
            )
            yield self.number

    @property
    def engine(self) -> Document:
        """The spacecraft's table, with the present step's own thrust and Isp."""
        own = {key: self.step[key] for key in ("thrust", "isp") if key in self.step}
        return dict(self.tables.get("spacecraft", {})) | own

    @property
    def earlier_steps(self) -> list[Document]:
        return list(self.tables["steps"][: self.number - 1])

    @property
    def later_steps(self) -> list[Document]:
        return list(self.tables["steps"][self.number :])

    @property
    def angle(self) -> float:
        """The angle that the tolerance of position amounts to at the present radius."""
        return self.position / size(self.state[:3])

    def twin(self, until: float) -> Any:
        """Return scipy's solution for a twin that sets out with the step and does not burn."""
        return self._twin(until)

    def pad_at(self, time: float) -> Array:
        """Return the state of the launch pad, which is the reported start carried round by the Earth."""
        cosine, sine = math.cos(SPIN * time), math.sin(SPIN * time)
        turn, pad = (
            np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]]),
            state_of(self.reported["start"]),
        )
        return np.array([*turn @ pad[:3], *turn @ pad[3:6], 0.0])

    def over_a_day(self, state: Array, time: float) -> tuple[float, float]:
        """Return how far an orbit is from stationary, in km: by its drift, and by its mean eccentricity."""
        times = time + np.linspace(0, SIDEREAL_DAY, 49)
        day = self.physics.fly(state, time, times[-1]).sol(times).T
        drift = wrapped(self.physics.longitude(day[-1], times[-1]) - self.physics.longitude(day[0], time))
        shape, radius = np.trapezoid([Orbit.of(one).shape for one in day], axis=0) / 48, size(state[:3])
        laps = round((day[-1][6] - day[0][6]) / math.tau)
        return (drift + math.tau * (laps - 1)) * radius / (3 * math.pi), size(shape) * radius

    def _fly(self, until: float, push: Any = None) -> None:
        self.backwards = max(self.backwards, self.time - until)
        if self.on_pad:
            self.time, self.state = until, self.pad_at(until)
        else:
            super()._fly(until, push)

    def _fire(self, burn: Document) -> None:
        self.on_pad, before, lit, mass, engine = False, self.state, self.time, self.mass, self.engine
        needs = 0.0
        if mass:
            exhaust = engine["isp"] * GRAVITY
            self.mass = mass * math.exp(-size(burn["command_km_s"]) / exhaust)
            impulse = (mass - self.mass) * exhaust
            sets_thrust = self.step["do"] == "burn" and "dv" in self.step and "duration" in self.step
            thrust = impulse / self.step["duration"] if sets_thrust else engine["thrust"] / 1000
            needs = impulse / thrust
        if self.finite and needs:

            def push(time: float, state: Array) -> Array:
                return unit(_in_space(burn, state)) * thrust / (mass - thrust / exhaust * (time - lit))

            self._fly(lit + needs, push)
        else:
            self.state = self.state + np.array([0, 0, 0, *_in_space(burn, self.state), 0])
        self.firings.append(Firing(burn, lit, self.time, needs, before, self.state))
        self.all_firings.append(self.firings[-1])

    def _accept_spiral(self, end: float) -> None:
        """Take the reported end, because the verdict does not give the steering."""
        self.time, self.state, engine = end, state_of(self.reported["final"]), self.engine
        thrusting = sum(spiral["thrust_time_s"] for spiral in self.reported["spirals"])
        self.mass -= engine["thrust"] / 1000 / (engine["isp"] * GRAVITY) * thrusting
