"""The ellipse that a goal stands for."""

from analytic.mechanics.conic import Conic, plane_axes
from analytic.mechanics.kernels import apsis_speed
from sim.errors import InputError
from sim.mission.goals import ReachEllipse
from sim.state import State
from sim.vectors import POLE, Vector, cross, in_plane, rotated, unit


def ellipse_for(goal: ReachEllipse, mu: float, kept: State, normal: Vector, free_apsis: Vector) -> Conic:
    """Give the ellipse normal to `normal`, at its perigee. What the goal omits is `kept`'s, or `free_apsis`."""
    old = Conic(kept, mu)
    perigee, apogee = goal.perigee or old.periapsis_radius, goal.apogee or old.apoapsis_radius
    if goal.argument is None and goal.apsides_are_free:
        apsis = free_apsis
    else:
        node = old.node if goal.argument is None else plane_axes(0.0, goal.raan or 0.0)[0]
        node = node if goal.is_equatorial else unit(cross(POLE, normal))
        apsis = rotated(node, normal, old.argument_of_periapsis if goal.argument is None else goal.argument)
    apsis = unit(in_plane(apsis, normal))
    speed = apsis_speed(mu, perigee, apogee)
    return Conic(State(perigee * apsis, speed * cross(normal, apsis)), mu)


def require_ellipse(goal: ReachEllipse, start: Conic, body_radius: float) -> None:
    perigee, apogee = goal.perigee or start.periapsis_radius, goal.apogee or start.apoapsis_radius
    if perigee > apogee * (1 + 1e-12):
        kept = "apogee" if goal.apogee is None else "perigee" if goal.perigee is None else None
        fix = f"The {kept} is kept, so give {kept}_altitude too" if kept else "Swap them"
        raise InputError(
            f"the perigee, at {perigee - body_radius:,.6g} km, would be above the apogee, at "
            f"{apogee - body_radius:,.6g} km. {fix}."
        )
    if goal.argument is not None and apogee < perigee * (1 + 1e-8):
        raise InputError("that orbit is a circle, which has no perigee. Leave out argument_of_perigee.")
