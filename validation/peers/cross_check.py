"""The two-body cross-check: boinor or poliastro flies the same burns, and prices the same transfers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from analytic.plan import ManoeuvrePlan, PlannedTransfer
from sim.flight import Flight
from sim.flight_plan import BurnKind
from sim.state import State
from sim.vectors import Array, norm
from validation.checks.check import Check, CheckKind, Tolerances
from validation.peers.process import Answers, ask_peer

# The tightest tolerance that the peer's integrator takes.
_PEER_RTOL = 2.3e-14


@dataclass(frozen=True)
class ModelShift:
    """A model that the peer does not share, how far it moves the peer's flight, and whether that is allowed for."""

    model: str
    reason: str
    position: float
    allowed: bool


@dataclass(frozen=True)
class CrossCheck:
    """What any peer found. boinor and poliastro compare positions only."""

    peer: str
    version: str
    max_position: float
    checks: tuple[Check, ...]
    max_velocity: float | None = None
    shifts: tuple[ModelShift, ...] = ()


def cross_check(
    plan: ManoeuvrePlan, flight: Flight, peer_python: str | None = None, peer: str | None = None
) -> CrossCheck:
    return cross_check_all([(plan, flight)], peer_python, peer)[0]


def cross_check_all(
    flights: Sequence[tuple[ManoeuvrePlan, Flight]], peer_python: str | None = None, peer: str | None = None
) -> list[CrossCheck]:
    """Cross-check many flights at once, since starting the peer costs more than most flights."""
    questions = [_Questions(plan, flight) for plan, flight in flights]
    answers = ask_peer([job for asked in questions for job in asked.jobs], peer_python, peer)
    results = iter(answers.results)
    return [asked.compare(answers, [next(results) for _ in asked.jobs], peer_python) for asked in questions]


class _Questions:
    def __init__(self, plan: ManoeuvrePlan, flight: Flight) -> None:
        self.flight = flight
        self.transfers = [transfer for transfer in plan.transfers if _is_textbook(transfer, flight)]
        self.jobs = [*self._flight_jobs(_PEER_RTOL), *map(self._transfer_job, self.transfers)]

    def compare(self, answers: Answers, results: list[Any], peer_python: str | None) -> CrossCheck:
        flight, peer = self.flight, answers.peer
        craft = 1 + len(flight.plan.targets)
        ours = [[leg.state.r for leg in flight.legs]]
        ours += [[leg.targets[name].r for leg in flight.legs] for name in flight.plan.targets]
        apart = _greatest_distance(np.array(ours), np.array(results[:craft]))
        tolerance, hint = Tolerances().at(flight.duration).position, ""
        if apart > tolerance:
            # The peer cannot fly any finer, so measure its own error: how far it moves when it flies coarser.
            coarse = ask_peer(self._flight_jobs(4 * _PEER_RTOL), peer_python, peer).results
            tolerance += _greatest_distance(np.array(coarse), np.array(results[:craft]))
            hint = "The allowance includes the peer's own measured error."
        checks = [
            Check("peer position", f"distance from {peer}'s flight", 0, apart, tolerance, "km", hint=hint)
        ]
        for transfer, priced in zip(self.transfers, results[craft:], strict=True):
            checks += self._transfer_checks(transfer, priced, peer)
        return CrossCheck(peer, answers.version, apart, tuple(checks))

    def _flight_jobs(self, rtol: float) -> list[dict[str, Any]]:
        plan, legs = self.flight.plan, self.flight.legs
        burns = [(leg.time, leg.burn.dv.tolist() if leg.burn else [0, 0, 0]) for leg in legs]
        coasts = [(leg.time, [0, 0, 0]) for leg in legs]
        craft = [(plan.start, burns), *((target, coasts) for target in plan.targets.values())]
        job = {"do": "fly", "mu": plan.body.mu, "rtol": rtol}
        return [job | {"r": one.r.tolist(), "v": one.v.tolist(), "stops": stops} for one, stops in craft]

    def _transfer_job(self, transfer: PlannedTransfer) -> dict[str, Any]:
        start = next(leg.burn.before for leg in self.flight.legs[transfer.legs.start :] if leg.burn)
        circle = {"mu": self.flight.plan.body.mu, "radius": start.radius, "speed": start.speed}
        return {"do": "transfer", **circle, "to": transfer.radius, "via": transfer.via_radius}

    def _transfer_checks(
        self, transfer: PlannedTransfer, priced: dict[str, float], peer: str
    ) -> Iterator[Check]:
        legs = [leg for leg in self.flight.legs[transfer.legs.start : transfer.legs.stop] if leg.burn]
        # The peer's transfers are coplanar, so its cost is our changes of speed, without the turns.
        in_plane = sum(abs(leg.state.speed - leg.burn.before.speed) for leg in legs if leg.burn)
        kind = "Hohmann" if transfer.via_radius is None else "bi-elliptic"
        allowed, step = Tolerances().at(legs[-1].time), legs[-1].step
        subject = f"{kind} in-plane Δv against {peer}"
        check = partial(Check, step=step, kind=CheckKind.SUPPORTING)
        yield check("peer transfer Δv", subject, priced["dv"], in_plane, allowed.velocity, "km/s")
        time = legs[-1].time - legs[0].time
        yield check(
            "peer transfer time", f"{kind} time against {peer}", priced["time"], time, allowed.time, "s"
        )


def _is_textbook(transfer: PlannedTransfer, flight: Flight) -> bool:
    """Whether the transfer was flown from apsis to apsis, with a burn at each, and ended on a circle."""
    if transfer.legs.stop > len(flight.finished_legs):
        return False
    legs = flight.legs[transfer.legs.start : transfer.legs.stop]
    burns = [leg.burn for leg in legs if leg.burn]
    end = legs[-1].state
    circular = abs(end.speed**2 * end.radius / flight.plan.body.mu - 1) < 1e-7
    points = 2 if transfer.via_radius is None else 3
    level = all(_is_level(state) for state in [end, *(burn.before for burn in burns)])
    ends = {BurnKind.DEPARTURE, BurnKind.ARRIVAL} <= {burn.kind for burn in burns}
    return circular and level and ends and len({burn.time for burn in burns}) == points


def _is_level(state: State) -> bool:
    return abs(float(state.r @ state.v)) < 1e-7 * state.radius * norm(state.v)


def _greatest_distance(first: Array, second: Array) -> float:
    return float(np.linalg.norm(first - second, axis=-1).max())
