"""A whole life at GEO: the transfer, the years on station, and the graveyard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytic.budgets import Sheet
from analytic.budgets.phasing import phasing_option
from analytic.mechanics import kernels
from analytic.mechanics.kernels import Real
from analytic.mechanics.station_keeping import east_west_dv, eccentricity_dv, north_south_dv
from analytic.numerics import bisect
from sim.body import Body
from sim.mission.goals import ASSUMED_AREA_TO_MASS
from sim.mission.spec import Margins
from sim.statement import YEAR, Statement, StatementLine

KEEPING = ("north-south", "east-west", "eccentricity")
_LONGEST = 1e5 * YEAR  # a tilting orbit at a stable longitude costs next to nothing


@dataclass(frozen=True)
class LifeYear:
    """The Δv of one year on station by kind, its propellant with the margin, and the mass at its end."""

    number: int
    dv: Mapping[str, Real]
    propellant: Real | None
    mass: Real | None


class LifeSheet(Sheet):
    """`runs_dry` is the date, or None if the tank lasts or is not known."""

    statement: Statement
    by_year: Sequence[LifeYear]
    epoch: Real
    runs_dry: Real


@dataclass(frozen=True, kw_only=True)
class Life:
    """`start` is in days of TT since J2000, and `transfer` is its Δv.

    The `relocations` cut `duration` into equal spells. They go `move` east and back by turns, each in `revolutions`.
    """

    body: Body
    start: Real
    duration: Real
    longitude: Real
    box: Real
    north_south: Real
    transfer: Real
    relocations: Real
    move: Real
    revolutions: Real
    mass: Real | None
    dry_mass: Real | None
    isp: Real | None
    apogee_isp: Real | None
    area: Real | None
    reflectivity: Real
    margins: Margins

    @property
    def spell(self) -> Real:
        return self.duration / (self.relocations + 1)

    @cached_property
    def costs(self) -> dict[str, Real]:
        """The statement's Δv, by line."""
        geo, mu = self.body.stationary_radius, self.body.mu
        grave = geo + self.graveyard_height
        leave = kernels.apsis_speed(mu, geo, grave) - kernels.circular_speed(mu, geo)
        settle = kernels.circular_speed(mu, grave) - kernels.apsis_speed(mu, grave, geo)
        return {"transfer": self.transfer, **self._in_all, "disposal": leave + settle}

    @cached_property
    def graveyard_height(self) -> Real:
        if self.area is None:
            return kernels.graveyard_height(self.reflectivity, ASSUMED_AREA_TO_MASS * 1e-6, 1.0)
        last = self._mass_after(sum(self._in_all.values())) if self.dry_mass is None else self.dry_mass
        return kernels.graveyard_height(self.reflectivity, self.area, last)

    def spent_by(self, time: Real) -> dict[str, Real]:
        """The Δv from arrival until `time`, by kind."""
        pairs, rest = np.divmod(time, 2 * self.spell)
        away = pairs * self.spell + np.maximum(rest - self.spell, 0)
        stays = [(self.longitude, time - away), (self.longitude + self.move, away)]
        moves = np.clip(np.ceil(time / self.spell - 1e-9) - 1, 0, self.relocations)
        out, back = self._moves
        return {
            "north-south": self.north_south * north_south_dv(self.body, self.start, time),
            "east-west": sum(east_west_dv(self.body, slot, stay) for slot, stay in stays),
            "eccentricity": sum(
                eccentricity_dv(self.body, slot, self.box, self._lit_area_to_mass, stay)
                for slot, stay in stays
            ),
            "relocations": np.ceil(moves / 2) * out + np.floor(moves / 2) * back,
        }

    def statement(self) -> Statement:
        lines, mass = [], self.mass
        for label, dv in self.costs.items():
            margin, burnt = dv * self.margins.dv, None
            if mass is not None:
                burnt = kernels.propellant(
                    mass, self.apogee_isp if label == "transfer" else self.isp, dv + margin
                )
                mass = mass - burnt
            lines.append(StatementLine(label, dv, margin, burnt, mass))
        basis = "That follows the Moon's cycle, with the transfer, relocations and disposal set aside."
        return Statement(tuple(lines), self.margins, self.mass, self.dry_mass, self._allowed_life(), basis)

    def by_year(self) -> list[LifeYear]:
        """The last year may be a part of one. In an array, years past a life's end cost nothing."""
        count = int(np.ceil(np.max(self.duration) / YEAR - 1e-9))
        spent = [self.spent_by(np.minimum(year * YEAR, self.duration)) for year in range(max(count, 1) + 1)]
        masses = [None if self.mass is None else self._mass_after(sum(each.values())) for each in spent]
        return [
            LifeYear(
                year,
                {kind: dv - spent[year - 1][kind] for kind, dv in spent[year].items()},
                None if (before := masses[year - 1]) is None else before - masses[year],
                masses[year],
            )
            for year in range(1, len(spent))
        ]

    def time_to_dry(self) -> Real:
        """The time until only the residuals are left, with nothing set aside, or `duration` if the tank lasts."""
        return _longest(lambda time: self._affords(sum(self.spent_by(time).values())), self.duration)

    def _allowed_life(self) -> Real | None:
        if self.dry_mass is None:
            return None

        def lasts(duration: Real) -> Real:
            spent = replace(self, duration=duration).spent_by(duration)
            return self._affords(sum(spent.values()) + self.costs["disposal"])

        return _longest(lasts, _LONGEST)

    @cached_property
    def _in_all(self) -> dict[str, Real]:
        return self.spent_by(self.duration)

    @cached_property
    def _moves(self) -> list[Real]:
        mu, geo = self.body.mu, self.body.stationary_radius
        return [
            phasing_option("", mu, geo, gain, self.revolutions, 0.0).total_dv_km_s
            for gain in (self.move, -self.move)
        ]

    @cached_property
    def _lit_area_to_mass(self) -> Real:
        """The reflective area per unit mass halfway through the life, with that mass from north-south alone."""
        if self.area is None:
            return 0.0
        halfway = self._mass_after(
            self.north_south * north_south_dv(self.body, self.start, self.duration / 2)
        )
        # A life far beyond the tank would otherwise burn the spacecraft itself.
        return (
            self.reflectivity
            * self.area
            / np.maximum(halfway, 1e-9 if self.dry_mass is None else self.dry_mass)
        )

    def _mass_after(self, dv: Real) -> Real:
        """The mass after the transfer and `dv` more, each with its margin."""
        grown = 1 + self.margins.dv
        arrived = self.mass - kernels.propellant(self.mass, self.apogee_isp, self.transfer * grown)
        return arrived - kernels.propellant(arrived, self.isp, dv * grown)

    def _affords(self, dv: Real) -> Real:
        full: Real = self.mass
        return (full - self._mass_after(dv)) * (1 + self.margins.residuals) <= full - self.dry_mass


def _longest(holds: Callable[[Real], Real], most: Real) -> Real:
    """The longest time up to `most` for which `holds`, by bisection; zero if there is none."""
    return np.where(holds(most), most, bisect(holds, 0.0 * most, most, halvings=50))
