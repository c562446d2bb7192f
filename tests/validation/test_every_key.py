"""Whatever the user wrote is honoured and checked, refused, or named: `every_key.py` has the table."""

import copy
import re
from functools import cache
from unittest.mock import patch

import pytest
from ephemerides import circle_oem
from every_key import DESCRIPTIVE, MISSIONS, MODES, RESTATED, ROWS
from judging import held_to

import burnproof as bp
from burnproof.api.mission import document_of
from burnproof.api.verify import record_of
from burnproof.formats.mission_file.steps import READERS
from burnproof.formats.orbit_data.ccsds_keys import KEYS

WITHIN = {
    "eccentricity": 1e-3,
    "elapsed": "1 s",
    "total_dv": "1 m/s",
    "speed_relative_to": "1 m/s",
    "speed": "1 m/s",
    "period": "1 s",
    "c3": "0.01 km2/s2",
}
WITHIN |= dict.fromkeys(["inclination", "raan", "longitude", "latitude", "argument_of_perigee"], "0.01 deg")
# An orbit's keys are a state before the optimiser sees them, so their rows spare it the slow free impulses.
CLOSED_FORM = "optimize in closed form"
# The words by which a note names a key, where they are not its own.
CALLED = {
    "expect": "claims?",
    "within": "stays|goals",
    "correct": "correction",
    "dispersions": "dispersions",
    "targets": "targets",
    "CX_X": "covariance",
    "margins": "margins",
}
CALLED |= {
    "DRAG_AREA": "drag_coefficient",
    "RAD_AREA": "reflectivity",
    "thrust": "engine cannot fly",
    "0.target": "stays|targets",
    "0.behind": "stays|targets",
    "DRAG_COEFF": "drag_coefficient",
    "RAD_COEFF": "reflectivity",
    "MASS": "mass",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("keys")


def message(folder, kind, keys):
    text = "".join(f"{key} = {value}\n" for key, value in {f"CCSDS_{kind.upper()}_VERS": 3, **keys}.items())
    (path := folder / f"{abs(hash(text))}.{kind}").write_text(text)
    return path


def build(folder, name, key=None, value=None):
    tables = place = copy.deepcopy(MISSIONS[name])
    if key and key.startswith("expect."):
        quantity = key.split(".")[1]
        tables["steps"][0]["expect"] = {quantity: value, "within": WITHIN.get(quantity, "1 km")}
    elif key:
        *way, last = key.split(".")
        for part in way:
            place = place[int(part)] if part.isdigit() else place.setdefault(part, {})
        place[last] = value
    if "start" not in tables:
        return bp.load(message(folder, "opm", tables)).replace(dispersions={"burn_magnitude": "0.1 %"})
    for orbit in [tables["start"], *tables.get("targets", {}).values()]:
        orbit.update({kind: message(folder, kind, orbit[kind]) for kind in ("opm", "omm") if kind in orbit})
        if "ephemeris" in orbit:
            orbit["ephemeris"] = circle_oem(folder, **orbit["ephemeris"])
    return bp.Mission(**tables)


def verdict_in(mode, mission):
    """A mode adds to the mission's own forces."""
    own = list(document_of(mission).spec.forces)
    options = {"finite": True} if mode == "finite" else {"forces": [*own, mode]} if mode in MODES[1:7] else {}
    if mode == "correct":
        options = {"forces": [*own, "j2"], "correct": True}
    return bp.verify(mission, engine="taylor", **options)


def seen(verdict):
    """What was flown, apart from what was said of it."""
    document = verdict.to_dict()
    words = " ".join([*document["notes"], *document["unused"]])
    flown = [document[key] for key in ("name", "epoch", "verdict", "start", "burns", "final", "rendezvous")]
    return flown, words


def result(mode, mission, folder):
    """The outcome, the notes, and the verdict if there is one to hold against another mission."""
    if mode == CLOSED_FORM:
        with (
            patch("burnproof.api.refinements.refinement_of", return_value=None),
            patch("burnproof.api.optimize.primer_notes", return_value=()),
        ):
            return result("optimize", mission, folder)
    if mode == "optimize":
        best = bp.optimize(mission, deadline="2 d")
        flown, words = seen(best.verdict) if best.verdict is not None else (None, "")
        return flown, " ".join([words, *best.notes]), None
    if mode == "disperse":
        runs = bp.disperse(mission, runs=3)
        flown, words = seen(verdict_in("two-body", mission))
        return (runs.to_dict() | {"notes": None}, flown[1], flown[4]), " ".join([*runs.notes, words]), None
    verdict = verdict_in(mode, mission)
    if mode not in ("-o", "opm"):
        return *seen(verdict), verdict
    path = (
        verdict.as_burns().save(folder / "a.toml")
        if mode == "-o"
        else bp.export(verdict, opm=folder / "out.opm")[0]
    )
    again = bp.verify(path, engine="taylor")
    # A file that begins at a later lift-off has the axes of that date.
    apart = 1e-3 if again.mission.epoch == mission.epoch else 0.02
    assert again.at("end").r_km == pytest.approx(verdict.at("end").r_km, abs=apart)
    flown, words = seen(again)
    comments = re.findall("COMMENT (.*)", path.read_text())
    return (flown, comments[1:]), " ".join([words, seen(verdict)[1], *comments]), None


@cache
def unchanged(mode, name, folder):
    return result(mode, build(folder, name), folder)


def is_caught(old, mission, family):
    """Whether the old flight, judged by the words of the new mission, newly fails that check."""
    record = record_of(old)
    judged = held_to(
        record, mission.replace(forces=list(record.mission.forces), finite=record.mission.finite)
    )
    return any(check.family == family and check not in record.checks for check in judged.failures)


def letter(mode, row, folder):
    name, key, value, family, _ = row
    if key == mode:
        return "="
    if mode == "optimize" and key.startswith(("start.", "targets.")):
        mode = CLOSED_FORM
    try:
        mission = build(folder, name, key, value)
        if family and mode in MODES[:9]:
            return "C" if is_caught(unchanged(mode, name, folder)[2], mission, family) else "-"
        flown, words, _ = result(mode, mission, folder)
    except bp.InputError:
        return "R"
    if flown != unchanged(mode, name, folder)[0]:
        return "H"
    names = [key.split(".")[-1], *(called for part, called in CALLED.items() if part in key)]
    if key.startswith("steps"):
        names.append(r"Step 1 \(\w+\) is left out")
    return "N" if re.search(rf"\b({'|'.join(names)})\b", words) else "-"


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row[0]}: {row[1]}")
@pytest.mark.slow
def test_a_key_is_never_dropped_in_silence(row, folder):
    found = "".join(
        "." if known == "." else letter(mode, row, folder) for mode, known in zip(MODES, row[-1], strict=True)
    )
    assert (found, "-" in found) == (row[-1], False)


