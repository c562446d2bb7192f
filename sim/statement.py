"""The propellant statement, as plain data. A budget and a flight each fill one in by their own means."""

from dataclasses import dataclass

from sim.mission.spec import Margins

YEAR = 365.25 * 86400.0


@dataclass(frozen=True)
class StatementLine:
    """`propellant` is for the Δv and its margin, and `mass` is what is left. Both need a mass and an Isp."""

    label: str
    dv: float
    margin: float
    propellant: float | None
    mass: float | None
    step: int | None = None


@dataclass(frozen=True)
class Statement:
    """The propellant statement, in km/s, kg and s. `mass` is the mass at the start.

    `life` is how long a slot can be kept on this tank, with all else that the mission needs set aside. `basis` says
    how that was found.
    """

    lines: tuple[StatementLine, ...]
    margins: Margins
    mass: float | None
    dry_mass: float | None
    life: float | None = None
    basis: str = ""

    @property
    def burnt(self) -> float | None:
        known = [line.propellant for line in self.lines if line.propellant is not None]
        return sum(known) if known else None

    @property
    def residuals(self) -> float | None:
        return None if self.burnt is None else self.burnt * self.margins.residuals

    @property
    def needed(self) -> float | None:
        return None if self.burnt is None else self.burnt * (1 + self.margins.residuals)

    @property
    def spare(self) -> float | None:
        """Negative if the tank is too small."""
        if self.mass is None or self.dry_mass is None or self.needed is None:
            return None
        return self.mass - self.dry_mass - self.needed
