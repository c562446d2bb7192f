"""The peer that `verify` was asked for."""

import math
import os
from dataclasses import replace

from burnproof.formats.files import StrPath
from burnproof.formats.values.epochs import utc_text
from burnproof.formats.values.table import choose
from sim.errors import InputError, at_place
from sim.flight import Flight
from sim.following import without_followed_targets
from sim.mission.spec import MissionSpec
from sim.pad import from_lift_off
from sim.replay import fly
from sim.steering import TO_EXPORT
from validation.peers.cross_check import cross_check
from validation.peers.gmat_script import require_gmat_can_fly
from validation.peers.process import PEERS, REFERENCES, ask_peer, first_installed
from validation.peers.references import check_against
from validation.record import FlightRecord, Study

_PEER_DAYS = 90


def peer_studies(
    mission: MissionSpec, wanted: bool, peer_python: StrPath | None, peer: str | None = None
) -> list[Study]:
    if not wanted and peer_python is None and peer is None:
        return []
    mission.refuse_spirals("the peers", TO_EXPORT)
    python = None if peer_python is None else os.fspath(peer_python)
    chosen = _ready_peer(mission, peer, python)

    def study(record: FlightRecord) -> FlightRecord:
        flight, notes = open_loop_part(record)
        if chosen in REFERENCES:
            (result,) = check_against(chosen, {mission.name: flight}, python)
        else:
            result = cross_check(record.plan, flight, python, chosen)
        return replace(record, checks=(*record.checks, *result.checks), cross_check=result).noting(*notes)

    return [study]


def open_loop_part(record: FlightRecord) -> tuple[Flight, list[str]]:
    """Cut the flight to what another tool can fly of it, and say what was cut."""
    flight, notes = without_followed_targets(record.flight), targets_left_out(record.mission)
    if lift_off := flight.lift_off[0]:
        flight, when = fly(from_lift_off(flight), record.engine), utc_text(record.mission.epoch, lift_off)
        notes.append(f"The peer knows no pad, so its flight starts at lift-off, {when}.")
    flight, cut_short = _until_open_loop_ends(record, flight, lift_off)
    return flight, [*notes, *cut_short]


def targets_left_out(mission: MissionSpec) -> list[str]:
    return [
        f'"{name}" follows {ephemeris.source}, so it is left out of what the other tool flies.'
        for name, ephemeris in mission.ephemerides.items()
    ]


def _until_open_loop_ends(record: FlightRecord, flight: Flight, start: float) -> tuple[Flight, list[str]]:
    """Station-keeping's burns suit one flight. In another tool's the least difference grows, until nothing compares."""
    kept = (step for step in record.steps if step.written.holds_station and step.legs[0] < len(flight.legs))
    first = next(kept, None)
    end = flight.before_leg(first.legs[0])[0] + _PEER_DAYS * 86400 if first else math.inf
    count = next((index + 1 for index, leg in enumerate(flight.legs) if leg.time >= end), len(flight.legs))
    if count == len(flight.legs):
        return flight, []
    until = flight.legs[count - 1].time
    note = (
        f"The peer flies until {record.mission.date_at(start + until)}, some {_PEER_DAYS} days into the "
        "station-keeping. Later burns suit only the flight that they were planned on."
    )
    return flight.until_leg(count), [note]


def _ready_peer(mission: MissionSpec, peer: str | None, python: str | None) -> str:
    """Choose a peer that is installed and can fly the mission, as far as that is known before the flight."""
    two_body = not mission.forces and not mission.finite
    if peer is not None:
        with at_place("peer"):
            peer = choose(peer, PEERS, "peer")
            if peer not in REFERENCES and not two_body:
                raise InputError(
                    f"{peer} flies two-body impulses only. For forces and finite burns, choose orekit or gmat."
                )
    if peer is None and not two_body:
        peer, _ = first_installed([(name, python) for name in REFERENCES])
    else:
        peer = ask_peer([], python, peer).peer
    if peer == "gmat":
        require_gmat_can_fly(mission.body, mission.forces)
    return peer
