"""One cycle of station-keeping. Its burns come in its first day, and hold the box until a day after its end."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from burnproof.targeting.keeping.forecast import Forecast, TiltDrift, forecast, pulls, tilt_of
from burnproof.targeting.keeping.programme import AIMED, FURTHEST, Aim, cheapest_burns
from burnproof.targeting.measures import IN_A_KM_S
from sim.flight import FlownLeg
from sim.flight_plan import BurnKind
from sim.forces.ephemeris import positions
from sim.forces.third_bodies import LIGHT_PRESSURE
from sim.mission.goals import HoldBox
from sim.spacecraft import Spacecraft
from sim.vectors import Array, norm

DAY = 86400.0
_LENGTHS = (28, 21, 14, 10, 7, 5, 4, 3, 2, 1)  # days
_HOUR = 3600.0  # a burn is tried at each hour
REST = 10.0  # s between two firings, at least
_LONGEST = 3 * _HOUR  # a longer firing loses over 2.5 % to its spread round the orbit
_LEAST_BURN = 2e-5  # m/s
_SUN_RATE = math.tau / (365.25 * DAY)
# The Moon's swing of the mean longitude, and of the eccentricity.
_LUNAR_SWING, _LUNAR_SHAPE = math.radians(0.004), 4e-5
_USUAL_WOBBLE = 0.8  # of the widest, which seldom lies along the drift
_DRIFT_SHARE = 0.45  # of the box's room in longitude
# An aim with a weight over 1 is paid for. One under 1 only places burns that are needed anyway.
_PAID, _FREE, _FIRM = 1.5, 0.3, 3.0


@dataclass(frozen=True)
class Push:
    """A burn of `dv` km/s, centred on `time`: along the orbit's normal, or along the velocity."""

    kind: BurnKind
    time: float
    dv: float


@dataclass(frozen=True, eq=False)
class Station:
    """A station holds what is the same for all cycles of a step.

    `longest` is for one firing, and infinite where the engine sets no limit. `gap` is the time from `end` to the
    next keep. The mean tilt is left as far from the centre as `leeway`, if the box has room.
    """

    goal: HoldBox
    slot: float
    end: float
    gap: float
    next_boxes: tuple[float, float]  # in longitude and latitude, for a keep that follows at once
    longest: float
    drift: TiltDrift
    leeway: float


@dataclass(frozen=True, eq=False)
class Cycle:
    """`excursions` has how far from the slot's centre the burns are forecast to let each angle go."""

    days: int
    pushes: tuple[Push, ...]
    excursions: dict[str, float]


def plan_cycle(station: Station, here: FlownLeg, craft: Spacecraft, ready: float) -> Cycle:
    """Plan the longest cycle that holds the box, or else the shortest. No burn lights before `ready`."""
    planner = _CyclePlanner(station, here, craft, ready)
    for days in [days for days in _LENGTHS if planner.should_fit(days)] or [1]:
        cycle = planner.plan(days)
        if max(cycle.excursions.values()) <= (FURTHEST + 0.005) * station.goal.box:
            break
    return cycle


