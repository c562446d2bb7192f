"""Flight under forces, against our own two-body flight and against Orekit and GMAT."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import burnproof as bp
from benchmarks.timing import MAIN, Row, seconds
from burnproof.api.verify import record_of
from sim.engines import engine_named
from sim.flight import Flight
from sim.replay import fly
from validation.dispersion.campaign import job_for
from validation.dispersion.runs import CHUNK, fly_chunk
from validation.peers.process import PeerMissingError, ask_peer
from validation.peers.references import JOBS
from validation.peers.scenario import scenario_of

FOUR = ["j2", "tesseral", "sun", "moon"]


def rows() -> Iterator[Row]:
    verdicts = (
        bp.verify(MAIN, forces=forces, correct=bool(forces), engine="taylor") for forces in ([], ["j2"], FOUR)
    )
    chunks = [partial(fly_chunk, job_for(record_of(one), "taylor", False, 0, CHUNK), 0) for one in verdicts]
    plain, with_j2, every = seconds(*chunks, rounds=3)
    yield "A run of `disperse` with J2, over a two-body run", "≤ 5×", f"{with_j2 / plain:.1f}×"
    yield "The same with J2, tesseral, Sun and Moon", "≤ 30×", f"{every / plain:.0f}×"

    year = bp.Mission(start={"altitude": "geo"}, spacecraft={"mass": "2000 kg", "area": "40 m2"}).wait(
        duration="365 d"
    )
    four, five = (record_of(bp.verify(year, forces=forces)).flight for forces in (FOUR, [*FOUR, "srp"]))
    dark, lit = seconds(*(partial(fly, one.plan, engine_named("taylor")) for one in (four, five)))
    yield (
        "A year at GEO on `taylor` with those four and `srp`, over without",
        "≤ 2×",
        f"{lit / dark:.1f}× ({lit:.2f} s)",
    )
    (slow,) = seconds(partial(fly, four.plan, engine_named("scipy")), rounds=1)
    (whole,) = seconds(partial(bp.verify, year, forces=[*FOUR, "srp"]), rounds=3)
    for title, python in [("Orekit", None), ("GMAT", os.environ.get("BURNPROOF_GMAT_PYTHON"))]:
        try:
            cold, warm = _peer_times(four, title.lower(), python)
        except PeerMissingError:
            continue
        goals = ("≤ 2×", "≤ 0.2×") if title == "Orekit" else ("", "")
        yield (
            f"That year with four forces on `scipy`, over {title}",
            goals[0],
            f"{slow / warm:.1f}× warm, {slow / cold:.1f}× cold ({slow:.1f} s; {warm:.1f} s, {cold:.1f} s)",
        )
        yield (
            f"`verify` of it with five, over {title} with four",
            goals[1],
            f"{whole / warm:.2f}× warm, {whole / cold:.2f}× cold ({whole:.2f} s)",
        )


def _peer_times(flight: Flight, peer: str, python: str | None) -> tuple[float, float]:
    """Of a process that flies once, and of a second flight in it. Both are with the peer's own Moon."""
    job = JOBS[peer](replace(scenario_of("A year", flight, peer), moon=()))
    once, twice = seconds(*(partial(ask_peer, [job] * count, python, peer) for count in (1, 2)), rounds=3)
    return once, twice - once
