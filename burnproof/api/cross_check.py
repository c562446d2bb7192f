"""The peer that `verify` was asked for."""

import os
from dataclasses import replace

from analytic.mission import MissionSpec
from burnproof.formats.files import StrPath
from sim.errors import InputError
from validation.peers.cross_check import cross_check
from validation.record import FlightRecord, Study


def peer_studies(mission: MissionSpec, wanted: bool, peer_python: StrPath | None) -> list[Study]:
    if not wanted and peer_python is None:
        return []
    if mission.forces or mission.finite:
        raise InputError(
            "the cross-check flies two-body impulses only. Leave out the forces and finite burns; "
            "`burnproof validate forces` holds each force against the peer."
        )

    def study(record: FlightRecord) -> FlightRecord:
        result = cross_check(
            record.plan, record.flight, None if peer_python is None else os.fspath(peer_python)
        )
        return replace(record, checks=(*record.checks, *result.checks), cross_check=result)

    return [study]
