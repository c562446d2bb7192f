"""The seeded choice of mutants, and of the missions that each one flies."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from random import Random
from typing import TypeVar

from benchmarks.mutants.baseline import Baseline
from benchmarks.mutants.sites import Line, Mutant, mutants

Item = TypeVar("Item")


def reachable_mutants(baselines: Mapping[str, Baseline]) -> list[Mutant]:
    reached = defaultdict[Line, set[str]](set)
    for mission, baseline in baselines.items():
        for line in baseline.lines:
            reached[line].add(mission)
    return mutants(reached)


def choose_mutants(candidates: Sequence[Mutant], count: int, seed: int) -> list[Mutant]:
    """An operator's share goes by the square root of its number of sites, so that rare kinds of fault are tried."""
    sites = Counter(mutant.operator for mutant in candidates)
    return _draw({mutant: sites[mutant.operator] ** -0.5 for mutant in candidates}, count, Random(seed))


def choose_missions(mutant: Mutant, baselines: Mapping[str, Baseline], count: int, seed: int) -> list[str]:
    """Prefer the quick missions that reach the fault. One that costs four times as much has half the weight."""
    weights = {name: 2 ** (-round(math.log2(baselines[name].calls)) / 2) for name in sorted(mutant.missions)}
    return _draw(weights, count, Random(f"{seed} {mutant.name}"))


def _draw(weights: Mapping[Item, float], count: int, dice: Random) -> list[Item]:
    """Draw without replacement, so that a larger `count` only adds to a smaller one's draw."""
    return sorted(weights, key=lambda item: dice.expovariate(weights[item]))[:count]
