"""The campaign's results, as lines of text."""

from collections import Counter
from collections.abc import Iterator, Sequence

from benchmarks.mutants.trial import Ending, Trial


def counts(trials: Sequence[Trial]) -> Iterator[str]:
    """Yield a table of how the mutants ended, and how their single flights did."""
    mutants = Counter(trial.ending for trial in trials)
    flights = Counter(result.ending for trial in trials for result in trial.results)
    rows = [(ending.value, mutants[ending], flights[ending]) for ending in sorted(Ending, key=_wrong_last)]
    width = max(len(ending.value) for ending in Ending)
    for words, first, second in [
        ("Ending", "Mutants", "Flights"),
        *rows,
        ("In all", len(trials), flights.total()),
    ]:
        yield f"{words:{width}}  {first:>7}  {second:>7}"


def account(trial: Trial, only_wrong: bool) -> Iterator[str]:
    """Yield a mutant's place and change, and then how its flights ended."""
    yield f"{trial.mutant.name}  {trial.mutant.change}"
    for result in trial.results:
        if result.ending is Ending.WRONG_PASS or not only_wrong:
            yield f"    {result.mission}: {result.ending.value}. {result.detail}".rstrip()


def _wrong_last(ending: Ending) -> bool:
    return ending is Ending.WRONG_PASS
