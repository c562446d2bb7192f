"""First guesses at a planned step, as it stands in the perturbed flight."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from analytic.impulses.chain import Chain
from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import speed_for_period
from analytic.mechanics.precession import node_turn, with_node_turned
from analytic.plan import ManoeuvrePlan, PlannedStep
from analytic.planner import before_burn, plan_step
from analytic.steps.set_time import burns_of
from burnproof.targeting.constraints import Constraints
from burnproof.targeting.controls import EMPTY_TRIM, Control, Rest, keeps_route, planned_angle, through
from burnproof.targeting.followers import Follower
from burnproof.targeting.free_impulses import are_low
from burnproof.targeting.measures import raan_of
from burnproof.targeting.passes import flown_passes
from burnproof.targeting.shooting import Shooter, Shot
from sim.errors import InputError
from sim.flight import FlownLeg
from sim.flight_plan import After, AfterAngle, Leg
from sim.mission.goals import first_of
from sim.mission.steps import Transfer
from sim.mission.terms import LeavesFrom, Loops
from sim.state import State
from sim.vectors import POLE, angle_about, angle_between, cross, norm, unit, wrapped

# A burn whose place went by less than this angle ago is first tried at once, and not a revolution later.
_JUST_MISSED = 0.13
_TIMING_ROUNDS = 4
_NEARLY_ON_TIME = 0.05  # rad
_NEAR_CIRCLE = 0.01
_ABOVE_THE_AIR = 220.0  # km
_DRIFTED = 5e-4  # rad


def first_guesses(plan: ManoeuvrePlan, shooter: Shooter) -> Iterator[list[Control]]:
    """Give the first guesses at a planned step, the likeliest first."""
    step, later = plan.steps[shooter.constraints.step.number - 1], []
    for source, planned in _sources(plan, step, shooter):
        if planned.overtime is None:
            first, *others = _adapted(source, planned, shooter)
        else:
            first = _phased(plan, shooter, flown_passes(source, planned, shooter), source is plan)
            # Few long firings may leave more than a trim before the last can mend.
            others = [[*first, Control(step.number, AfterAngle(math.pi), EMPTY_TRIM, movable=True)]]
        yield first
        later += others
    yield from later


def _sources(
    plan: ManoeuvrePlan, step: PlannedStep, shooter: Shooter
) -> Iterator[tuple[ManoeuvrePlan, PlannedStep]]:
    """Give the step as it was planned, and as it is planned again from where it really starts."""
    here, constraints = shooter.start, shooter.constraints
    planned, afresh = [(plan, step)], _replanned(plan, shooter)
    if (
        plan.mission.follows_a_guess(step.number)
        or constraints.met in plan.mission.ephemerides
        or (
            _nodes_drift_apart(here, constraints)
            and abs(_node_gained(plan, step, constraints.met or "")) > _DRIFTED
        )
        or any(earlier.windows for earlier in plan.steps[: step.number - 1])
    ):
        # The closed form could only guess where the step would start, where a file's target would be, or where J2
        # would turn the planes.
        return chain(afresh, planned)
    if here.time > 0 and step.overtime is not None:
        return chain(afresh, planned)
    if here.time > 0 and any(isinstance(term, Loops | LeavesFrom) for term in constraints.terms):
        # Which way round, and where an apsis is, go by where the flight has come to.
        found = list(afresh)
        return iter(found if found and _goes_another_way((plan, step), found[0]) else [*planned, *found])
    return chain(planned, afresh)


def from_flown_state(
    plan: ManoeuvrePlan, step: PlannedStep, here: FlownLeg, targets: Mapping[str, Follower]
) -> ManoeuvrePlan:
    """Plan the step alone in closed form, from `here`."""
    mission, (_, predicted) = plan.mission, plan.before_leg(step.legs[0])
    mu, end = mission.body.mu, here.time + plan.duration_of(step)
    others = {name: _seen(one, here.time, end, mission.targets[name]) for name, one in targets.items()}
    start = _tidied(here.state, predicted, mu)
    return plan_step(mission, step.written, here.time, start, others, here.dynamics.craft.mass)


def _seen(target: Follower, time: float, met: float, nominal: State) -> State:
    """Give the state at `time` from which the closed form is to carry a target."""
    return _tidied(target.bound_for(met, time).at(time), nominal, target.dynamics.body.mu)


def _tidied(state: State, nominal: State, mu: float) -> State:
    """The wobble of a perturbed circle is no eccentricity to plan for."""
    orbit = Conic(state, mu)
    if Conic(nominal, mu).eccentricity > 1e-6 or orbit.eccentricity > _NEAR_CIRCLE:
        return state
    return Conic.circle(mu, 1 / orbit.inverse_axis, orbit.normal, orbit.outward).state


def chain_guess(impulses: Chain, shooter: Shooter) -> list[Control]:
    legs = [Leg(shooter.constraints.step.number, After(0.0), burn) for burn in burns_of(impulses)]
    return _controls(legs, impulses.angles.tolist(), shooter)


def _phased(
    plan: ManoeuvrePlan, shooter: Shooter, controls: list[Control], is_original: bool
) -> list[Control]:
    """If the passes arrive far from their moment, plan them again for a place that leads by so much."""
    tried, lead = list[tuple[float, list[Control]]](), None if is_original else 0.0
    while len(tried) < _TIMING_ROUNDS and not any(control.is_loop for control in controls):
        shot = shooter.shoot(controls)
        if shot.stopped or not (found := shooter.constraints.gap(shot.legs)):
            break
        tried.append((abs(found[0]), controls))
        lead = 0.0 if lead is None else lead + found[0]
        if abs(found[0]) < _NEARLY_ON_TIME:
            break
        again = next(_replanned(plan, shooter, lead), None)
        if again is None or again[1].overtime is None:
            break
        controls = flown_passes(*again, shooter)
    return min(tried, key=lambda one: one[0])[1] if tried else controls


def _goes_another_way(*ways: tuple[ManoeuvrePlan, PlannedStep]) -> bool:
    if first_of(LeavesFrom, ways[0][1].written.terms()):
        return True
    first, second = (_gain_of(*way) for way in ways)
    return np.sign(first) != np.sign(second) or abs(first - second) > math.pi


def _gain_of(plan: ManoeuvrePlan, step: PlannedStep) -> float:
    """Find the angle that the phasing loop gains on the orbit that the step ends in."""
    period = Conic(plan.end_of(step).state, plan.mission.body.mu).period
    loops = [index for index in step.legs if plan.flight_plan.legs[index].is_loop]
    return sum(planned_angle(plan, index) - math.tau * plan.leg_duration(index) / period for index in loops)


def on_time(shooter: Shooter, shot: Shot) -> Shot:
    """Change the period of the phasing loop alone, until it ends at the right moment.

    Near a perigee the miss is far from linear in the burns, but the mean anomaly is not.
    """
    inside = [index for index, control in enumerate(shot.controls) if control.is_loop]
    loops, mu = first_of(Loops, shooter.constraints.terms), shooter.start.dynamics.body.mu
    direction = loops.direction if loops and shooter.constraints.met else None
    for _ in range(_TIMING_ROUNDS if inside and inside[0] else 0):
        if shot.stopped or not (found := shooter.constraints.gap(shot.legs)):
            break
        (gap, period), first, last = found, shot.legs[inside[0]], shot.legs[inside[-1] + 1]
        loop, turns = Conic(first.state, mu), shot.controls[inside[0]].angle / math.tau
        if not (first.burn and last.burn and loop.is_closed):
            break
        gain = gap + math.tau * turns * (1 - (last.time - first.time) / turns / period)
        if direction in ("ahead", "behind") and abs(gain) > 0.02 and (gain > 0) != (direction == "ahead"):
            gap -= math.copysign(math.tau, gain)
        if abs(gap) < 1e-3:
            break
        wanted = max(loop.period - gap / math.tau * period / turns, loop.period / 2)
        faster = float(speed_for_period(mu, first.state.radius, wanted)) - first.state.speed
        controls = list(shot.controls)
        for index, leg, change in [(inside[0] - 1, first, faster), (inside[-1], last, -faster)]:
            if (burn := controls[index].burn) and leg.burn:
                dv = burn.dv + leg.burn.before.axes(burn.frame) @ unit(leg.state.v) * change
                anchor = None if controls[index].anchor is None else dv
                controls[index] = replace(controls[index], burn=replace(burn, dv=dv), anchor=anchor)
        if (trial := shooter.shoot(controls, shot)).stopped:
            break
        shot = trial
    return shot


def _replanned(
    plan: ManoeuvrePlan, shooter: Shooter, lead: float = 0.0
) -> Iterator[tuple[ManoeuvrePlan, PlannedStep]]:
    here, constraints = shooter.start, shooter.constraints
    mission, mu, planned = plan.mission, plan.mission.body.mu, constraints.step
    step, (_, predicted) = planned.written, plan.before_leg(planned.legs[0])
    if mission.body.is_on_surface(here.state) or constraints.set_time:
        return

    names, end = [constraints.met] if constraints.met else [], here.time + plan.duration_of(planned)
    targets = {
        name: _seen(constraints.targets[name], here.time, end, mission.targets[name]) for name in names
    }
    if lead:
        orbits, laps = {name: Conic(state, mu) for name, state in targets.items()}, lead % math.tau / math.tau
        targets = {name: one.after(laps * one.period).state for name, one in orbits.items()}
        if isinstance(step, Transfer) and step.longitude is not None:
            step = replace(step, longitude=step.longitude + lead)
    normal = constraints.plane_at(here, end)
    at_apsis = any(isinstance(term, LeavesFrom) and term.exactly for term in constraints.terms)
    if isinstance(step, Transfer) and normal is not None and not at_apsis:
        normal = mission.body.equator(end) @ normal
        step = replace(step, inclination=angle_between(POLE, normal), raan=raan_of(normal), node_rate=0.0)
    # The higher floors give a loop more revolutions, where it has to keep out of the air or clear of the limit.
    floors = [mission.limits.min_altitude]
    if planned.phasing_dv and getattr(step, "revolutions", 1) is None:
        floors.append(floors[0] + 30)
        if "drag" in mission.forces:
            floors.append(max(floors[0] + 60, _ABOVE_THE_AIR))
    start, last_dv = _tidied(here.state, predicted, mu), None
    for floor in floors:
        with suppress(InputError):
            higher = replace(mission, limits=replace(mission.limits, min_altitude=floor))
            replan = partial(plan_step, higher, step, here.time, start, mass=here.dynamics.craft.mass)
            again = replan(targets)
            if _nodes_drift_apart(here, constraints):
                (name,) = names
                turn = -_node_gained(again, again.steps[0], name)
                again = replan({name: with_node_turned(Conic(targets[name], mu), turn).state})
            if again.total_dv != last_dv:  # a higher floor often changes nothing
                last_dv = again.total_dv
                yield again, again.steps[0]


def _nodes_drift_apart(here: FlownLeg, constraints: Constraints) -> bool:
    body, name = constraints.mission.body, constraints.met
    if name is None or "j2" not in constraints.mission.forces or not here.state.has_plane:
        return False
    states = here.state, constraints.targets[name].at(here.time)
    return are_low(*(Conic(state, body.mu) for state in states), radius=body.radius)


def _node_gained(plan: ManoeuvrePlan, step: PlannedStep, name: str) -> float:
    """Find how far J2 turns the node beyond the target's, by the end of the step."""
    body = plan.mission.body

    def rate(state: State) -> float:
        orbit = Conic(state, body.mu)
        return node_turn(body, orbit.semi_latus, float(orbit.normal[2]), math.tau) / orbit.period

    spells = [(plan.before_leg(index)[1], plan.leg_duration(index)) for index in step.legs]
    theirs = rate(plan.mission.targets[name])
    return sum((rate(state) - theirs) * time for state, time in spells if Conic(state, body.mu).is_closed)


