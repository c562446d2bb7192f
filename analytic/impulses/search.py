"""The cheapest chain that is found from several starts, with impulses added by the primer and dropped as they fade."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from analytic.impulses.chain import Chain
from analytic.impulses.far_seeds import far_seeds, node_seeds
from analytic.impulses.primer import primer_of
from analytic.impulses.problem import LEAST_SHARE, ImpulseProblem
from analytic.impulses.refining import LEAST_GAP, refined
from analytic.impulses.seeds import Seed, lambert_seeds, parking_seeds, turning_seeds

USUAL_MOST, MOST_IMPULSES = 4, 8
_STARTS, _GROWN, _PEAKS = 4, 3, 2
_STEERING_ITERATIONS, _MOST_LAPS = 30, 7
_SAME = 1 + 1e-4  # a ratio of Δv
_SLACK = 1e-6  # of a margin's unit
_FEW_TURNS = 3  # beyond these, a whole search among obstacles takes minutes
_WORTH_AN_IMPULSE = 2e-3  # of the Δv
_FADED, _TOGETHER = 2e-3, 2e-3  # of the Δv; rad
_HOPELESS, _WORTH_GOING_FAR = 2.5, 1.1  # times the best start's Δv


@lru_cache(maxsize=64)  # a step is planned again as its end settles, and again for each flight
def cheapest_chain(
    problem: ImpulseProblem, count: int | None = None, known: tuple[Chain, ...] = ()
) -> Chain | None:
    """The cheapest chain that is found, of `count` impulses or of as many as pay. `known` adds further starts.

    Obstacles make the search slow, so it is first made without them.
    """
    if problem.obstacles:
        free = cheapest_chain(replace(problem, obstacles=()), count, known)
        if free is None or is_clear(problem, free):
            return free
        if (
            bent := steered_clear(problem, free, count)
        ) or problem.duration > _FEW_TURNS * problem.goal.period:
            return bent
    starts = (
        []
        if problem.j2_r2 and problem.duration > 5 * problem.goal.period
        else lambert_seeds(problem)[:_STARTS]
    )
    starts += [seed for seed in parking_seeds(problem) if len(seed[1]) <= (count or USUAL_MOST)][:_STARTS]
    starts += [*turning_seeds(problem), *_node_starts(problem)] if count != 2 else []
    least = min([*(cost for cost, _ in starts), *(chain.dv for chain in known)], default=math.inf)
    chains = [chain for cost, chain in starts if cost <= _HOPELESS * least or problem.obstacles]
    far = [chain for chain in far_starts(problem, least) if len(chain) <= (count or USUAL_MOST)]
    if far and not problem.is_deadline:  # they end early, and the best of them may want to
        sooner = best_from(replace(problem, is_deadline=True, obstacles=(), largest=math.inf), far, most=3)
        far = [*filter(None, [sooner]), *far[:2]]
    return best_from(problem, [*known, *chains, *far], count)


def far_starts(problem: ImpulseProblem, to_beat: float) -> list[Chain]:
    return [chain for cost, chain in far_seeds(problem) if cost < _WORTH_GOING_FAR * to_beat]


def _node_starts(problem: ImpulseProblem) -> Iterator[Seed]:
    """Refine each node seed to the goal's orbit, and add the whole revolutions that best match its phase."""
    plain = replace(problem, obstacles=(), largest=math.inf, acceleration=math.inf)
    laps = math.tau * np.indices([_MOST_LAPS + 1 if problem.is_phased else 1] * 3).reshape(3, -1)
    for seed in node_seeds(problem):
        if chain := refined(replace(plain, is_phased=False, is_deadline=True), seed):
            angles = chain.angles[:, None] + laps
            residuals, margins = plain.conditions(angles, chain.dvs[..., None], chain.dv)
            errors = np.where(margins.min(axis=0) > -_SLACK, np.abs(residuals).sum(axis=0), np.inf)
            yield chain.dv, Chain(angles[:, errors.argmin()], chain.dvs)


def best_from(
    problem: ImpulseProblem, starts: Iterable[Chain], count: int | None = None, most: int = USUAL_MOST
) -> Chain | None:
    """The cheapest chain that grows from any of the `starts`, which need not meet the conditions."""
    loose, starts = replace(problem, largest=math.inf), list(starts)
    found = [tidied(loose, one) for start in starts if (one := refined(loose, start))]
    if not found and count != 2:  # two impulses may be too few to keep clear
        found = [one for start in starts for one in _with_one_more(loose, start, 0.0)]
    for chain in _distinct(found)[:_GROWN]:
        while len(chain) <= (count or most - 1):  # one too many may fade again, and leave a better plan
            more = min(_with_one_more(loose, chain, 1.0), key=_price, default=None)
            if more is None or more.dv > chain.dv * (1 - _WORTH_AN_IMPULSE / 2):
                break
            found.append(chain := more)
    found = [chain for chain in found if len(chain) <= (count or MOST_IMPULSES)]
    best = _distinct(found)[: _GROWN + 1]
    fitted = [_fitted(problem, chain, count, math.tau) for chain in best]
    # A revolution between two halves shifts the phase, so halves that are side by side may cost less.
    if (
        best
        and len(best[0]) < (count or 0)
        and not any(one and one.dv < _SAME * best[0].dv for one in fitted)
    ):
        fitted.append(_fitted(problem, best[0], count, LEAST_GAP))
    return min(filter(None, fitted), key=_price, default=None)


