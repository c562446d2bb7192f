"""Match a target's position and velocity."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from analytic.mechanics.anomalies import lag_for
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.steps.course import Course, require_above_floor
from analytic.steps.manoeuvres import add_phasing, add_route, add_via, route_terms
from analytic.steps.set_time import add_set_time
from analytic.steps.spreading import Spreading, advise_on_whole_burns, spread
from analytic.transfers.apsis_burns import PlaneChange
from analytic.transfers.cheapest import Node, choose_routes
from analytic.transfers.phasing import gap_to
from analytic.transfers.split_burn import choose_loop
from sim.errors import InputError
from sim.mission.goals import CountsBurns, Lasts, Loops, Meet, StayBeside, Term
from sim.mission.spec import Step

Direction = Literal["shortest", "ahead", "behind"]
Phasing = Literal["separate", "departure", "arrival"]


@dataclass(frozen=True, kw_only=True)
class Rendezvous(Step):
    """Transfer to the target's orbit if need be, and phase: after the transfer, or inside one of its burns.

    With a `duration` it goes by free impulses instead. It ends at the target, or at the hold point `behind` it.
    """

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
    duration: float | None = None
    behind: float = 0.0

    def plan(self, course: Course) -> None:
        mission, target = course.mission, course.target(self.target)
        if not target.is_closed:
            raise InputError(f'target "{self.target}" is on an escape path. Give it a closed orbit.')
        require_above_floor(mission, target.periapsis_radius, f'target "{self.target}"')
        require_hold_point(course, self.target, self.behind)
        if self.duration is None:
            began = course.time
            self._by_route(course)
            if self.behind and course.time == began < course.likely_end():
                course.wait(course.likely_end() - began)  # on an ellipse, the distance comes right by itself
        else:
            add_set_time(course, self._place(course), self.duration, self.burns, self.behind)
        course.goals.append(Meet(self.target, self.behind))
        course.companion = StayBeside(self.target, None, self.behind, course.step)

    def _place(self, course: Course) -> Conic:
        """Where the point to be met is now. On an ellipse its lag depends on when it is met."""
        target = course.target(self.target)
        if not self.behind:
            return target
        left = course.likely_end() - course.time if self.duration is None else self.duration
        return target.after(-lag_for(target.after(left), self.behind))

    def _by_route(self, course: Course) -> None:
        mission, target = course.mission, self._place(course)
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

    def _phase_between_passes(self, course: Course, spreading: Spreading) -> None:
        """Unless only a loop of its own meets the target, or meets it in time."""
        spare, looped = course.latest - course.time, course.copy()
        passes = spreading.best(spare)
        if passes is None or passes.duration > spare:
            with suppress(InputError):
                self._phase_afterwards(looped, spreading)
                if passes is None or looped.time <= course.latest:
                    course.adopt(looped)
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
        gain = directed(gap_to(course.orbit, self._place(course)), self.direction)
        add_phasing(course, gain, self.revolutions, lambda _: 'direction = "behind"')

    @property
    def _loop(self) -> Loops:
        direction = self.direction if self.phasing in (None, "separate") else None
        return Loops(self.revolutions, direction, self.phasing, self.loop_period)

    @property
    def plain(self) -> "Rendezvous":
        """Its goal, without the user's choice of route or engine."""
        return Rendezvous(target=self.target, behind=self.behind, expect=self.expect)

    @property
    def is_free(self) -> bool:
        """Nothing was said of how it is to get there."""
        return replace(self, thrust=None, isp=None) == self.plain

    def terms(self) -> list[Term]:
        if self.duration is not None:
            return [Lasts(self.duration), *([CountsBurns(self.burns)] if self.burns else [])]
        return route_terms(self.plane_change, self.node, self._loop, self.burns)


def directed(gap: float, direction: Direction) -> float:
    """The angle to gain that closes `gap` (−π to π) by moving the given way."""
    if direction == "shortest" or abs(gap) < NO_ANGLE:
        return gap
    return gap % math.tau if direction == "ahead" else gap % -math.tau


def require_hold_point(course: Course, name: str, behind: float) -> None:
    keep_out, target = course.mission.limits.keep_out, course.target(name)
    if keep_out and abs(behind) < keep_out * (1 - 1e-12):
        where = f"{abs(behind) * 1000:,g} m from" if behind else "at"
        raise InputError(
            f'this ends {where} "{name}", inside keep_out ({keep_out * 1000:,g} m). Give behind = '
            f'"{max(keep_out * 1200, 5):g} m" or more, or a smaller keep_out in [limits].'
        )
    if not target.is_closed or abs(behind) > target.periapsis_radius:
        raise InputError(
            f'{abs(behind):,g} km is too far round the orbit of "{name}" for a hold point. Meet a nearer one, and then '
            'use do = "relocate".',
            ("behind",),
        )