def _adapted(plan: ManoeuvrePlan, step: PlannedStep, shooter: Shooter) -> list[list[Control]]:
    """Make one guess or, if the first burn's place has just gone by, two: at once, and a revolution later."""
    here, constraints = shooter.start, shooter.constraints
    legs = [plan.flight_plan.legs[index] for index in step.legs]
    angles = [planned_angle(plan, index) for index in step.legs]
    first = next((n for n, leg in enumerate(legs) if leg.burn), None)
    starts = [angles[0]]
    if first is not None and not plan.mission.body.is_on_surface(here.state) and not constraints.set_time:
        wanted = angles[0] + _to_the_node(plan, step, first, sum(angles[: first + 1]), shooter)
        least = 0.0
        if (burn := legs[0].burn) and plan.mission.finite:
            least = _rate(before_burn(plan, step.legs[0])) * burn.lead_time(here.dynamics.craft)
        starts = [wanted]
        if wanted < least - 1e-9:
            end, before = plan.end_of(step).state, before_burn(plan, step.legs[first])
            turns_plane = angle_between(before.normal, end.normal) > 1e-3
            is_tied = turns_plane or Conic(before, plan.mission.body.mu).eccentricity > _NEAR_CIRCLE
            starts = [least, wanted + math.tau]
            if is_tied and least - wanted > _JUST_MISSED:
                starts.reverse()
    return [_controls(legs, [start, *angles[1:]], shooter) for start in starts]


