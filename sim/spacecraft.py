"""What is known of a vehicle."""

from dataclasses import dataclass

STANDARD_GRAVITY = 9.80665e-3  # km/s², by definition


@dataclass(frozen=True)
class Spacecraft:
    """Masses in kg, `isp` in s, `thrust` in kg km/s² (kN). Whatever the user left out is None."""

    mass: float | None = None
    dry_mass: float | None = None
    isp: float | None = None
    thrust: float | None = None
