"""What a mission must state before anyone's burns can be flown."""

from collections.abc import Iterable

from sim.errors import InputError
from sim.flight_plan import Leg
from sim.forces import require_data
from sim.mission.spec import MissionSpec


def require_steps(mission: MissionSpec) -> None:
    if not mission.steps:
        raise InputError("the mission has no steps, so there is nothing to check. Add a [[steps]] table.")


def require_flyable(mission: MissionSpec, legs: Iterable[Leg], duration: float) -> None:
    craft = mission.spacecraft
    require_data(mission.flight_plan(()).dynamics(), duration)
    fired = [(leg.step, leg.burn) for leg in legs if leg.burn]
    engines = [burn.engine(craft) for _, burn in fired if burn.duration is None] if fired else [craft]
    if mission.finite and any(None in (one.mass, one.isp, one.thrust) for one in engines):
        raise InputError(
            'finite burns need a mass, an isp and a thrust. Add them to [spacecraft], such as mass = "2000 kg", '
            'isp = "320 s" and thrust = "450 N".'
        )
    own = [burn for number, burn in fired if not mission.steps[number - 1].is_ascent]
    if mission.limits.max_burn and not all(burn.engine(craft).has_engine for burn in own):
        raise InputError(
            'max_burn needs a mass and a thrust. Add them to [spacecraft], such as mass = "2000 kg" and '
            'thrust = "450 N".'
        )
    if mission.starts_on_ground and (mission.finite or "drag" in mission.forces):
        raise InputError(
            "an ascent is an ideal impulse with no air, so it cannot be flown with drag or finite burns. "
            "Start from the parking orbit."
        )
