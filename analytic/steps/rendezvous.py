"""Match a target's position and velocity."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from analytic.goals import Loops, Meet, Term
from analytic.mechanics.conic import NO_ANGLE
from analytic.mission import Step
from analytic.steps.course import Course
from analytic.steps.manoeuvres import add_phasing, add_route, add_via, route_terms
from analytic.steps.spreading import Spreading, advise_on_whole_burns, spread
from analytic.steps.transfer import require_above_floor
from analytic.transfers.apsis_burns import PlaneChange
from analytic.transfers.cheapest import Node, choose_routes
from analytic.transfers.phasing import gap_to
from analytic.transfers.split_burn import choose_loop
from sim.errors import InputError

Direction = Literal["shortest", "ahead", "behind"]
Phasing = Literal["separate", "departure", "arrival"]


@dataclass(frozen=True, kw_only=True)
class Rendezvous(Step):
    """Transfer to the target's orbit if need be, and phase: after the transfer, or inside one of its burns."""

    do = "rendezvous"
    target: str
    revolutions: int | None = None
    direction: Direction = "shortest"
    plane_change: PlaneChange = "optimal"
    via_radius: float | None = None
    node: Node | None = None
    phasing: Phasing | None = None
    loop_period: float | None = None
    burns: int | None = None

    def plan(self, course: Course) -> None:
        mission, target = course.mission, course.target(self.target)
        if not target.is_closed:
            raise InputError(f'target "{self.target}" is on an escape path. Give it a closed orbit.')
        require_above_floor(mission, target.periapsis_radius, f'target "{self.target}"')
        if self.via_radius is not None:
            require_above_floor(mission, self.via_radius, "the via point")
        route, *others = choose_routes(
            course.orbit,
            [target],
            mission.floor,
            self.plane_change,
            self.via_radius,
            self.node,
            course.is_rough,
        )
        add_via(course, route, self.via_radius)
        spreading = Spreading(route, course.rules, self.burns, self.plane_change != "optimal", target, others)
        if self.phasing == "departure" or self.phasing == "arrival":
            loop = choose_loop(route, self.phasing, target, mission.floor, self.revolutions, self.loop_period)
            add_route(course, route, self.via_radius, loop)
            advise_on_whole_burns(course, spreading)
        elif route.impulses and self._loop.is_default and spreading.is_called_for:
            self._phase_between_passes(course, spreading)
        else:
            self._phase_afterwards(course, spreading)
        course.goals.append(Meet(self.target))
        course.companion = self.target

    def _phase_between_passes(self, course: Course, spreading: Spreading) -> None:
        """Unless only a loop of its own meets the target, or meets it in time."""
        spare, looped = course.latest - course.time, course.copy()
        passes = spreading.best(spare)
        if passes is None or passes.duration > spare:
            with suppress(InputError):
                self._phase_afterwards(looped, spreading)
                if passes is None or looped.time <= course.latest:
                    vars(course).update(vars(looped))
                    return
        if passes is None and spreading.enough(self.burns or 1) == (self.burns or 1):
            self._phase_afterwards(course, spreading)  # for its reason
        spread(course, spreading)

    def _phase_afterwards(self, course: Course, spreading: Spreading) -> None:
        route, unphased = spreading.route, replace(spreading, target=None, elsewhere=2)
        if not route.impulses and self.burns not in (None, 2):
            raise InputError(
                "along one orbit a rendezvous takes 2 burns. Use burns = 2, and more revolutions for smaller ones."
            )
        if route.impulses and unphased.is_called_for:
            spread(course, unphased)
        else:
            add_route(course, route, self.via_radius)
            if route.impulses:
                advise_on_whole_burns(course, unphased)
        gain = directed(gap_to(course.orbit, course.target(self.target)), self.direction)
        add_phasing(course, gain, self.revolutions, lambda _: 'direction = "behind"')

    @property
    def _loop(self) -> Loops:
        direction = self.direction if self.phasing in (None, "separate") else None
        return Loops(self.revolutions, direction, self.phasing, self.loop_period)

    def terms(self) -> list[Term]:
        return route_terms(self.plane_change, self.node, self._loop, self.burns)


def directed(gap: float, direction: Direction) -> float:
    """The angle to gain that closes `gap` (−π to π) by moving the given way."""
    if direction == "shortest" or abs(gap) < NO_ANGLE:
        return gap
    return gap % math.tau if direction == "ahead" else gap % -math.tau
