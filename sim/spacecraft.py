"""What is known of a vehicle."""

import math
from dataclasses import dataclass, replace

STANDARD_GRAVITY = 9.80665e-3  # km/s², by definition


@dataclass(frozen=True)
class Spacecraft:
    """Masses in kg, `isp` in s, `thrust` in kg km/s² (kN), `area` in km². What the user left out is None."""

    mass: float | None = None
    dry_mass: float | None = None
    isp: float | None = None
    thrust: float | None = None
    area: float | None = None
    drag_coefficient: float = 2.2
    reflectivity: float = 1.3

    @property
    def exhaust_speed(self) -> float:
        return math.inf if self.isp is None else self.isp * STANDARD_GRAVITY

    @property
    def mass_flow(self) -> float:
        return (self.thrust or 0.0) / self.exhaust_speed

    @property
    def tank_dv(self) -> float | None:
        """All the Δv that the propellant can give, if that is known."""
        if self.mass and self.dry_mass and self.isp:
            return self.exhaust_speed * math.log(self.mass / self.dry_mass)
        return None

    @property
    def has_engine(self) -> bool:
        """Whether enough is known to say how long a burn lasts."""
        return bool(self.mass and self.thrust)

    def with_engine(self, thrust: float | None, isp: float | None) -> "Spacecraft":
        """A copy with another engine. An argument of None keeps the vehicle's own."""
        return replace(self, thrust=thrust or self.thrust, isp=isp or self.isp) if thrust or isp else self

    def after(self, dv: float) -> "Spacecraft":
        """A copy that is lighter by the propellant for `dv`."""
        if self.mass is None:
            return self
        return replace(self, mass=self.mass * math.exp(-dv / self.exhaust_speed))

    def burn_time(self, dv: float) -> float:
        """How long the engine takes to give `dv`. With no Isp, the mass is taken as constant."""
        if self.isp is None:
            return (self.mass or 0.0) * dv / (self.thrust or math.nan)
        return -(self.mass or 0.0) * math.expm1(-dv / self.exhaust_speed) / self.mass_flow

    def lead_time(self, dv: float) -> float:
        """The time from ignition to the centroid of the Δv, which is past halfway as the vehicle grows lighter."""
        share = dv / self.exhaust_speed
        if share < 1e-4:
            return self.burn_time(dv) / 2
        return (self.mass or 0.0) / self.mass_flow * (1 + math.expm1(-share) / share)

    def dv_after(self, burn_time: float) -> float:
        if self.isp is None:
            return (self.thrust or 0.0) * burn_time / (self.mass or math.inf)
        burnt = min(self.mass_flow * burn_time / (self.mass or math.inf), 1 - 1e-15)
        return -self.exhaust_speed * math.log1p(-burnt)
