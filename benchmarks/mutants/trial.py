"""One mutant's flights, and how each of them ended."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from benchmarks.mutants.baseline import Baseline, flight_of, fly
from benchmarks.mutants.children import OutOfTime, in_children, time_limit
from benchmarks.mutants.judge import LONGEST_FLIGHT, faults
from benchmarks.mutants.missions import MISSIONS
from benchmarks.mutants.planting import fresh_product
from benchmarks.mutants.sites import Mutant

_LEAST_TIME, _TIMES_THE_BASELINE, _TIME_TO_IMPORT, _TIME_TO_JUDGE = 4.0, 5, 10.0, 60.0
_SHOWN = 3  # of the second judge's findings


class Ending(Enum):
    """How a flight ended. A mutant counts under the first of these that any of its flights had."""

    WRONG_PASS = "WRONG PASS"
    FAILED = "failed"
    REFUSED = "refused"
    CRASHED = "crashed"
    TIMED_OUT = "timed out"
    TOO_LONG = "passed, with a flight too long for the second judge"
    CHANGED = "passed, with a changed flight that the second judge accepts"
    UNCHANGED = "passed, with the flight unchanged"


@dataclass(frozen=True)
class Result:
    mission: str
    ending: Ending
    detail: str = ""


@dataclass(frozen=True)
class Trial:
    mutant: Mutant
    results: tuple[Result, ...]

    @property
    def ending(self) -> Ending:
        return next(ending for ending in Ending if any(result.ending is ending for result in self.results))


def run_trials(
    plans: Mapping[Mutant, Sequence[str]], baselines: Mapping[str, Baseline], workers: int
) -> Iterator[Trial]:
    """Fly each mutant on its missions, in a child of its own."""

    def work(mutant: Mutant) -> Iterator[Result]:
        return _flights(mutant, {mission: baselines[mission] for mission in plans[mutant]})

    for mutant, results in in_children(work, plans, workers):
        last_word = {result.mission: result for result in results}
        lost = "its process died, or fell silent and was ended"
        yield Trial(
            mutant, tuple(last_word.get(one, Result(one, Ending.CRASHED, lost)) for one in plans[mutant])
        )


def _flights(mutant: Mutant, baselines: Mapping[str, Baseline]) -> Iterator[Result]:
    """A pass is first reported as wrong, so that it stays so if the child dies before the second judge has spoken."""
    product = fresh_product(mutant)
    for mission, baseline in baselines.items():
        try:
            with time_limit(_TIME_TO_IMPORT):
                _ = product.verify, product.Mission  # they load on first use
            with time_limit(max(_LEAST_TIME, _TIMES_THE_BASELINE * baseline.seconds)):
                verdict = fly(product, mission)
        except OutOfTime:
            yield Result(mission, Ending.TIMED_OUT)
            continue
        except Exception as error:
            ending = Ending.REFUSED if isinstance(error, product.InputError) else Ending.CRASHED
            yield Result(mission, ending, f"{type(error).__name__}: {error}")
            continue
        if verdict["verdict"] != "pass":
            failures = (check["explanation"] for check in verdict["checks"] if not check["passed"])
            yield Result(mission, Ending.FAILED, next(failures, ""))
        elif flight_of(verdict) == flight_of(baseline.verdict):
            yield Result(mission, Ending.UNCHANGED)
        elif verdict["duration_s"] > LONGEST_FLIGHT:
            yield Result(mission, Ending.TOO_LONG)
        else:
            yield Result(mission, Ending.WRONG_PASS, "the second judge did not finish")
            try:
                with time_limit(_TIME_TO_JUDGE):
                    found = faults(MISSIONS[mission], verdict)
            except OutOfTime:
                continue
            shown = [*found[:_SHOWN], f"and {len(found) - _SHOWN} more"] if len(found) > _SHOWN else found
            yield Result(mission, Ending.WRONG_PASS if found else Ending.CHANGED, "; ".join(shown))
