"""A second judge for passing verdicts. It imports nothing of ours: it has a mission's tables and the verdict's JSON.

It flies the reported burns with an integrator and forces of its own, and holds the flight to the tables.
"""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import erfa
import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

_ALLOWED = 0.11  # km: a goal's 100 m, and 10 m between two integrators
_GM = {"sun": 1.32712440041e11, "moon": 4902.8}
_DAY = 86400.0


class _Physics:
    """A state is position, velocity and the angle swept."""

    def __init__(self, verdict: Any) -> None:
        body = verdict["body"]
        self.mu, self.radius, self.spin = body["mu_km3_s2"], body["radius_km"], body["rotation_rate_rad_s"]
        self.j2 = body["j2"] * ("j2" in verdict["forces"])
        utc = erfa.ufunc.dtf2d("UTC", *datetime.fromisoformat(verdict["epoch"]).timetuple()[:6])[:2]
        date = erfa.taitt(*erfa.ufunc.utctai(*utc)[:2])  # the bare functions do not warn of years to come
        self.greenwich = erfa.gst06a(*utc, *date)
        times = np.arange(-2, verdict["duration_s"] / 7200 + 40) * 7200
        later = date[0], date[1] + times / _DAY
        places = {"sun": -erfa.epv00(*later)[0]["p"], "moon": erfa.moon98(*later)["p"]}
        self.bodies = [
            (_GM[name], CubicSpline(times, places[name] @ erfa.pnm06a(*date).T * erfa.DAU / 1000))
            for name in _GM
            if name in verdict["forces"]
        ]

    def fly(self, state: Any, start: float, end: float, push: Any = None) -> Any:
        def rates(time: float, values: Any) -> list[float]:
            x, y, z, vx, vy, vz, _ = values.tolist()
            squared = x * x + y * y + z * z
            pull, j2_term = -self.mu * squared**-1.5, 1.5 * self.j2 * self.radius**2 / squared
            level = pull * (1 + j2_term * (1 - 5 * z * z / squared))
            a: Any = level * x, level * y, (level + 2 * pull * j2_term) * z
            for gm, path in self.bodies:
                there = path(time)
                apart = there - values[:3]
                a = a + gm * (apart * (apart @ apart) ** -1.5 - there * (there @ there) ** -1.5)
            a = a + push(time, values) if push else a
            return [vx, vy, vz, *a, math.hypot(y * vz - z * vy, z * vx - x * vz, x * vy - y * vx) / squared]

        options: Any = {"rtol": 1e-12, "atol": 1e-12, "dense_output": True}
        return solve_ivp(rates, (start, max(end, start + 1e-9)), state, "DOP853", **options)

    def elements(self, state: Any) -> tuple[float, Any, Any]:
        """Semi-major axis, eccentricity vector and normal."""
        r, v = state[:3], state[3:6]
        momentum = np.cross(r, v)
        return (
            1 / (2 / _size(r) - v @ v / self.mu),
            np.cross(v, momentum) / self.mu - _unit(r),
            _unit(momentum),
        )

    def longitude(self, state: Any, time: float) -> float:
        return float(math.atan2(state[1], state[0]) - self.greenwich - self.spin * time)


def _size(vector: Any) -> float:
    return float(np.linalg.norm(vector))


def _unit(vector: Any) -> Any:
    return vector / _size(vector)


def _in_space(burn: Any, state: Any) -> Any:
    r, v, command = state[:3], state[3:6], np.array(burn["command_km_s"])
    if burn["frame"] == "inertial":
        return command
    n = _unit(np.cross(r, v))
    axes = (
        [_unit(r), np.cross(n, _unit(r)), n]
        if burn["frame"] == "RTN"
        else [_unit(v), n, np.cross(_unit(v), n)]
    )
    return command @ np.array(axes)


