"""The peer that `verify` was asked for."""

import os
from dataclasses import replace

from analytic.mission import MissionSpec
from burnproof.formats.files import StrPath
from burnproof.formats.values.table import choose
from sim.errors import InputError, at_place
from validation.peers.cross_check import cross_check
from validation.peers.gmat_script import require_gmat_can_fly
from validation.peers.process import PEERS, REFERENCES, ask_peer, first_installed
from validation.peers.references import check_against
from validation.record import FlightRecord, Study


def peer_studies(
    mission: MissionSpec, wanted: bool, peer_python: StrPath | None, peer: str | None = None
) -> list[Study]:
    if not wanted and peer_python is None and peer is None:
        return []
    python = None if peer_python is None else os.fspath(peer_python)
    chosen = _ready_peer(mission, peer, python)

    def study(record: FlightRecord) -> FlightRecord:
        if chosen in REFERENCES:
            (result,) = check_against(chosen, {mission.name: record.flight}, python)
        else:
            result = cross_check(record.plan, record.flight, python, chosen)
        return replace(record, checks=(*record.checks, *result.checks), cross_check=result)

    return [study]


def _ready_peer(mission: MissionSpec, peer: str | None, python: str | None) -> str:
    """One that is installed and can fly the mission, as far as that is known before the flight."""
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
