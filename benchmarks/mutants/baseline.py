"""The flights of the product without a fault: what each mission gives, what it costs, and which lines it runs."""

import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import FrameType, ModuleType
from typing import Any

import burnproof
from benchmarks.mutants.children import in_children
from benchmarks.mutants.judge import faults
from benchmarks.mutants.missions import MISSIONS, with_units
from benchmarks.mutants.planting import compile_product, fresh_product
from benchmarks.mutants.sites import FOLDERS, ROOT, Line

_NOT_THE_FLIGHT = ("checks", "goals", "covers", "notes", "unused")


class BaselineError(Exception):
    """The product without a fault does not pass a mission, so the mutants would show nothing."""


@dataclass(frozen=True)
class Baseline:
    """One mission's sound flight. `calls` measures its cost without a clock, so that a seed repeats its choices."""

    verdict: dict[str, Any]
    seconds: float
    calls: int
    lines: frozenset[Line]


def fly(product: ModuleType, mission: str) -> dict[str, Any]:
    """Verify a mission through the public API, and return the verdict's JSON."""
    return dict(product.verify(product.Mission(**with_units(MISSIONS[mission]))).to_dict())


def flight_of(verdict: dict[str, Any]) -> dict[str, Any]:
    """Return the parts of a verdict that say what was flown, without what was checked or noted."""
    return {key: value for key, value in verdict.items() if key not in _NOT_THE_FLIGHT}


def sound_verdict(mission: str) -> dict[str, Any]:
    """Fly a mission in this process, and require that both judges pass it."""
    try:
        verdict = fly(burnproof, mission)
    except burnproof.InputError as error:
        raise BaselineError(f"Without any fault, {mission} is refused: {error}") from error
    failures = [check["explanation"] for check in verdict["checks"] if not check["passed"]]
    if found := failures or faults(MISSIONS[mission], verdict):
        raise BaselineError(f"Without any fault, {mission} does not pass both judges: {'; '.join(found)}")
    return verdict


def record(missions: Iterable[str], workers: int) -> dict[str, Baseline]:
    """Fly each mission here, which loads and compiles all that it needs, and then trace it in a child."""
    verdicts, seconds = {}, {}
    for mission in missions:
        began = time.process_time()
        verdicts[mission] = sound_verdict(mission)
        seconds[mission] = time.process_time() - began
    compile_product()
    traces = dict(in_children(_trace, verdicts, workers))
    baselines = {}
    for mission, verdict in verdicts.items():
        if not traces[mission] or flight_of(traces[mission][0][0]) != flight_of(verdict):
            raise BaselineError(
                f"Without any fault, {mission} does not repeat its flight in a child process."
            )
        baselines[mission] = Baseline(verdict, seconds[mission], *traces[mission][0][1:])
    return baselines


def _trace(mission: str) -> Iterator[tuple[dict[str, Any], int, frozenset[Line]]]:
    product, folders = fresh_product(), tuple(f"{ROOT}/{folder}" for folder in FOLDERS)
    lines, calls = set[Line](), 0
    _ = product.verify, product.Mission  # they load on first use

    def on_line(frame: FrameType, event: str, _: object) -> Any:
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return on_line

    def on_call(frame: FrameType, event: str, _: object) -> Any:
        nonlocal calls
        calls += 1
        return on_line if frame.f_code.co_filename.startswith(folders) else None

    sys.settrace(on_call)
    verdict = fly(product, mission)
    sys.settrace(None)
    yield verdict, calls, frozenset((path.removeprefix(f"{ROOT}/"), line) for path, line in lines)
