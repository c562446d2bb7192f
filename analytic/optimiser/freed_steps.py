"""A goal as free impulses must meet it, and the steps that fly them and still check it."""

import math
from dataclasses import dataclass, replace

from analytic.impulses.chain import Chain
from analytic.impulses.problem import ImpulseProblem
from analytic.impulses.refining import refined
from analytic.impulses.search import cheapest_chain, is_clear
from analytic.mechanics.anomalies import lag_for
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.mechanics.longitudes import meridian
from analytic.optimiser.front import Move
from analytic.optimiser.stretches import Stretch, problem_in, rewound
from analytic.plan import ManoeuvrePlan
from analytic.steps.course import WELL_DEFINED
from analytic.steps.set_time import burns_of
from analytic.steps.transfer import goal_orbits
from sim.flight_plan import DEGENERATE
from sim.mission.goals import Claim
from sim.mission.steps import CustomBurn, Relocate, Rendezvous, Transfer, Wait
from sim.vectors import POLE, angle_between, cross

_CLOSING_ITERATIONS = 30
_NEAR, _WEEK = 1e-3, 7 * 86400.0  # km: what the checks allow a goal for a week, and more as t^1.5 after it


@dataclass(frozen=True, eq=False)
class FreedGoal:
    """The goal of `move`, from where the plan `before` ends. `stretch` is the closed form's way there."""

    before: ManoeuvrePlan
    move: Move
    stretch: Stretch
    is_phased: bool

    def problem_by(self, end: float) -> ImpulseProblem:
        duration = end - self.before.duration
        place = rewound(self._place_at(end), duration)
        problem = problem_in(self.before, self.before.steps[-1:], place, duration, self.move.step)
        return replace(problem, is_phased=self.is_phased)

    def in_set_time(self, duration: float) -> list[Move] | None:
        """Give a rendezvous a set time, unless keep_out is in the way, since that takes minutes to plan."""
        if not isinstance(step := self.move.step, Rendezvous):
            return None
        if (problem := self._pinned(duration)).obstacles:
            chain = cheapest_chain(replace(problem, obstacles=()))
            if chain is None or not is_clear(problem, chain):
                return None
        return [replace(self.move, step=replace(step.plain, duration=duration))]

    def as_burns(self, rough: Chain, duration: float) -> list[Move] | None:
        """Write waits and burns, and then the goal's step, which has nothing left to do but check.

        A move `by` an angle would be made twice, so claims check that one.
        """
        if (chain := refined(self._pinned(duration), rough, _CLOSING_ITERATIONS)) is None:
            return None
        step, body, end, moves = self.move.step, self.before.mission.body, self.before.duration + duration, []
        for angle, burn in zip(chain.angles.tolist(), burns_of(chain), strict=True):
            if angle > NO_ANGLE:
                moves.append(Move(Wait(revolutions=angle / math.tau)))
            own = CustomBurn(dv=tuple(burn.dv.tolist()), frame="RTN", label=burn.label)
            moves.append(replace(self.move, step=own))
        reached = self._place_at(end)
        of_date = reached.turned(body.equator(end))
        match step:
            case Transfer():
                # The key longitude would ask for a burn to phase in, so a claim takes its place.
                over = [] if step.longitude is None else [_over(step.longitude, of_date, end)]
                step = _with_its_plane(
                    replace(step.plain, longitude=None, expect=(*over, *step.expect)), of_date
                )
            case Rendezvous():
                step = step.plain
            case Relocate(by=None):
                step = Relocate(longitude=step.longitude, expect=(*_slot_claims(of_date, end), *step.expect))
            case _:
                claims = _slot_claims(of_date, end, body.longitude(reached.state.r, end))
                step = replace(moves.pop().step, expect=(*claims, *step.expect))
        return [*moves, replace(self.move, step=step)]

    def _pinned(self, duration: float) -> ImpulseProblem:
        """The goal depends a little on when it is met, so that is held."""
        return replace(self.problem_by(self.before.duration + duration), is_deadline=False)

    def _place_at(self, end: float) -> Conic:
        mission, step = self.before.mission, self.move.step
        body, start = mission.body.held_at(end), Conic(self.before.predictions[-1].state, mission.body.mu)
        if step.meeting:
            target = Conic(mission.targets[step.meeting.target], body.mu).after(end)
            return rewound(target, lag_for(target, step.meeting.behind))
        if step.moves_by is not None:
            return start.after(
                end - self.before.duration + step.moves_by % math.tau / math.tau * start.period
            )
        assert isinstance(step, Transfer | Relocate)
        orbit, slot = start, rewound(self.stretch.problem.goal, self.stretch.time - end)
        if isinstance(step, Transfer):
            equator = body.equator(end)
            orbits = [one.turned(equator.T) for one in goal_orbits(step.orbit, start.turned(equator))]
            orbit = max(orbits, key=lambda one: float(one.normal @ slot.normal))
        if step.longitude is None:
            return orbit.swept(orbit.angle_to(slot.outward))
        east = meridian(body, step.longitude).after(end).state.v
        return orbit.swept(orbit.angle_to(cross(east, orbit.normal)))


def _with_its_plane(step: Transfer, orbit: Conic) -> Transfer:
    """After the burns, a plane that is left out would be kept wherever they had put it."""
    tilt = angle_between(POLE, orbit.normal)
    inclination = tilt if step.inclination is None else step.inclination
    has_node = step.raan is None and math.sin(inclination) > DEGENERATE
    return replace(step, inclination=inclination, raan=_raan(orbit) if has_node else step.raan)


def _slot_claims(orbit: Conic, time: float, longitude: float | None = None) -> list[Claim]:
    """A slot has no name in the file, so it is claimed by its elements."""
    near = _near(time)
    angle, tilt, shape = near / orbit.state.radius, angle_between(POLE, orbit.normal), orbit.eccentricity
    claims = [
        Claim("semi_major_axis", 1 / orbit.inverse_axis, near),
        Claim("eccentricity", shape, angle),
        Claim("inclination", tilt, angle),
    ]
    if (lean := math.sin(tilt)) > WELL_DEFINED:
        claims.append(Claim("raan", _raan(orbit), angle / lean))
        if shape > WELL_DEFINED:
            claims.append(
                Claim("argument_of_perigee", orbit.argument_of_periapsis % math.tau, angle / lean / shape)
            )
    if longitude is not None:
        claims.append(_over(longitude, orbit, time))
        claims += [Claim("latitude", math.asin(orbit.outward[2]), angle)] if lean > WELL_DEFINED else []
    return claims


def _over(longitude: float, orbit: Conic, time: float) -> Claim:
    x, y, _ = orbit.state.r.tolist()
    return Claim("longitude", longitude, _near(time) / max(math.hypot(x, y), _near(time)))


def _near(time: float) -> float:
    return _NEAR * math.pow(max(1.0, time / _WEEK), 1.5)


def _raan(orbit: Conic) -> float:
    return math.atan2(orbit.node[1], orbit.node[0]) % math.tau
