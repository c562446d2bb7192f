"""The cross-check with forces: Orekit or GMAT flies the same burns, and its states are held against ours."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sim.flight import Flight
from sim.vectors import Array
from validation.checks.check import Check, CheckKind, Tolerances
from validation.peers.air import density_check, density_job
from validation.peers.cross_check import CrossCheck, ModelShift
from validation.peers.differences import Difference, Variant, differences
from validation.peers.gmat_script import gmat_files, report_name, report_rows
from validation.peers.moon import moon_check, moon_job
from validation.peers.process import Answers, ask_peer, title_of
from validation.peers.scenario import Scenario, Waypoint, scenario_of

GMAT_SCRIPT = Path("flight.script")
# Both sides use the rocket equation, so only rounding and the time of a cut-off set their masses apart.
_MASS_SHARE = 1e-8


def check_against(peer: str, flights: Mapping[str, Flight], python: str | None = None) -> list[CrossCheck]:
    """Have the peer fly these flights, keyed by title. One process flies them all, as it is slow to start."""
    trials = [_Trial(title, flight, peer) for title, flight in flights.items()]
    answers = ask_peer([job for trial in trials for job in trial.jobs], python, peer)
    results = iter(answers.results)
    return [trial.compare(answers, results) for trial in trials]


def _orekit_job(scenario: Scenario) -> dict[str, Any]:
    return {"do": "fly", **asdict(scenario)}


def _gmat_job(scenario: Scenario) -> dict[str, Any]:
    files = {path.name: text for path, text in gmat_files(scenario, GMAT_SCRIPT).items()}
    names = {"script": GMAT_SCRIPT.name, "report": report_name(GMAT_SCRIPT)}
    # An integrator's last step may reach a day beyond the end.
    days = scenario.epoch - 0.01, scenario.epoch + scenario.waypoints[-1].time / 86400 + 1
    sky = {"moon": scenario.moon, "sun_turn": scenario.sun_turn, "days": days}
    return {"do": "fly", **names, "files": files, "rows": report_rows(scenario), **sky}


JOBS: dict[str, Callable[[Scenario], dict[str, Any]]] = {"orekit": _orekit_job, "gmat": _gmat_job}


@dataclass(frozen=True)
class _Measure:
    """Something to compare, at some of the waypoints. `of` is linear, and takes states by waypoint and vehicle."""

    family: str
    subject: str
    unit: str
    points: Sequence[Waypoint]
    of: Callable[[Array], Array]
    least: Callable[[float], float]
    kind: CheckKind = CheckKind.GOAL

    def size(self, offsets: Array) -> Array:
        return np.asarray(np.linalg.norm(self.of(offsets), axis=-1))


class _Trial:
    """One flight: what the peer is asked to fly, first as it is and then with each difference."""

    def __init__(self, title: str, flight: Flight, peer: str) -> None:
        self.flight, self.peer = flight, peer
        self.scenario = scenario_of(title, flight, peer)
        self.differences = list(differences(self.scenario))
        self.variants = [Variant(self.scenario), *(each for one in self.differences for each in one.variants)]

    @property
    def jobs(self) -> Iterator[dict[str, Any]]:
        yield from (JOBS[self.peer](variant.scenario) for variant in self.variants)
        # What the peer is given as a table, it must judge some other way.
        if self.scenario.moon:
            yield moon_job(self.flight)
        if self.scenario.air:
            yield density_job()

    def compare(self, answers: Answers, results: Iterator[Any]) -> CrossCheck:
        flown = {variant: self._states(variant, next(results)) for variant in self.variants}
        ours, theirs = self._our_states(), flown[self.variants[0]]

        def shift(measure: _Measure, *causes: Difference) -> Array:
            moves = [cause.built_up * (flown[one] - theirs) for cause in causes for one in cause.variants]
            return np.asarray(np.sum([measure.size(move) for move in moves], axis=0))

        position, velocity, *others = self._measures()
        allowed = [difference for difference in self.differences if difference.allowed]
        checks = [
            self._worst(measure, measure.size(ours - theirs), shift(measure, *allowed))
            for measure in (position, velocity, *others)
        ]
        if self.scenario.moon:
            checks.append(moon_check(self.peer, self.flight, next(results)))
        if self.scenario.air:
            checks.append(density_check(self.peer, next(results)))
        shifts = tuple(
            ModelShift(cause.model, cause.reason, float(shift(position, cause).max()), cause.allowed)
            for cause in self.differences
        )
        farthest, fastest = (float(measure.size(ours - theirs).max()) for measure in (position, velocity))
        return CrossCheck(answers.peer, answers.version, farthest, tuple(checks), fastest, shifts)

    def _states(self, variant: Variant, rows: Any) -> Array:
        """Position, velocity and mass by waypoint and vehicle, back in the working frame."""
        states = np.reshape(rows, (len(self.scenario.waypoints), len(self.scenario.vehicles), 7))
        r, v, mass = states[..., :3], states[..., 3:6], states[..., 6:]
        return np.concatenate([r @ variant.axes.T, v @ variant.axes.T, mass], axis=-1)

    def _our_states(self) -> Array:
        """Our states, shaped as the peer's. What is not known, such as a target's state at an ignition, is NaN."""
        flight, waypoints = self.flight, self.scenario.waypoints
        states = np.full((len(waypoints), len(self.scenario.vehicles), 7), np.nan)
        for row, point in zip(states, waypoints, strict=True):
            leg = flight.legs[point.leg]
            if leg.burn and not point.firing:
                row[0, :6] = leg.burn.before.as_array()
            elif point.time == leg.time:
                targets = [leg.targets[name] for name in flight.plan.targets]
                row[:, :6] = [state.as_array() for state in (leg.state, *targets)]
                row[0, 6] = leg.dynamics.craft.mass or np.nan
            else:
                assert leg.burn is not None
                assert leg.burn.craft is not None
                row[:, :6] = [flight.sample(point.time, one.name)[0] for one in self.scenario.vehicles]
                row[0, 6] = leg.burn.craft.after(leg.burn.spent_by(point.time)).mass
        return states

    def _measures(self) -> Iterator[_Measure]:
        waypoints, title, craft = self.scenario.waypoints, title_of(self.peer), self.flight.plan.spacecraft
        ends = list({point.leg: index for index, point in enumerate(waypoints)}.values())
        fired = np.array([index for index, point in enumerate(waypoints) if point.firing], dtype=int)
        at_ends, at_burns = [waypoints[index] for index in ends], [waypoints[index] for index in fired]
        yield _Measure(
            "peer position",
            f"distance from {title}'s flight",
            "km",
            at_ends,
            lambda states: states[ends, :, :3],
            lambda time: Tolerances().at(time).position,
        )
        yield _Measure(
            "peer velocity",
            f"speed relative to {title}'s flight",
            "km/s",
            at_ends,
            lambda states: states[ends, :, 3:6],
            lambda time: Tolerances().at(time).velocity,
        )
        # A burn is seen this way however far a long flight has set the two apart.
        if at_burns:
            yield _Measure(
                "peer burn",
                f"change of velocity over the burn, less {title}'s",
                "km/s",
                at_burns,
                lambda states: states[fired, :1, 3:6] - states[fired - 1, :1, 3:6],
                lambda time: Tolerances().at(time).velocity,
                CheckKind.SUPPORTING,
            )
        if at_burns and self.flight.plan.knows_propellant:
            yield _Measure(
                "peer mass",
                f"mass after the burn, less {title}'s",
                "kg",
                at_burns,
                lambda states: states[fired, :1, 6:],
                lambda _: _MASS_SHARE * (craft.mass or 0.0),
                CheckKind.SUPPORTING,
            )

    def _worst(self, measure: _Measure, apart: Array, shifts: Array) -> Check:
        """Each waypoint and vehicle has its own allowance. `argmax` finds a NaN first, and that check fails."""
        allowed = shifts + np.array([[measure.least(point.time)] for point in measure.points])
        worst = np.unravel_index(np.argmax(apart / allowed), apart.shape)
        name, step = self.scenario.vehicles[worst[1]].name, measure.points[int(worst[0])].step
        subject = measure.subject if name is None else f'target "{name}": {measure.subject}'
        return Check(
            measure.family,
            subject,
            0,
            float(apart[worst]),
            float(allowed[worst]),
            measure.unit,
            step,
            kind=measure.kind,
        )
