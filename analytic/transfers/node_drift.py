"""How far J2 turns the node during a manoeuvre, from the osculating orbit."""

from sim.body import Body


def node_turn(body: Body, semi_latus: float, cos_inclination: float, swept: float) -> float:
    """ΔΩ = −3/2 J₂ (R/p)² cos i × the angle swept."""
    return -1.5 * body.j2 * (body.radius / semi_latus) ** 2 * cos_inclination * swept
