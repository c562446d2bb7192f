"""Speed, as ratios within one run. Prints the table of docs/performance.md. Run it as `python -m benchmarks.speed`."""

import compileall
import os
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import numpy as np
from scipy.optimize import minimize_scalar

import analytic
import burnproof as bp
import sim
import validation
from analytic.transfers.plane_split import optimal_turns
from benchmarks import peers, perturbed
from benchmarks.timing import MAIN, Row, command, process, seconds
from burnproof.api.mission import document_of
from burnproof.api.plan import closed_form_plan
from sim.engines.scipy_engine import ScipyEngine
from sim.engines.taylor_engine import BATCH_TOLERANCE, TaylorEngine
from sim.replay import fly
from validation.processes import cores


def replays() -> Iterator[Row]:
    plan = closed_form_plan(document_of(MAIN))
    exact = plan.predictions[-1].state.r
    scipy = ScipyEngine()
    taylor = TaylorEngine()
    flight = fly(plan.flight_plan, taylor)
    fliers = {
        "ours": lambda: fly(plan.flight_plan, taylor).final.r,
        "Cowell": peers.cowell(flight),
        "Orekit": peers.orekit(flight),
    }
    seconds(fliers["Orekit"], repeat=100)  # until Java has compiled it
    ours, cowell, orekit = seconds(*fliers.values(), repeat=20)
    off = {name: f"{np.linalg.norm(flier() - exact) * 1e6:.2g} mm off" for name, flier in fliers.items()}
    yield (
        "One `taylor` replay against poliastro's Cowell",
        "≥ 30×",
        (
            f"{cowell / ours:.0f}× ({ours * 1e3:.2f} ms, {off['ours']}; {cowell * 1e3:.0f} ms, {off['Cowell']})"
        ),
    )
    yield "The same against Orekit", "ahead", f"{orekit / ours:.1f}× ({orekit * 1e3:.1f} ms, {off['Orekit']})"
    ours, bare = seconds(lambda: fly(plan.flight_plan, scipy), peers.bare_solve_ivp(flight, scipy.tolerance))
    yield (
        "One `scipy` replay over a bare `solve_ivp` loop",
        "≤ 2×",
        f"{ours / bare:.2f}× ({ours * 1e3:.0f} ms)",
    )


def dispersions() -> Iterator[Row]:
    plan = closed_form_plan(document_of(MAIN))
    flight = fly(plan.flight_plan, TaylorEngine())
    batch, width = peers.bare_heyoka(flight, BATCH_TOLERANCE)
    speed_up, elapsed, memory = _in_turns(peers.cowell(flight), 10, 200_000)
    still = bp.disperse(bp.load(MAIN).replace(dispersions={}), runs=32).rendezvous[-1].miss_km.p99
    yield (
        "`disperse`, 200,000 runs, whole process, against a loop of Cowell",
        "≥ 2,200×, < 1 GB",
        (f"{speed_up:,.0f}× ({elapsed:.1f} s, {memory:.0f} MB, {still * 1e6:.2g} mm off)"),
    )
    speed_up, longer, memory = _in_turns(batch, 500, 1_000_000)
    yield (
        f"A million runs, as a share of bare heyoka's rate on {cores()} cores",
        "≥ 60 %",
        f"{100 * speed_up / width / cores():.0f} % ({longer:.1f} s, {memory:.0f} MB)",
    )


def _in_turns(other: peers.Flier, repeat: int, runs: int) -> tuple[float, float, float]:
    """The median of three turns: how many runs fly in one call of `other`, and `disperse`'s time and memory."""
    turns = []
    for _ in range(3):
        (theirs,) = seconds(other, rounds=3, repeat=repeat)
        elapsed, memory = command("disperse", MAIN, "--runs", runs)
        turns.append((theirs * runs / elapsed, elapsed, memory))
    return sorted(turns)[1]


def start_up() -> Iterator[Row]:
    pairs = [
        (command("verify", MAIN)[0], process("-c", "import scipy.integrate, astropy.units")[0])
        for _ in range(9)
    ]
    ours, imports = map(median, zip(*pairs, strict=True))
    yield (
        "`verify`, whole process, over importing scipy and astropy",
        "≤ 1.8×",
        f"{ours / imports:.2f}× ({ours:.2f} s)",
    )


def splits() -> Iterator[Row]:
    random = np.random.default_rng(0)
    ratio = random.uniform(1, 15, 1_000_000)
    turn = random.uniform(0, np.pi / 2, 1_000_000)
    speeds = [
        (np.ones_like(ratio), np.sqrt(2 * ratio / (1 + ratio))),
        (np.sqrt(2 / (ratio * (1 + ratio))), ratio**-0.5),
    ]
    cases = np.array([*speeds[0], *speeds[1], turn]).T[:2000].tolist()

    def cost(first: float, a: float, b: float, c: float, d: float, total: float) -> float:
        return float(
            np.sqrt(a * a + b * b - 2 * a * b * np.cos(first))
            + np.sqrt(c * c + d * d - 2 * c * d * np.cos(total - first))
        )

    ours, loop = seconds(
        lambda: optimal_turns(speeds, turn),
        lambda: [
            minimize_scalar(cost, bounds=(0, case[-1]), args=tuple(case), method="bounded") for case in cases
        ],
        rounds=3,
    )
    yield (
        "A million optimal splits against a loop of `minimize_scalar`",
        "≥ 100×",
        f"{loop * 500 / ours:.0f}× ({ours:.2f} s)",
    )


