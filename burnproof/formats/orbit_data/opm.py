"""Read a CCSDS OPM: a state, and the manoeuvres that follow it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from analytic.mechanics.conic import Conic
from analytic.mechanics.kernels import propellant
from burnproof.formats.orbit_data.ccsds import Block, read_message
from burnproof.formats.orbit_data.plausibility import require_plausible
from burnproof.formats.orbit_data.reference_frames import (
    EARTH_FIXED,
    needs_its_epoch,
    orientation_notes,
    rotation,
    to_working,
)
from burnproof.formats.orbit_data.time_systems import as_epoch, later, seconds_after
from burnproof.formats.orbit_data.vehicle import build_of, covariance_notes, stated_mass
from burnproof.formats.values.quantities import ANGLE, LENGTH, MASS, MU, SPEED, TIME, to_float
from burnproof.formats.values.table import Table, unknown
from sim.body import EARTH
from sim.errors import InputError
from sim.local_frames import Frame
from sim.spacecraft import STANDARD_GRAVITY
from sim.state import State
from sim.vectors import Array, Vector, norm

# What an OPM has no key for is carried in user-defined ones, so that an exported flight can be flown again.
OURS = "USER_DEFINED_BURNPROOF_"
CARRIED = {
    "body": ("mu", "radius", "rotation_rate", "j2"),
    "spacecraft": ("isp", "thrust", "dry_mass"),
    "limits": ("min_altitude", "max_dv", "deadline", "max_burn"),
    "margins": ("dv", "residuals"),
}
_SETTINGS = [OURS + key.upper() for keys in [*CARRIED.values(), ("forces", "finite")] for key in keys]
# Our frame for each, and which of its three parts lies along, or against, each of our axes.
_LOCAL_FRAMES: dict[str, tuple[Frame, tuple[int, int, int]]] = {
    **dict.fromkeys(("RTN", "RSW", "RIC", "QSW"), ("RTN", (1, 2, 3))),
    **dict.fromkeys(("VNB", "VNC"), ("VNB", (1, 2, 3))),
    "TNW": ("VNB", (1, 3, -2)),
    "NTW": ("VNB", (2, 3, 1)),
}
_ELEMENTS = ("SEMI_MAJOR_AXIS", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER")
_NO_LOSS = 4e-8  # of the mass for each km/s: faster exhaust than light, so a placeholder for a loss that is not known
_ELEMENTS_AGREE = 1.0  # km


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    ignition: float
    duration: float
    frame: Frame
    dv: Vector
    burnt: float  # kg


class Opm:
    def __init__(self, text: str) -> None:
        self.message = read_message(text, "OPM")
        self.message.require_earth()
        self.system = self.message.text("TIME_SYSTEM")
        self.time = self.message.time("EPOCH", self.system)
        self.epoch = as_epoch(self.time[0])
        has_mu = "GM" in self.message
        self.mu = self.message.quantity("GM", MU, "km3/s2", (1e-9, math.inf)) if has_mu else None

    @property
    def has_more(self) -> bool:
        """Whether the message holds more than a state and a build: manoeuvres, or our own settings."""
        return any(field.key.startswith(("MAN_", OURS)) for field in self.message.fields)

    @property
    def notes(self) -> list[str]:
        """Notes on the parts of the message that are never used, and on its frame."""
        notes, keys = covariance_notes(self.message), [field.key for field in self.message.fields]
        if "REF_FRAME_EPOCH" in self.message and self.message.frame() in EARTH_FIXED:
            notes.append("The OPM's REF_FRAME_EPOCH is not used, as its frame turns with the Earth.")
        if foreign := [key for key in keys if key.startswith("USER_DEFINED_") and not key.startswith(OURS)]:
            named = ", ".join(foreign[:5]) + (" and others" if len(foreign) > 5 else "")
            notes.append(f"The file's {named} are its maker's own, and not used.")
        return [*notes, *self._on_elements(), *orientation_notes(self.message.frame(), self.time)]

    def _on_elements(self) -> Iterator[str]:
        """Notes on the Keplerian elements. The state vector is what is flown, so wrong ones do not refuse the file."""
        message = self.message
        if not any(key in message for key in _ELEMENTS) or message.frame() in EARTH_FIXED:
            return
        try:
            orbit = Conic(State.from_array(self._stated()), self.mu or EARTH.mu)
            apart = norm(_by_elements(message, orbit.mu).r - orbit.state.r)
        except (InputError, ValueError, ZeroDivisionError):
            yield "The OPM's Keplerian elements are incomplete or describe no orbit. Its state vector is used."
            return
        if apart > _ELEMENTS_AGREE:
            yield f"The OPM's Keplerian elements are {apart:,.1f} km from its state vector, and are not used."

    def _stated(self) -> Array:
        places = [self.message.quantity(axis, LENGTH, "km") for axis in "XYZ"]
        return np.array([*places, *(self.message.quantity(f"{axis}_DOT", SPEED, "km/s") for axis in "XYZ")])

    def state(self, frame_epoch: datetime) -> State:
        """The state at the message's epoch, in the working frame of a mission that starts at `frame_epoch`."""
        frame, frozen_at = self.message.frame(), self.message.frame_epoch(self.system)
        stated = self._stated()[None]
        require_plausible(np.zeros(1), stated, frame, self.epoch)
        return State.from_array(to_working(stated, frame, self.time, frame_epoch, frozen_at)[0])

    @cached_property
    def manoeuvres(self) -> list[Manoeuvre]:
        head, *blocks = self.message.split_at("MAN_EPOCH_IGNITION")
        if stray := next((field for field in head.fields if field.key.startswith("MAN_")), None):
            problem = "a manoeuvre must start with MAN_EPOCH_IGNITION. Add it above this."
            raise InputError(problem, (stray.place,))
        return sorted(map(self._manoeuvre, blocks), key=lambda manoeuvre: manoeuvre.ignition)

    def _manoeuvre(self, block: Block) -> Manoeuvre:
        lit = block.field("MAN_EPOCH_IGNITION")
        ignition = float(seconds_after(self.epoch, block.time(lit.key, self.system))[0])
        if ignition < -1e-6:
            raise InputError(
                f"this manoeuvre is dated {lit.value}, {-ignition / 86400:,.4g} days before the state's EPOCH "
                f"({self.message.text('EPOCH')}), so it cannot be flown from that state. Correct one of the dates.",
                (lit.place,),
            )
        duration = block.quantity("MAN_DURATION", TIME, "s", (0, math.inf))
        dv = np.array([block.quantity(f"MAN_DV_{axis}", SPEED, "km/s") for axis in (1, 2, 3)])
        stated = block.text("MAN_REF_FRAME").upper().removesuffix("_ROTATING").removesuffix("_INERTIAL")
        states_loss = "MAN_DELTA_MASS" in block
        burnt = -block.quantity("MAN_DELTA_MASS", MASS, "kg", (-math.inf, 0)) if states_loss else 0.0
        if burnt < _NO_LOSS * max(norm(dv), 1e-4) * stated_mass(self.message):
            burnt = 0.0
        ignition = max(ignition, 0.0)
        if stated in _LOCAL_FRAMES:
            local, parts = _LOCAL_FRAMES[stated]
            return Manoeuvre(ignition, duration, local, np.sign(parts) * dv[np.abs(parts) - 1], burnt)
        try:
            frame = block.frame("MAN_REF_FRAME")
        except InputError as error:
            problem = f"{error.problem} A manoeuvre may also be in RTN, TNW, NTW or VNC."
            raise InputError(problem, error.place) from None
        frozen_at = self.message.frame_epoch(self.system) if frame == self.message.frame() else None
        if frozen_at is None and needs_its_epoch(stated):
            problem = "this frame is of an epoch, and so must be the state's, with REF_FRAME_EPOCH."
            raise InputError(problem, (block.field("MAN_REF_FRAME").place,))
        when = later(self.epoch, [ignition + duration / 2]) if frozen_at is None else frozen_at
        turn = rotation(frame, when, self.epoch)
        return Manoeuvre(ignition, duration, "inertial", np.reshape(turn, (3, 3)) @ dv, burnt)

    def as_mission(self) -> tuple[dict[str, Any], list[str]]:
        """A mission document that ends at the last manoeuvre, and what the reader should know about it."""
        message, state = self.message, self.state(self.epoch)
        known = [*_SETTINGS, *(f"{OURS}THRUST_{n + 1}" for n in range(len(self.manoeuvres)))]
        if stray := [one.key for one in message.fields if one.key.startswith(OURS) and one.key not in known]:
            raise unknown("key", stray[0], known, list_choices=False)
        document: dict[str, Any] = {
            table: {key: message.text(name) for key in keys if (name := OURS + key.upper()) in message}
            for table, keys in CARRIED.items()
        }
        document["spacecraft"] |= build_of(message, {})
        is_ours = message.text("ORIGINATOR", "").casefold() == "burnproof"
        is_token = is_ours and stated_mass(message) == 1 and list(document["spacecraft"]) == ["mass"]
        if is_token and not any(one.burnt for one in self.manoeuvres):
            document["spacecraft"] = {}  # our placeholder
        document["margins"] = document["margins"] or None
        if self.mu:
            document["body"]["mu"] = f"{self.mu!r} km3/s2"
        lasting = any(manoeuvre.duration and manoeuvre.dv.any() for manoeuvre in self.manoeuvres)
        finite = Table({"finite": message.text(OURS + "FINITE", str(lasting))}).flag("finite")
        notes = self.notes
        document |= {
            "name": message.text("OBJECT_NAME", "OPM"),
            "epoch": self.epoch,
            "forces": message.text(OURS + "FORCES", "none"),
            "finite": finite,
            "start": {
                "position": _written(state.r, "km"),
                "velocity": _written(state.v, "km/s"),
                "frame": "working",
            },
            "steps": list(self._steps(finite, notes.append)) or [{"do": "wait", "duration": "0 s"}],
        }
        return {key: value for key, value in document.items() if value}, notes

    def _steps(self, finite: bool, note: Callable[[str], None]) -> Iterator[dict[str, Any]]:
        """The waits and burns. A wait counts from the ignition before it, and Δv and change of mass give the Isp."""
        message, time, cut_off = self.message, 0.0, 0.0
        mass = stated_mass(message)
        carried = to_float(message.text(OURS + "ISP"), TIME) if OURS + "ISP" in message else None
        for number, manoeuvre in enumerate(self.manoeuvres, start=1):
            size, burnt = norm(manoeuvre.dv), manoeuvre.burnt
            if manoeuvre.ignition < cut_off - 1e-5:
                raise InputError(f"manoeuvre {number} lies inside the one before it. Correct their times.")
            fired = manoeuvre.ignition + (0.0 if size else manoeuvre.duration)
            if fired > time:
                yield {"do": "wait", "duration": f"{fired - time!r} s"}
            time, cut_off = max(time, fired), manoeuvre.ignition + manoeuvre.duration
            dv = _written(manoeuvre.dv, "km/s")
            step = {"do": "burn", "label": f"manoeuvre {number}", "frame": manoeuvre.frame, "dv": dv}
            if (thrust := f"{OURS}THRUST_{number}") in message:
                step["thrust"] = message.text(thrust)
            if finite or manoeuvre.duration:
                step["duration"] = f"{manoeuvre.duration!r} s"
            if 0 < mass <= burnt:
                raise InputError(
                    f"manoeuvre {number} burns {burnt:,g} kg, of {mass:,g} kg. Correct MAN_DELTA_MASS or MASS."
                )
            if size and mass and burnt > 0:
                # Our own Isp, where it is carried and fits, has more digits than the change of mass.
                if carried is None or abs(propellant(mass, carried, size) - burnt) > 2e-6:
                    step["isp"] = f"{-size / STANDARD_GRAVITY / math.log1p(-burnt / mass)!r} s"
                mass -= burnt
            elif burnt:
                cause = "the OPM has no MASS" if size else "it has no Δv"
                note(f"The MAN_DELTA_MASS of manoeuvre {number} is not used, as {cause}.")
            if size:
                yield step


def _by_elements(message: Block, mu: float) -> State:
    shape = message.quantity(_ELEMENTS[0], LENGTH, "km"), message.number(_ELEMENTS[1], (0, math.inf))
    tilt, node, argument = (message.quantity(key, ANGLE, "deg") for key in _ELEMENTS[2:])
    if "TRUE_ANOMALY" in message:
        anomaly = message.quantity("TRUE_ANOMALY", ANGLE, "deg")
        return Conic.from_elements(mu, *shape, tilt, node, argument, anomaly).state
    orbit = Conic.from_elements(mu, *shape, tilt, node, argument)
    return orbit.after(message.quantity("MEAN_ANOMALY", ANGLE, "deg") / math.tau * orbit.period).state


def _written(vector: Vector, unit: str) -> list[str]:
    return [f"{part!r} {unit}" for part in vector.tolist()]