def choices(**tables):
    """The keys that the reader offers for the table that holds the key "?"."""
    with pytest.raises(bp.InputError, match="The choices are") as refusal:
        bp.Mission(**{"start": {"altitude": "geo"}, **tables})
    return set(str(refusal.value).split("The choices are: ")[1].rstrip(".").split(", "))


def test_every_key_has_its_row():
    odd = {"?": 1}
    tables = ["body", "spacecraft", "limits", "margins", "dispersions", "start"]
    wanted = choices(**odd) - {*tables, "targets", "steps"}
    wanted |= {f"{table}.{key}" for table in tables for key in choices(**{table: odd})}
    wanted |= {f"targets.a.{key}" for key in choices(targets={"a": odd})}
    wanted |= {
        f"{do}.{key}" for do in READERS for key in choices(steps=[{"do": do, **odd}]) - {"do", "expect"}
    }
    wanted |= {
        f"expect.{key}"
        for key in choices(steps=[{"do": "wait", "duration": "1 s", "expect": odd}])
        - {"within", "behind", "frame"}
    }
    for kind, prefix in [("OPM", ""), ("OMM", "start.omm.")]:
        # One term stands for the covariance, which is used whole or not at all.
        keys = {key for key in KEYS[kind] if not re.match("C[XYZ]_", key) or key == "CX_X"}
        wanted |= {prefix + key for key in keys - {*DESCRIPTIVE.split(), *RESTATED[kind].split()}}
    have = {
        re.sub(r"steps\.(\d)", lambda step, name=name: MISSIONS[name]["steps"][int(step[1])]["do"], key)
        for name, key, *_ in ROWS
    }
    assert len(wanted) > 150
    assert wanted - have == set()


@pytest.mark.parametrize(
    ("inclination", "unused"), [("98 deg", ["[body] j2"]), ("SSO", []), ("sun-synchronous", [])]
)
def test_without_the_force_j2_is_used_only_by_a_sun_synchronous_orbit(inclination, unused):
    start = {"altitude": "700 km", "inclination": inclination}
    mission = bp.Mission(name="Lesson 1", body={"j2": 0.00108}, start=start).wait(duration="1 h")
    assert bp.verify(mission).to_dict()["unused"] == unused
