"""The files that a force model names: a gravity field, and a table of the air."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import numpy as np

from burnproof.formats.text import read_text
from sim.errors import InputError
from sim.forces.gravity import EGM2008, EGM2008_MU, EGM2008_RADIUS
from validation.peers.air import air_table

_MOST_BYTES = 20_000_000
_NUMBER = re.compile(r"[-+]?\d+\.\d*(?:[eE][-+]?\d{1,3})?")
_SAME_TERM = 1e-13


@dataclass(frozen=True)
class Potential:
    """A gravity field. `terms` has its normalised C and S by degree and order, to degree 4, if they are known."""

    mu: float
    radius: float
    c20: float
    terms: Mapping[tuple[int, int], tuple[float, ...]] = field(default_factory=dict)

    @property
    def is_ours(self) -> bool:
        """Whether its terms beyond J2 are those of the force `tesseral`."""
        for (degree, order), ours in EGM2008.items():
            scale = EGM2008_MU / self.mu * (EGM2008_RADIUS / self.radius) ** degree
            if (
                math.dist(self.terms.get((degree, order), (0, 0)), [part * scale for part in ours])
                > _SAME_TERM
            ):
                return False
        return True


# As the files that come with GMAT have them.
GMAT_POTENTIALS = {
    "JGM2.cof": Potential(398600.4415, 6378.1363, -4.84165390e-04),
    "JGM3.cof": Potential(398600.4415, 6378.1363, -4.8416537488647e-04),
    "EGM96.cof": Potential(398600.4415, 6378.1363, -4.84165371736e-04),
}


def file_name(written: str) -> str:
    return PureWindowsPath(written).name


def beside(script: Path, written: str) -> Path | None:
    """Find a file from the script's folder or, as the two may have moved together, in it."""
    places = script.parent / written.replace("\\", "/"), script.parent / file_name(written)
    return next((path for path in places if os.path.isfile(path)), None)  # noqa: PTH113 (it never raises)


def read_potential(path: Path) -> Potential:
    """Read GMAT's .cof format, in which the degree and the order go by columns."""
    head, terms = list[float](), {}
    try:
        for line in read_text(path, _MOST_BYTES).split("\n"):
            if line.startswith("POTFIELD"):
                head = [float(word) for word in _NUMBER.findall(line[17:120])]
            elif line.startswith("RECOEF") and int(line[8:11]) <= 4:
                cosine, sine, *_ = *map(float, _NUMBER.findall(line[14:80])), 0.0
                terms[int(line[8:11]), int(line[11:14])] = cosine, sine
        found = Potential(head[0] / 1e9, head[1] / 1e3, terms[2, 0][0], terms)
    except InputError:
        raise
    except (ValueError, LookupError):
        found = None
    if not (found and 1e-12 < found.mu < 1e15 and 1e-3 < found.radius < 1e9 and abs(found.c20) < 1):
        raise InputError(
            "this is not a gravity field in GMAT's .cof format, with a POTFIELD line and C20. Check it."
        )
    return found


def is_our_air(path: Path) -> bool:
    """Whether an exponential atmosphere's table is the one that `export --gmat` writes."""
    try:
        rows = [line.split(",")[:2] for line in read_text(path).split("\n") if line.strip()]
        table, ours = np.array(rows, dtype=float), np.array(air_table()[:-1])
    except ValueError:
        return False
    return table.shape == ours.shape and np.allclose(table, ours, rtol=1e-6, atol=0)