def bettered(problem: ImpulseProblem, chain: Chain) -> Chain | None:
    """The cheapest chain with one more impulse where the primer exceeds 1, if any meets the conditions."""
    found = _with_one_more(replace(problem, obstacles=()), chain, 1.0)
    return min((one for one in found if is_clear(problem, one)), key=lambda one: one.dv, default=None)


def steered_clear(problem: ImpulseProblem, chain: Chain, count: int | None = None) -> Chain | None:
    """Bend a chain round obstacles that it was found without. This is far quicker than a search among them."""
    if is_clear(problem, chain):
        return chain
    # A small impulse late in the last coast can move the approach, and leave the rest as it is.
    last = len(chain) - 1
    share = max(0.5, 1 - math.pi / max(chain.angles[last], 1e-12))
    starts = chain, chain.with_impulse(last, share, 0.02 * chain.dvs[last])
    counted = replace(problem, keeps_count=bool(count))
    found = (refined(counted, start, _STEERING_ITERATIONS) for start in starts[: 1 if count else 2])
    return min(filter(None, found), key=_price, default=None)


def is_clear(problem: ImpulseProblem, chain: Chain) -> bool:
    return bool(problem.conditions(chain.angles[:, None], chain.dvs[..., None], chain.dv)[1].min() > -_SLACK)


def _price(chain: Chain) -> float:
    return chain.dv * (1 + _WORTH_AN_IMPULSE) ** len(chain)


def _distinct(chains: list[Chain]) -> list[Chain]:
    by_price = {f"{_price(one):.4g}": one for one in sorted(chains, key=_price, reverse=True)}
    return list(reversed(by_price.values()))


def _with_one_more(problem: ImpulseProblem, chain: Chain, above: float) -> Iterator[Chain]:
    """Yield refined chains with a new impulse at each of the primer's highest peaks that exceed `above`."""
    primer = primer_of(problem, chain)
    sizes = primer.sizes * (chain.angles[primer.coasts] > 0)
    padded = np.pad(sizes, 1)
    peaks = np.flatnonzero((sizes > padded[:-2]) & (sizes >= padded[2:]) & (sizes > above * 1.002))
    for peak in peaks[np.argsort(-sizes[peaks])][:_PEAKS]:
        dv = primer.vectors[peak] / sizes[peak] * 0.05 * chain.dv
        if found := refined(problem, chain.with_impulse(primer.coasts[peak], primer.shares[peak], dv)):
            yield tidied(problem, found)


def tidied(problem: ImpulseProblem, chain: Chain) -> Chain:
    """Remove any impulse that has faded to nothing, or has merged with the next."""
    for index in np.argsort(chain.sizes).tolist() if len(chain) > 1 else ():
        joins = index + 1 < len(chain) and chain.angles[index + 1] < _TOGETHER
        if joins or chain.sizes[index] < _FADED * chain.dv:
            fewer = refined(problem, chain.without(index, index + 1 if joins else None))
            if fewer and _price(fewer) < _price(chain):
                return tidied(problem, fewer)
    return chain


def _fitted(problem: ImpulseProblem, chain: Chain, count: int | None, gap: float) -> Chain | None:
    """Halve the largest impulses until there are `count` of them and none is too large."""
    if (
        len(chain) >= (count or 0)
        and chain.sizes.max() <= problem.largest
        and (not count or chain.sizes.min() >= LEAST_SHARE * chain.dv)
    ):
        return chain
    counted = replace(problem, keeps_count=bool(count))
    while len(chain) <= (count or MOST_IMPULSES):
        if len(chain) >= max(count or 0, chain.dv / problem.largest) and (found := refined(counted, chain)):
            return found
        index = int(chain.sizes.argmax())
        chain = _halved(chain, index, gap)
    return None


def _halved(chain: Chain, index: int, gap: float) -> Chain:
    """Split an impulse into halves that are the angle `gap` apart, or less if no coast beside it is so long."""
    dvs, angles = chain.dvs.copy(), np.append(chain.angles, 0.0)
    dvs[index] /= 2
    coast = index if angles[index] >= angles[index + 1] else index + 1
    share = (gap if angles[coast] > gap + 0.1 else 0.1 * angles[coast]) / max(angles[coast], 1e-12)
    return Chain(chain.angles, dvs).with_impulse(coast, 1 - share if coast == index else share, dvs[index])
