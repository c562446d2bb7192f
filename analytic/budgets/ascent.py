"""From the ground to a parking orbit, and on to GEO."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from analytic.budgets import Option
from analytic.budgets.transfer import transfer_option
from analytic.mechanics import launch
from analytic.mechanics.kernels import Real, circular_speed
from analytic.transfers.apsis_burns import PlaneChange
from sim.body import Body


@dataclass(frozen=True)
class Ascent:
    """The coast from the surface up to an apogee."""

    body: Body
    latitude: Real
    apogee: Real
    elevation: Real

    @property
    def ground_speed(self) -> Real:
        return self.body.rotation_rate * self.body.radius * np.cos(self.latitude)

    @property
    def speed(self) -> Real:
        return launch.liftoff_speed(self.body.mu, self.body.radius, self.apogee, self.elevation)

    @property
    def level_speed(self) -> Real:
        return self.speed * np.cos(self.elevation)

    @property
    def climb_speed(self) -> Real:
        return self.speed * np.sin(self.elevation)

    @property
    def apogee_speed(self) -> Real:
        return self.level_speed * self.body.radius / self.apogee

    @property
    def duration(self) -> Real:
        """The time of the coast, by Kepler's equation from the lift-off's eccentric anomaly to π."""
        mu, radius = self.body.mu, self.body.radius
        axis = 1 / (2 / radius - self.speed**2 / mu)
        e_sine = radius * self.climb_speed / np.sqrt(mu * axis)
        e_cosine = 1 - radius / axis
        return (np.pi - np.arctan2(e_sine, e_cosine) + e_sine) * np.sqrt(axis**3 / mu)

    def liftoff_dv(self, east: Real, north: Real = 0.0) -> Real:
        return np.sqrt((east - self.ground_speed) ** 2 + north**2 + self.climb_speed**2)

    def to_circle(self, east: Real, north: Real = 0.0) -> Option:
        circularise = circular_speed(self.body.mu, self.apogee) - self.apogee_speed
        burns = {"lift-off": self.liftoff_dv(east, north), "circularise": circularise}
        return Option("ideal ascent", burns, self.duration)


def elevation_for_apogee_on_equator(surface_radius: Real, apogee: Real) -> Real:
    """Due east, the equator is a quarter turn away. The apogee lies there when tan α = e = 1 − R/r."""
    return np.arctan(1 - surface_radius / apogee)


def energy_estimate(body: Body, latitude: Real, radius: Real) -> Real:
    """√((v − v_ground)² + v_lift²), where v_lift²/2 is the energy to raise a unit mass. Not a flyable plan."""
    ground_speed = body.rotation_rate * body.radius * np.cos(latitude)
    lift_squared = 2 * body.mu * (1 / body.radius - 1 / radius)
    return np.sqrt((circular_speed(body.mu, radius) - ground_speed) ** 2 + lift_squared)


def break_even_azimuth(ascent: Ascent) -> Real:
    """West of this azimuth the body's turning costs Δv: the velocity triangle is isosceles there."""
    return -np.arcsin(np.clip(ascent.ground_speed / (2 * ascent.level_speed), -1, 1)) % (2 * np.pi)


def dearest_radius_ratio() -> float:
    """The r/R that costs most to reach from a still surface, where d/dη [(1 − η) √(2/(1 + η)) + √η] = 0."""
    return 1 / brentq(lambda eta: (1 + eta) ** 3 - 2 * eta * (3 + eta) ** 2, 0.0, 1.0, xtol=1e-15)


def direct_to_geo(name: str, ascent: Ascent) -> Option:
    """Lift off due east to an apogee at GEO, and circularise and turn there."""
    mu, geo, turn = ascent.body.mu, ascent.apogee, np.abs(ascent.latitude)
    rest = transfer_option(name, mu, [geo, geo], turn, "with_departure", ascent.apogee_speed)
    burns = {"lift-off": ascent.liftoff_dv(ascent.level_speed), "arrival": rest.total_dv_km_s}
    return Option(name, burns, ascent.duration, {"elevation_deg": np.degrees(ascent.elevation)})


def three_burns_to_geo(name: str, ascent: Ascent, geo: Real, plane_change: PlaneChange) -> Option:
    """Lift off due east to a low apogee on the equator, and leave for GEO from there without circularising."""
    mu, turn = ascent.body.mu, np.abs(ascent.latitude)
    rest = transfer_option(name, mu, [ascent.apogee, geo], turn, plane_change, ascent.apogee_speed)
    burns = {"lift-off": ascent.liftoff_dv(ascent.level_speed), **rest.burns_km_s}
    figures = {"elevation_deg": np.degrees(ascent.elevation), **rest.figures}
    return Option(name, burns, ascent.duration + rest.duration_s, figures)


def by_parking_orbit_to_geo(name: str, ascent: Ascent, geo: Real, plane_change: PlaneChange) -> Option:
    """After a level ascent due east, the node is a quarter of a revolution on."""
    mu, parking, turn = ascent.body.mu, ascent.apogee, np.abs(ascent.latitude)
    climb = ascent.to_circle(ascent.level_speed)
    rest = transfer_option(name, mu, [parking, geo], turn, plane_change)
    to_node = np.where(turn > 1e-12, np.pi / 2 * parking / circular_speed(mu, parking), 0.0)
    duration = climb.duration_s + to_node + rest.duration_s
    burns = {**climb.burns_km_s, **rest.burns_km_s}
    return Option(name, burns, duration, {"elevation_deg": 0.0, **rest.figures})
