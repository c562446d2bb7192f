"""Read a CCSDS OPM: a state, and the manoeuvres that follow it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from analytic.mechanics.kernels import propellant
from burnproof.formats.orbit_data.ccsds import Block, read_message
from burnproof.formats.orbit_data.reference_frames import rotation, to_working
from burnproof.formats.orbit_data.time_systems import as_epoch, later, seconds_after
from burnproof.formats.orbit_data.vehicle import COVARIANCE_UNUSED, build_of, has_covariance
from burnproof.formats.values.quantities import LENGTH, MASS, MU, SPEED, TIME, to_float
from burnproof.formats.values.table import Table, unknown
from sim.errors import InputError
from sim.local_frames import Frame
from sim.spacecraft import STANDARD_GRAVITY
from sim.state import State
from sim.vectors import Vector, norm

# What an OPM has no key for is carried in user-defined ones, so that an exported flight can be flown again.
OURS = "USER_DEFINED_BURNPROOF_"
CARRIED = {
    "body": ("mu", "radius", "rotation_rate", "j2"),
    "spacecraft": ("isp", "thrust", "dry_mass"),
    "limits": ("min_altitude", "max_dv", "deadline", "max_burn"),
    "margins": ("dv", "residuals"),
}
_SETTINGS = [OURS + key.upper() for keys in [*CARRIED.values(), ("forces", "finite")] for key in keys]
_RADIAL_FIRST = ("RTN", "RSW", "RIC", "QSW")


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
        self.manoeuvres = self._manoeuvres()
        self.mu = self.message.quantity("GM", MU, "km3/s2") if "GM" in self.message else None
        settings = [field.key for field in self.message.fields if field.key.startswith(OURS)]
        self.has_settings = bool(settings)
        known = [*_SETTINGS, *(f"{OURS}THRUST_{n + 1}" for n in range(len(self.manoeuvres)))]
        if stray := [key for key in settings if key not in known]:
            raise unknown("key", stray[0], known, list_choices=False)

    def state(self, frame_epoch: datetime) -> State:
        """At the message's own epoch, in the working frame of a mission that starts at `frame_epoch`."""
        message = self.message
        values = [message.quantity(axis, LENGTH, "km") for axis in "XYZ"]
        values += [message.quantity(f"{axis}_DOT", SPEED, "km/s") for axis in "XYZ"]
        frame = message.frame()
        return State.from_array(
            to_working(np.array([values]), frame, self._frame_time(frame, self.time), frame_epoch)[0]
        )

    def _frame_time(self, frame: str, time: Any) -> Any:
        is_frozen = "REF_FRAME_EPOCH" in self.message and frame == self.message.frame() != "ITRF"
        return self.message.time("REF_FRAME_EPOCH", self.system) if is_frozen else time

    def _manoeuvres(self) -> list[Manoeuvre]:
        head, *blocks = self.message.split_at("MAN_EPOCH_IGNITION")
        if stray := next((field for field in head.fields if field.key.startswith("MAN_")), None):
            raise InputError(
                "a manoeuvre must start with MAN_EPOCH_IGNITION. Add it above this.", (stray.place,)
            )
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
        duration = block.quantity("MAN_DURATION", TIME, "s")
        if duration < 0:
            raise InputError(
                "a duration cannot be negative. Give 0 for an impulse.", (block.field("MAN_DURATION").place,)
            )
        dv = np.array([block.quantity(f"MAN_DV_{axis}", SPEED, "km/s") for axis in (1, 2, 3)])
        stated = block.text("MAN_REF_FRAME").upper().removesuffix("_ROTATING").removesuffix("_INERTIAL")
        burnt = -block.quantity("MAN_DELTA_MASS", MASS, "kg") if "MAN_DELTA_MASS" in block else 0.0
        ignition = max(ignition, 0.0)
        if stated in _RADIAL_FIRST:
            return Manoeuvre(ignition, duration, "RTN", dv, burnt)
        if stated in ("VNB", "VNC", "TNW"):
            # TNW's N points inward, against VNB's B.
            return Manoeuvre(
                ignition, duration, "VNB", np.array([dv[0], dv[2], -dv[1]]) if stated == "TNW" else dv, burnt
            )
        try:
            frame = block.frame("MAN_REF_FRAME")
        except InputError as error:
            raise InputError(
                f"{error.problem} A manoeuvre may also be in RTN, TNW or VNC.", error.place
            ) from None
        turn = rotation(
            frame, self._frame_time(frame, later(self.epoch, [ignition + duration / 2])), self.epoch
        )
        return Manoeuvre(ignition, duration, "inertial", np.reshape(turn, (3, 3)) @ dv, burnt)

    def as_mission(self) -> tuple[dict[str, Any], list[str]]:
        """A mission document that ends at the last manoeuvre, and what the reader should know about it."""
        message, state = self.message, self.state(self.epoch)
        document: dict[str, Any] = {
            table: {key: message.text(name) for key in keys if (name := OURS + key.upper()) in message}
            for table, keys in CARRIED.items()
        }
        document["spacecraft"] |= build_of(message, {})
        document["margins"] = document["margins"] or None
        if self.mu:
            document["body"]["mu"] = f"{self.mu!r} km3/s2"
        lasting = any(manoeuvre.duration and manoeuvre.dv.any() for manoeuvre in self.manoeuvres)
        finite = Table({"finite": message.text(OURS + "FINITE", str(lasting))}).flag("finite")
        notes = [COVARIANCE_UNUSED] * has_covariance(message)
        document |= {
            "name": message.text("OBJECT_NAME", "OPM"),
            "epoch": self.epoch,
            "forces": message.text(OURS + "FORCES", "none"),
            "finite": finite,
            "start": {"position": _written(state.r, "km"), "velocity": _written(state.v, "km/s")},
            "steps": list(self._steps(finite, notes.append)) or [{"do": "wait", "duration": "0 s"}],
        }
        return {key: value for key, value in document.items() if value}, notes

    def _steps(self, finite: bool, note: Callable[[str], None]) -> Iterator[dict[str, Any]]:
        """A wait counts from the ignition before it. A manoeuvre's Δv and change of mass give its Isp."""
        message, time, cut_off = self.message, 0.0, 0.0
        mass = message.quantity("MASS", MASS, "kg") if "MASS" in message else 0.0
        carried = to_float(message.text(OURS + "ISP"), TIME) if OURS + "ISP" in message else None
        for number, manoeuvre in enumerate(self.manoeuvres, start=1):
            size, burnt = norm(manoeuvre.dv), manoeuvre.burnt
            if manoeuvre.ignition < cut_off - 1e-5:
                raise InputError(f"manoeuvre {number} lies inside the one before it. Correct their times.")
            fired = manoeuvre.ignition + (0.0 if size else manoeuvre.duration)
            if fired > time:
                yield {"do": "wait", "duration": f"{fired - time!r} s"}
            time, cut_off = max(time, fired), manoeuvre.ignition + manoeuvre.duration
            step = {
                "do": "burn",
                "label": f"manoeuvre {number}",
                "frame": manoeuvre.frame,
                "dv": _written(manoeuvre.dv, "km/s"),
            }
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
                cause = "it has no Δv" if not size else "the OPM has no MASS" if not mass else "it is a gain"
                note(f"The MAN_DELTA_MASS of manoeuvre {number} is not used, as {cause}.")
            if size:
                yield step


def _written(vector: Vector, unit: str) -> list[str]:
    return [f"{part!r} {unit}" for part in vector.tolist()]