def optimiser(folder: Path) -> Iterator[Row]:
    (front,) = seconds(lambda: bp.optimize(MAIN, deadline="30 d", front=True), rounds=3)
    yield "The 30-day front of the main example, with both plans flown", "< 2 s", f"{front:.2f} s"
    start = {
        "perigee_altitude": "600 km",
        "apogee_altitude": "39750 km",
        "inclination": "63.4 deg",
        "argument_of_perigee": "270 deg",
    }
    one = bp.Mission(start=start, targets={"a": {"altitude": "geo", "true_anomaly": "100 deg"}}).rendezvous(
        "a"
    )
    elapsed, _ = command("optimize", one.save(folder / "one.toml"), "--deadline", "10 d")
    yield "`optimize` from a Molniya orbit to a target at GEO, in 10 days", "< 20 s", f"{elapsed:.1f} s"
    dice = Random(0)
    targets = {
        f"client {n}": {"altitude": "geo", "lead": f"{dice.uniform(-180, 180):.1f} deg"} for n in range(10)
    }
    steps = [{"do": "rendezvous", "target": name} for name in targets]
    tour = bp.Mission(start={"altitude": "300 km", "inclination": "28.5 deg"}, targets=targets, steps=steps)
    elapsed, memory = command(
        "optimize", tour.save(folder / "tour.toml"), "--deadline", "90 d", "--any-order"
    )
    yield (
        "10 GEO targets in any order over 90 days, whole process",
        "< 30 s, < 1 GB",
        f"{elapsed:.1f} s, {memory:.0f} MB",
    )


def whole_commands(folder: Path) -> Iterator[Row]:
    yield "Every plot of the main example", "< 10 s", f"{command('plot', MAIN, '-o', folder)[0]:.1f} s"
    without_heyoka = "import sys; sys.modules['heyoka'] = None; from burnproof.cli import main; main()"
    for forces, goal in [("j2", "< 30 s"), ("j2,sun,moon", "< 2 min")]:
        flags = ["verify", MAIN, "--forces", forces, "--correct"]
        fast, slow = command(*flags)[0], process("-c", without_heyoka, *flags)[0]
        yield f"`--forces {forces} --correct`", goal, f"{fast:.1f} s, or {slow:.0f} s without heyoka"
    for name, goal in [("comsat-to-slot", "< 20 s, or 2 min"), ("electric", "< 30 s, or 5 min")]:
        (fast, memory), (slow, _) = command("verify", name), process("-c", without_heyoka, "verify", name)
        yield f"`verify {name}`", goal, f"{fast:.1f} s and {memory:.0f} MB, or {slow:.0f} s without heyoka"
    life = bp.load("whole-life")
    steps = [{"do": "keep", "duration": "15 yr"}, {"do": "dispose"}]
    on_station = life.replace(start={"altitude": "geo", "longitude": "19.2 deg"}, steps=steps, finite=False)
    elapsed, memory = command("verify", on_station.save(folder / "life.toml"))
    yield "`verify` of fifteen years on station", "< 2 min, < 1 GB", f"{elapsed:.0f} s, {memory:.0f} MB"
    yield "`validate`", "< 1 min", f"{command('validate')[0]:.0f} s"


def catalogue(folder: Path) -> Iterator[Row]:
    keys = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC", "MEAN_ELEMENT_THEORY": "SGP4"}
    keys |= {
        "EPOCH": "2026-01-01T04:52:48.472320",
        "MEAN_MOTION": "15.50103472",
        "ECCENTRICITY": "0.0004873",
        "BSTAR": "0",
    }
    keys |= dict.fromkeys(["INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"], "51.6371")
    keys["COMMENT"] = "x" * 1400  # which makes a record as long as Space-Track's
    fields = "".join(f"<{key}>{value}</{key}>" for key, value in keys.items())
    for count in (1, 30_000):
        sets = (f"<omm>{fields}<NORAD_CAT_ID>{number}</NORAD_CAT_ID></omm>" for number in range(count, 0, -1))
        (folder / f"{count}.xml").write_text(f"<ndm>{''.join(sets)}</ndm>")
    one, whole = seconds(
        *(partial(bp.Mission, start={"omm": folder / f"{count}.xml", "object": 1}) for count in (1, 30_000)),
        rounds=3,
    )
    yield "A catalogue of 30,000 objects in XML, more than one set", "< 2 s", f"{whole - one:.2f} s"


def growth(folder: Path) -> Iterator[Row]:
    main, found = bp.load(MAIN), []
    for times in (1, 10, 100):
        # Each lap is the main example's own loops and stay, 4 days of them.
        lap = [{"do": "relocate", "by": f"{angle} deg", "revolutions": 1} for angle in (-11, 50, 5)] + [
            {"do": "wait", "duration": "1.6 d"}
        ]
        longer = main.replace(steps=[*document_of(main).tables["steps"], *lap * (times - 1)])
        found.append((bp.plan(longer).duration_s, *command("verify", longer.save(folder / "long.toml"))))
    shown = "; ".join(
        f"{length / 86400:.0f} d: {elapsed:.1f} s, {memory:.0f} MB" for length, elapsed, memory in found
    )
    yield "`verify` at 1, 10 and 100 times the main example's length", "linear", shown


def main() -> None:
    for package in (analytic, bp, sim, validation):  # as an installation does
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        parts = {
            "start-up": start_up(),
            "splits": splits(),
            "disperse": dispersions(),
            "perturbed": perturbed.rows(),
            "optimise": optimiser(folder),
            "commands": whole_commands(folder),
            "catalogue": catalogue(folder),
            "growth": growth(folder),
            "replay": replays(),  # last, as it starts a Java machine
        }
        print(
            f"{os.cpu_count()} cores, Python {sys.version.split()[0]}\n\n| What | Goal | Measured |\n|---|---|---|"
        )
        for part in sys.argv[1:] or parts:
            for row in parts[part]:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
