"""Phasing on a circular orbit, and when to leave a parking orbit to meet a target."""

from dataclasses import dataclass

import numpy as np

from analytic.budgets import Option
from analytic.mechanics import kernels
from analytic.mechanics.kernels import Real

DAY = 86400.0
MOST_WINDOWS = 10_000


def phasing_option(name: str, mu: Real, radius: Real, gain: Real, revolutions: int, floor: Real) -> Option:
    """Move `gain` ahead in `revolutions`. It is feasible if the loop stays above the radius `floor`."""
    loop_period = kernels.phasing_period(kernels.period(mu, radius), gain, revolutions)
    far_side = 2 * kernels.axis_for_period(mu, loop_period) - radius
    speed = kernels.apsis_speed(mu, radius, np.maximum(far_side, 0))
    burn = np.where(far_side > 0, np.abs(speed - kernels.circular_speed(mu, radius)), np.inf)
    duration = np.where(gain == 0, 0.0, revolutions * loop_period)
    figures = {
        "revolutions": revolutions,
        "gain_deg": np.degrees(gain),
        "period_s": loop_period,
        "drift_deg_day": np.degrees(gain) * DAY / np.maximum(duration, 1e-9),
        "other_apsis_radius_km": np.maximum(far_side, 0),
    }
    feasible = np.minimum(far_side, radius) >= floor
    return Option(name, {"start phasing": burn, "end phasing": burn}, duration, figures, feasible)


def dv_per_drift(mu: Real, radius: Real) -> Real:
    """The rule of thumb: Δv to start and stop a slow drift of 1° a day, 2v/3n."""
    return 2 * kernels.circular_speed(mu, radius) / 3 * kernels.period(mu, radius) / (360 * DAY)


@dataclass(frozen=True)
class Windows:
    """A spacecraft on the ascending node of a parking circle, and a target `lead` ahead on another circle."""

    mu: Real
    parking: Real
    radius: Real
    lead: Real

    @property
    def transfer_time(self) -> Real:
        return kernels.period(self.mu, (self.parking + self.radius) / 2) / 2

    @property
    def target_rate(self) -> Real:
        return 2 * np.pi / kernels.period(self.mu, self.radius)

    @property
    def lead_angle(self) -> Real:
        """The lead that the target must have at departure: π, less what it covers during the transfer."""
        return signed(np.pi - self.target_rate * self.transfer_time)

    @property
    def synodic_period(self) -> Real:
        own, target = kernels.period(self.mu, self.parking), kernels.period(self.mu, self.radius)
        return 1 / np.abs(1 / own - 1 / target)

    def departure_time(self, revolutions: Real) -> Real:
        return revolutions * kernels.period(self.mu, self.parking)

    def gap_on_arrival(self, revolutions: Real) -> Real:
        """How far the target leads on arrival, after waiting so many revolutions."""
        lead_then = self.lead + self.target_rate * self.departure_time(revolutions) - 2 * np.pi * revolutions
        return signed(lead_then - self.lead_angle)

    def first_within(self, tolerance: Real) -> Real:
        """The first wait, in half revolutions' steps, that arrives within `tolerance`; else the nearest."""
        gap = np.abs(self.gap_on_arrival(0.0)) + np.zeros(np.shape(tolerance))
        wait = np.zeros_like(gap)
        for trial in np.arange(1, MOST_WINDOWS) / 2:
            if np.all(gap <= tolerance):
                break
            trial_gap = np.abs(self.gap_on_arrival(trial))
            better = (gap > tolerance) & (trial_gap < gap)
            gap, wait = np.where(better, trial_gap, gap), np.where(better, trial, wait)
        return wait


def signed(angle: Real) -> Real:
    """The same direction, in (−π, π]."""
    return np.pi - (np.pi - angle) % (2 * np.pi)
