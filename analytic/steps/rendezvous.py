"""Match a target's position and velocity."""

import math
from contextlib import suppress
from dataclasses import replace

from analytic.mechanics.anomalies import lag_for
from analytic.mechanics.conic import NO_ANGLE, Conic
from analytic.steps.course import Course, require_above_floor
from analytic.steps.manoeuvres import add_phasing, add_route, routes_for
from analytic.steps.set_time import add_set_time
from analytic.steps.spreading import Spreading, advise_on_whole_burns, spread
from analytic.transfers.phasing import gap_to
from analytic.transfers.split_burn import choose_loop
from sim.errors import InputError
from sim.mission.steps import Rendezvous
from sim.mission.terms import Direction


def plan_rendezvous(step: Rendezvous, course: Course) -> None:
    mission, target = course.mission, course.target(step.target)
    if not target.is_closed:
        raise InputError(f'target "{step.target}" is on an escape path. Give it a closed orbit.')
    require_above_floor(mission, target.periapsis_radius, f'target "{step.target}"')
    require_hold_point(course, step.target, step.behind)
    if step.duration is None:
        began = course.time
        _by_route(step, course)
        if step.behind and course.time == began < course.likely_end():
            course.wait(course.likely_end() - began)  # on an ellipse, the distance comes right by itself
    else:
        add_set_time(course, _place(step, course), step.duration, step.burns, step.behind)


def _place(step: Rendezvous, course: Course) -> Conic:
    """Find where the point to be met is now. On an ellipse its lag depends on when it is met."""
    target = course.target(step.target)
    if not step.behind:
        return target
    left = course.likely_end() - course.time if step.duration is None else step.duration
    return target.after(-lag_for(target.after(left), step.behind))


def _by_route(step: Rendezvous, course: Course) -> None:
    mission, target = course.mission, _place(step, course)
    route, *others = routes_for(step, course, [target])
    spreading = Spreading(route, course.rules, step.burns, step.plane_change != "optimal", target, others)
    if step.phasing == "departure" or step.phasing == "arrival":
        loop = choose_loop(route, step.phasing, target, mission.floor, step.revolutions, step.loop_period)
        add_route(course, route, step.via_radius, loop)
        advise_on_whole_burns(course, spreading)
    elif route.impulses and step.loop.is_default and spreading.is_called_for:
        _phase_between_passes(step, course, spreading)
    else:
        _phase_afterwards(step, course, spreading)


def _phase_between_passes(step: Rendezvous, course: Course, spreading: Spreading) -> None:
    """Let the orbits between the passes do the phasing, unless only a separate loop meets the target in time."""
    spare, looped = course.latest - course.time, course.copy()
    passes = spreading.best(spare)
    if passes is None or passes.duration > spare:
        with suppress(InputError):
            _phase_afterwards(step, looped, spreading)
            if passes is None or looped.time <= course.latest:
                course.adopt(looped)
                return
    if passes is None and spreading.enough(step.burns or 1) == (step.burns or 1):
        _phase_afterwards(step, course, spreading)  # for its reason
    spread(course, spreading)


def _phase_afterwards(step: Rendezvous, course: Course, spreading: Spreading) -> None:
    route, unphased = spreading.route, replace(spreading, target=None, elsewhere=2)
    if not route.impulses and step.burns not in (None, 2):
        raise InputError(
            "along one orbit a rendezvous takes 2 burns. Use burns = 2, and more revolutions for smaller ones."
        )
    if route.impulses and unphased.is_called_for:
        spread(course, unphased)
    else:
        add_route(course, route, step.via_radius)
        if route.impulses:
            advise_on_whole_burns(course, unphased)
    gain = directed(gap_to(course.orbit, _place(step, course)), step.direction)
    add_phasing(course, gain, step.revolutions, lambda _: 'direction = "behind"')


def directed(gap: float, direction: Direction) -> float:
    """Find the angle to gain that closes `gap` (−π to π) by moving the given way."""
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