def _to_the_node(plan: ManoeuvrePlan, step: PlannedStep, first: int, angle: float, shooter: Shooter) -> float:
    """A plane change belongs where the planes meet, and that line turns under J2."""
    here, constraints = shooter.start, shooter.constraints
    planned, final = before_burn(plan, step.legs[first]), plan.end_of(step).state
    line = cross(final.normal, planned.normal)
    if norm(line) < 1e-3 or plan.mission is not constraints.mission:
        return 0.0
    there = shooter.scout(here, through(angle))
    wanted = constraints.plane_at(here, there.time)
    now = cross(final.normal if wanted is None else wanted, there.state.normal)
    if norm(now) < 1e-3:
        return 0.0
    ahead = angle_about(there.state.normal, there.state.r, now)
    return wrapped(ahead + angle_about(planned.normal, line, planned.r))


def _controls(legs: Sequence[Leg], angles: Sequence[float], shooter: Shooter) -> list[Control]:
    """A thrust arc straddles its impulse, and points one way in space, as the orbit's frame turns in a plane change."""
    here, constraints = shooter.start, shooter.constraints
    number, mission, controls, past = constraints.step.number, constraints.mission, list[Control](), 0.0
    stays_near = keeps_route(constraints.terms, legs)
    for leg, angle in zip(legs, angles, strict=True):
        burn, on_ground = leg.burn, mission.body.is_on_surface(here.state) and not angle
        movable = burn is not None and not on_ground and (angle > 0 or not controls)
        if mission.finite:
            craft, here = here.dynamics.craft, shooter.scout(here, through(angle), burn)
            angle, past = angle - past, 0.0
            if burn and here.burn:
                burn, lead = replace(burn, dv=here.burn.dv, frame="inertial"), burn.lead_time(craft)
                early = min(_rate(here.burn.before) * lead, max(angle, 0.0))
                angle -= early
                past = _rate(here.state) * (burn.lasts(craft) - lead) + _rate(here.burn.before) * lead - early
            past += max(-angle, 0.0)
        anchor = burn.dv if burn and stays_near else None
        coast = leg.trigger if on_ground else AfterAngle(max(angle, 0.0))
        controls.append(Control(number, coast, burn, movable, leg.is_loop, anchor=anchor))
    if constraints.set_time:
        if not any(control.burn for control in controls):  # the closed form had nothing to do
            end = Control(number, Rest(number, constraints.set_time, False), EMPTY_TRIM)
            return [Control(number, After(0.0), EMPTY_TRIM), end]
        return controls
    has_second_place = any(control.burn and control.angle > 0.5 for control in controls[1:])
    if not has_second_place and not mission.body.is_on_surface(here.state):
        # The closed form had little or nothing to do here, but the perturbations need burns at two places.
        if not any(control.burn for control in controls):
            controls.append(Control(number, AfterAngle(0.0), EMPTY_TRIM))
        coast = AfterAngle(math.tau if any(goal.fixes_place for goal in constraints.goals) else math.pi)
        controls.append(Control(number, coast, EMPTY_TRIM, movable=True))
    return controls


def _rate(state: State) -> float:
    return norm(cross(state.r, state.v)) / state.radius**2