class Audit:
    def __init__(self, tables: Any, verdict: Any) -> None:
        self.tables, self.verdict, self.physics = tables, verdict, _Physics(verdict)
        self.time, self.state = 0.0, np.array([*verdict["start"]["r_km"], *verdict["start"]["v_km_s"], 0.0])
        self.mass, self.met = tables.get("spacecraft", {}).get("mass"), ""
        self.longest = 0.0
        self.targets = {
            name: self.physics.fly([*start["r_km"], *start["v_km_s"], 0.0], 0.0, verdict["duration_s"]).sol
            for name, start in verdict["targets"].items()
        }

    def faults(self) -> Iterator[str]:
        """Each miss is in km, or the like of it."""
        since = 0.0  # where a timed wait counts from
        for number, (step, flown) in enumerate(
            zip(self.tables["steps"], self.verdict["steps"], strict=True), start=1
        ):
            self.began, self.start = self.time, self.state
            self.runs, self.turns = list[Any](), dict[str, float]()
            for burn in (burn for burn in self.verdict["burns"] if burn["step"] == number):
                self._fly(burn["t_s"])
                self._fire(burn)
            self._fly(flown["t_s"])
            misses = dict(getattr(self, f"_{step['do']}")(step))
            if "duration" in step:
                misses["duration"] = (
                    since + step["duration"] - self.time
                    if step["do"] == "wait"
                    else max(self.began + step["duration"] - self.time, 0)
                )
            since = since if step["do"] == "burn" else self.time
            for claim in step.get("expect", []):
                misses["claim"] = max(abs(_size(self.state[:3]) - claim["radius"]) - claim["within"], 0) * 10
            limits = self.tables.get("limits", {})
            misses["deadline"] = max(self.time - limits.get("deadline", math.inf), 0) * 10
            misses["max_burn"] = max(self.longest - limits.get("max_burn", math.inf), 0) * 10
            if step["do"] != "launch":
                misses["min_altitude"] = max(self.physics.radius + 100 - self._radii().min(), 0) * 10
            yield from (
                f"step {number}: {name} is off by {miss:.3g}"
                for name, miss in misses.items()
                if not abs(miss) <= _ALLOWED
            )

    def _fly(self, until: float, push: Any = None) -> None:
        self.runs.append(self.physics.fly(self.state, self.time, until, push))
        self.time, self.state = until, self.runs[-1].y[:, -1]

    def _fire(self, burn: Any) -> None:
        before = self.state
        if self.verdict["finite"]:
            craft, lit, mass = self.tables["spacecraft"], self.time, self.mass
            exhaust, thrust = craft["isp"] * 9.80665e-3, craft["thrust"] / 1000
            self.mass *= math.exp(-_size(burn["command_km_s"]) / exhaust)
            self.longest = max(self.longest, (mass - self.mass) * exhaust / thrust)
            self._fly(
                lit + (mass - self.mass) * exhaust / thrust,
                lambda time, state: (
                    _unit(_in_space(burn, state)) * thrust / (mass - thrust / exhaust * (time - lit))
                ),
            )
        else:
            self.state = self.state + np.array([0, 0, 0, *_in_space(burn, self.state), 0])
        first, second = (self.physics.elements(state)[2] for state in (before, self.state))
        kind = burn["label"].split(",")[0]
        self.turns[kind] = self.turns.get(kind, 0.0) + 2 * math.degrees(math.asin(_size(first - second) / 2))

    def _samples(self) -> tuple[Any, Any]:
        times = [
            np.interp(np.arange(0, len(run.t) - 1 + 1e-9, 1 / 32), range(len(run.t)), run.t)
            for run in self.runs
        ]
        return np.concatenate(times), np.hstack(
            [run.sol(own) for run, own in zip(self.runs, times, strict=True)]
        )

    def _radii(self) -> Any:
        return np.linalg.norm(self._samples()[1][:3], axis=0)

    def _revolutions(self) -> Any:
        return (self.state[6] - self.start[6]) / math.tau

    def _twin(self, until: float) -> Any:
        return self.physics.fly(self.start, self.began, until)

    def _burn(self, step: Any) -> Iterator[tuple[str, float]]:
        yield from ()

    def _wait(self, step: Any) -> Iterator[tuple[str, float]]:
        radius, swept = _size(self.state[:3]), self.state[6] - self.start[6]
        if "revolutions" in step:
            yield "revolutions", (swept - math.tau * step["revolutions"]) * radius
        if "until" in step:
            states = self._samples()[1]
            values = (
                states[2]
                if step["until"] == "ascending_node"
                else -np.sum(states[:3] * states[3:6], axis=0) / 10
            )
            yield "until", values[-1]
            rises = np.diff(np.sign(values[np.abs(values) > 0.2])) > 0
            yield "the first such point", rises.sum() + (values[np.abs(values) > 0.2][-1] > 0)

    def _launch(self, step: Any) -> Iterator[tuple[str, float]]:
        axis, shape, normal = self.physics.elements(self.state)
        yield "size", axis - self.physics.radius - step["altitude"]
        yield "shape", _size(shape) * axis
        yield "inclination", (math.acos(normal[2]) - math.radians(self.tables["start"]["latitude"])) * axis

    def _transfer(self, step: Any) -> Iterator[tuple[str, float]]:
        physics = self.physics
        axis, shape, normal = physics.elements(self.state)
        if step["altitude"] == "geo":
            times = self.time + np.linspace(0, math.tau / physics.spin, 97)
            day = physics.fly(self.state, self.time, times[-1]).sol(times).T
            drift = physics.longitude(day[-1], times[-1]) - physics.longitude(day[0], times[0])
            yield "drift", math.remainder(drift, math.tau) * axis / (3 * math.pi)
            yield "size", max(abs(axis - (physics.mu / physics.spin**2) ** (1 / 3)) - 5, 0)
            shape = np.trapezoid([physics.elements(state)[1] for state in day], axis=0) / 96
        else:
            yield "size", axis - physics.radius - step["altitude"]
        yield "shape", _size(shape) * axis
        kept = physics.elements(self._twin(self.time).y[:, -1])[2]
        tilt = math.radians(step.get("inclination", math.degrees(math.acos(kept[2]))))
        node = math.atan2(kept[0], -kept[1])
        wanted = [math.sin(tilt) * math.sin(node), -math.sin(tilt) * math.cos(node), math.cos(tilt)]
        yield "plane", _size(normal - wanted) * axis
        yield from self._longitude(step)
        if "via_altitude" in step:
            yield "far point", self._radii().max() - physics.radius - step["via_altitude"]
        if (where := step.get("plane_change")) is not None:
            total = sum(self.turns.values())
            kind = {"with_arrival": "arrival", "after": "plane change"}.get(where, "departure")
            asked = total if isinstance(where, str) else where
            yield "plane_change", float(abs(self.turns.get(kind, 0.0) - asked) > 0.1 + 0.1 * total)
        if "node" in step:
            heading = np.cross(normal, physics.elements(self.start)[2]) * (
                1 if step["node"] == "ascending" else -1
            )
            burns = [
                burn
                for burn in self.verdict["burns"]
                if burn["label"].startswith(("departure", "plane change"))
            ]
            yield "node", float(max(_unit(heading) @ _unit(np.array(burn["r_km"])) for burn in burns) < 0)

    def _longitude(self, step: Any) -> Iterator[tuple[str, float]]:
        if "longitude" in step:
            east = self.physics.longitude(self.state, self.time) - math.radians(step["longitude"])
            yield "longitude", math.remainder(east, math.tau) * _size(self.state[:3])

    def _rendezvous(self, step: Any) -> Iterator[tuple[str, float]]:
        self.met = step["target"]
        apart = self.state - self.targets[self.met](self.time)
        yield "distance", _size(apart[:3])
        yield "speed", _size(apart[3:6]) * 1e4
        if "revolutions" in step:  # the rest is the way to the first burn, and the transfer with its passes
            passes = sum(", pass" in burn["label"] for burn in self.verdict["burns"])
            yield "revolutions", float(not -0.25 < self._revolutions() - step["revolutions"] < 3 + passes)

    def _stay(self, step: Any) -> Iterator[tuple[str, float]]:
        times, states = self._samples()
        yield "distance", np.linalg.norm((states - self.targets[self.met](times))[:3], axis=0).max()

    def _relocate(self, step: Any) -> Iterator[tuple[str, float]]:
        twin = self._twin(self.time + _DAY)
        yield from self._longitude(step)
        yield "revolutions", float(abs(self._revolutions() - step["revolutions"]) > 0.3)
        # The new slot is a place on the twin's path.
        times = self.time + np.linspace(-0.2, 0.2, 20_001) * _DAY
        path = twin.sol(times)
        nearest = int(np.linalg.norm(path[:3].T - self.state[:3], axis=1).argmin())
        then = (
            times[nearest]
            + (self.state - path[:, nearest])[:3] @ path[3:6, nearest] / _size(path[3:6, nearest]) ** 2
        )
        apart = self.state - twin.sol(then)
        yield "orbit", max(_size(apart[:3]), _size(apart[3:6]) * 1e4) / 2
        if "by" in step:
            lap = np.interp(self.start[6] + math.tau, twin.y[6], twin.t) - self.began
            yield "by", (then - self.time - step["by"] / 360 * lap) * _size(self.state[3:6])