@dataclass(frozen=True, eq=False)
class _CyclePlanner:
    station: Station
    here: FlownLeg
    craft: Spacecraft
    ready: float

    @cached_property
    def _room(self) -> float:
        """The room in longitude for the drift cycle and the daily swing. A tilt i takes i²/4 of the box."""
        tilt = 0.0 if self.station.goal.north_south else tilt_of(self.here) + 1e-3
        return max(AIMED * self.station.goal.box - tilt**2 / 4 - _LUNAR_SWING, 0.0)

    @cached_property
    def _bend(self) -> float:
        """The longitude's acceleration, λ″ = −3 f/a."""
        dynamics, time = self.here.dynamics, np.array([self.here.time])
        field = replace(dynamics, forces=tuple(name for name in dynamics.forces if name == "tesseral"))
        forward = pulls(field, self.here.state.axes("RTN"), time, np.zeros(1))[1, 0]
        return float(-3 * forward / dynamics.body.stationary_radius)

    @cached_property
    def _push(self) -> float:
        """The engine's acceleration in m/s², if its firings are limited."""
        is_limited = self.station.longest < math.inf
        return (self.craft.thrust or 0.0) / (self.craft.mass or 1.0) * IN_A_KM_S if is_limited else math.inf

    def should_fit(self, days: int) -> bool:
        """The drift's parabola is λ″T²/8 wide. The tilt drifts across the room that its wobble leaves."""
        station, length = self.station, days * DAY
        fits = abs(self._bend) * length**2 / 16 <= _DRIFT_SHARE * self._room
        dv = abs(self._bend) * self.here.state.radius / 3 * length
        if station.goal.north_south:
            room, turn = AIMED * station.goal.box, norm(station.drift.rate(self.here.time)) * length
            fits &= turn / 2 <= max(room - _USUAL_WOBBLE * station.drift.widest_wobble, 0.3 * room)
            dv += turn * self.here.state.speed
        return fits and dv * IN_A_KM_S <= self._push * 2 * min(station.longest, 2 * _HOUR)

    def plan(self, days: int) -> Cycle:
        station, ahead = self.station, forecast(self.here, (days + 1) * DAY)
        pushes, widest = list[Push](), {}
        if station.goal.north_south:
            pushes += self._north_south(ahead, days)
            for push in pushes:
                ahead = ahead.turned_by(push.time, push.dv)
            widest["latitude"] = float(np.abs(ahead.over_ground()[1][self._matter(ahead)]).max())
        along, widest["longitude"] = self._east_west(ahead, days, pushes)
        return Cycle(days, tuple(sorted([*pushes, *along], key=lambda push: push.time)), widest)

    def _north_south(self, ahead: Forecast, days: int) -> list[Push]:
        station, box, north = self.station, self.station.goal.box, ahead.over_ground()[1]
        boxes = self._boxes(ahead, station.next_boxes[1])
        gap = station.gap if self._is_last(days) else 0.0  # the next keep is to begin inside its box too
        if not gap and self._may_coast(ahead, north / boxes, days):
            return []
        rate, (times, most) = station.drift.rate(self.here.time), self._openings([])
        if most[1] > 2 * norm(rate) * days * DAY * ahead.speed * IN_A_KM_S:
            most[13:] = 0.0  # one node will do, and with both on offer each burn would come in two parts
        angles = ahead.angles(times)
        mean = np.mean(ahead.tilts() - station.drift.wobble(ahead.times), axis=1) + rate * gap / 2
        if gap:
            mean += station.drift.wobble(np.array([station.end + gap]))[:, 0]
        spare = AIMED * box - station.drift.widest_wobble - norm(rate) * days * DAY / 2
        speed = ahead.speed * IN_A_KM_S
        turns = (ahead.axes[:2].T @ [np.sin(angles), -np.cos(angles)])[:2]
        aim = Aim(mean * speed, turns, _PAID, max(min(station.leeway, spare), 0.0) * speed)
        rows = self._matter(ahead)
        response = np.sin(self._since(ahead, times)) / speed / boxes[:, None]
        burns = cheapest_burns((north / boxes)[rows], response[rows], most, [aim])
        return list(self._joined(BurnKind.NORTH_SOUTH, times, burns))

    def _east_west(self, ahead: Forecast, days: int, taken: list[Push]) -> tuple[list[Push], float]:
        rows, (east, north) = self._matter(ahead), ahead.over_ground()
        boxes = self._boxes(ahead, self.station.next_boxes[0])
        east = (east - self.station.slot + math.pi) % math.tau - math.pi
        if self._may_coast(ahead, east / boxes, days):
            return [], 0.0
        speed, slant = ahead.speed * IN_A_KM_S, ahead.axes[2, 2] / np.cos(north)[:, None] ** 2

        def response(times: Array) -> Array:
            """By Hill's equations, a burn along the track moves the spacecraft by (Δv/v)(4 sin θ − 3θ)."""
            since = self._since(ahead, times)
            moves: Array = (4 * np.sin(since) - 3 * since) / speed * slant
            return moves

        times, most = self._openings(taken)
        moves, length, angles = response(times), days * DAY, ahead.angles(times)
        # The next cycle is to begin at the edge that the drift leads to, so that each parabola is centred.
        edge, last_day = self._bend * length**2 / 16, slice(-48, None)
        dv_per_radian = speed / (3 * ahead.body.rotation_rate * length)
        off_edge = np.array([east[last_day].mean() - edge]) * dv_per_radian
        aims = [Aim(off_edge, moves[last_day].mean(axis=0)[None] * dv_per_radian, _FIRM)]
        allowed = max(self._room - abs(edge), 0.0) / 2
        centre = self._sun_pointing(ahead, max(allowed - _LUNAR_SHAPE, 0.0))
        off = (ahead.shape.mean(axis=1) - centre) * speed / 2
        turns = np.array([np.cos(angles), np.sin(angles)])
        leeway = max(allowed - norm(centre), _LUNAR_SHAPE) * speed / 2
        aims += [Aim(off, turns, _FREE), Aim(off, turns, _PAID, leeway)]
        burns = cheapest_burns((east / boxes)[rows], (moves / boxes[:, None])[rows], most, aims)
        pushes = list(self._joined(BurnKind.EAST_WEST, times, burns))
        sizes = np.array([push.dv for push in pushes]) * IN_A_KM_S
        flown = east + response(np.array([push.time for push in pushes])) @ sizes
        return pushes, float(np.abs(flown[rows]).max())

    def _sun_pointing(self, ahead: Forecast, largest: float) -> Array:
        """Give the eccentricity vector that sunlight carries round with the Sun, 3f/(2 v n☉), up to `largest`."""
        dynamics = self.here.dynamics
        if "srp" not in dynamics.forces:
            return np.zeros(2)
        (sun,) = positions("sun", dynamics.epoch, np.array([ahead.times.mean()]))
        craft, toward = dynamics.craft, (ahead.axes @ sun)[:2]
        flux = LIGHT_PRESSURE / norm(sun) ** 2
        pressure = flux * craft.reflectivity * (craft.area or 0.0) / (craft.mass or 1.0)
        centre: Array = toward / norm(toward) * min(1.5 * pressure / (ahead.speed * _SUN_RATE), largest)
        return centre

    def _is_last(self, days: int) -> bool:
        return self.here.time + days * DAY >= self.station.end

    def _matter(self, ahead: Forecast) -> slice:
        """Select the times at which the box is held: up to a day after the step, so that a keep can follow."""
        beyond = DAY if self.station.end - self.here.time >= DAY else _HOUR
        return slice(int(np.searchsorted(ahead.times, self.station.end + beyond)) + 1)

    def _may_coast(self, ahead: Forecast, shares: Array, days: int) -> bool:
        """`shares` are of the box."""
        return self._is_last(days) and bool(np.abs(shares[self._matter(ahead)]).max() <= AIMED)

    def _boxes(self, ahead: Forecast, after: float) -> Array:
        box = self.station.goal.box
        return np.where(ahead.times > self.station.end - _HOUR, min(after, box), box)

    def _since(self, ahead: Forecast, times: Array) -> Array:
        """Give the angle turned since each burn, at each of the forecast's times."""
        return ahead.body.rotation_rate * np.maximum(ahead.times[:, None] - times, 0.0)

    def _openings(self, taken: list[Push]) -> tuple[Array, Array]:
        """Give the hours of the first day, and the most that the engine can give in each."""
        times = self.ready + _HOUR * np.arange(24)
        opens = np.maximum(times - _HOUR / 2, self.ready)
        free = np.minimum(times + _HOUR / 2, self.station.end - REST) - opens
        is_open = (times < self.station.end) & (free > 2 * REST)
        for push in taken:
            half = abs(push.dv) * IN_A_KM_S / self._push / 2
            rest = (_HOUR / 2 if half > 300 else 600) if self._push < math.inf else 0
            is_open &= np.abs(times - push.time) > half + rest
        most = self._push * np.minimum(np.maximum(free, 3 * REST) - 2 * REST, self.station.longest)
        return times, np.where(is_open, most, 0.0)

    def _joined(self, kind: BurnKind, times: Array, burns: Array) -> Iterator[Push]:
        """Burns the same way in neighbouring hours are one, between them, unless that is too long a firing."""
        runs, most = list[list[int]](), self._push * min(self.station.longest, _LONGEST)
        for index in np.flatnonzero(np.abs(burns) > _LEAST_BURN).tolist():
            last = runs[-1] if runs else []
            joins = last and last[-1] == index - 1 and burns[index] * burns[index - 1] > 0 and len(last) < 4
            if joins and abs(burns[[*last, index]].sum()) <= most:
                last.append(index)
            else:
                runs.append([index])
        rate = self.here.dynamics.body.rotation_rate
        for run in runs:
            time = float(times[run] @ burns[run] / burns[run].sum())
            shares = np.cos(rate * (times[run] - time))
            dv = burns[run].sum() if kind is BurnKind.EAST_WEST else burns[run] @ shares
            yield Push(kind, time, float(dv) / IN_A_KM_S)
