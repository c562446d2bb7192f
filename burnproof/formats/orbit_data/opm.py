"""Read a CCSDS OPM: a state, and the manoeuvres that follow it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from burnproof.formats.orbit_data.ccsds import Block, read_message
from burnproof.formats.orbit_data.reference_frames import rotation, to_working
from burnproof.formats.orbit_data.time_systems import as_epoch, later, seconds_after
from burnproof.formats.values.quantities import AREA, LENGTH, MASS, MU, SPEED, TIME
from sim.errors import InputError
from sim.local_frames import Frame
from sim.spacecraft import Spacecraft
from sim.state import State
from sim.vectors import Vector

# What an OPM has no key for is carried in user-defined ones, so that an exported flight can be flown again.
OURS = "USER_DEFINED_BURNPROOF_"
CARRIED = {
    "body": ("mu", "radius", "rotation_rate", "j2"),
    "spacecraft": ("isp", "thrust", "dry_mass"),
    "limits": ("min_altitude", "max_dv", "deadline"),
}
_RADIAL_FIRST = ("RTN", "RSW", "RIC", "QSW")


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    ignition: float
    duration: float
    frame: Frame
    dv: Vector


class Opm:
    def __init__(self, text: str) -> None:
        self.message = read_message(text, "OPM")
        self.message.require_earth()
        self.system = self.message.text("TIME_SYSTEM")
        self.time = self.message.time("EPOCH", self.system)
        self.epoch = as_epoch(self.time[0])
        self.manoeuvres = self._manoeuvres()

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
        ignition = max(ignition, 0.0)
        if stated in _RADIAL_FIRST:
            return Manoeuvre(ignition, duration, "RTN", dv)
        if stated in ("VNB", "VNC", "TNW"):
            # TNW's N points inward, against VNB's B.
            return Manoeuvre(
                ignition, duration, "VNB", np.array([dv[0], dv[2], -dv[1]]) if stated == "TNW" else dv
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
        return Manoeuvre(ignition, duration, "inertial", np.reshape(turn, (3, 3)) @ dv)

    def as_mission(self) -> tuple[dict[str, Any], list[str]]:
        """A mission document that ends at the last manoeuvre, and what the reader should know about it."""
        message, state = self.message, self.state(self.epoch)
        document: dict[str, Any] = {
            table: {key: message.text(name) for key in keys if (name := OURS + key.upper()) in message}
            for table, keys in CARRIED.items()
        }
        document["spacecraft"] |= self._spacecraft()
        if "GM" in message:
            document["body"]["mu"] = f"{message.quantity('GM', MU, 'km3/s2')!r} km3/s2"
        finite = message.text(OURS + "FINITE", "false").lower() == "true"
        steps, time = list[dict[str, Any]](), 0.0
        for number, manoeuvre in enumerate(self.manoeuvres, start=1):
            fired = manoeuvre.ignition + (0.0 if finite else manoeuvre.duration / 2)
            if fired < time - 1e-6:
                raise InputError(f"manoeuvre {number} lies inside the one before it. Correct their times.")
            if fired > time:
                steps.append({"do": "wait", "duration": f"{fired - time!r} s"})
            if manoeuvre.dv.any():
                label, dv = f"manoeuvre {number}", _written(manoeuvre.dv, "km/s")
                steps.append({"do": "burn", "label": label, "frame": manoeuvre.frame, "dv": dv})
            time = max(time, fired)
        lasting = not finite and any(manoeuvre.duration for manoeuvre in self.manoeuvres)
        document |= {
            "name": message.text("OBJECT_NAME", "OPM"),
            "epoch": self.epoch,
            "forces": message.text(OURS + "FORCES", "none"),
            "finite": finite,
            "start": {"position": _written(state.r, "km"), "velocity": _written(state.v, "km/s")},
            "steps": steps or [{"do": "wait", "duration": "0 s"}],
        }
        notes = ["A manoeuvre that has a duration is flown as an impulse at its middle."] * lasting
        return {key: value for key, value in document.items() if value}, notes

    def _spacecraft(self) -> dict[str, Any]:
        """We keep one area, so the message's second is folded into the reflectivity."""
        message = self.message
        mass = message.quantity("MASS", MASS, "kg") if "MASS" in message else 0.0
        drag, lit = (
            message.quantity(key, AREA, "m2") * 1e6 if key in message else 0.0
            for key in ("DRAG_AREA", "SOLAR_RAD_AREA")
        )
        keys: dict[str, Any] = {"mass": f"{mass!r} kg"} if mass > 0 else {}
        if (area := max(drag, lit)) > 0:
            keys["area"] = f"{area!r} m2"
            keys["drag_coefficient"] = message.number("DRAG_COEFF", Spacecraft.drag_coefficient) * drag / area
            keys["reflectivity"] = message.number("SOLAR_RAD_COEFF", Spacecraft.reflectivity) * lit / area
        return keys


def _written(vector: Vector, unit: str) -> list[str]:
    return [f"{part!r} {unit}" for part in vector.tolist()]
