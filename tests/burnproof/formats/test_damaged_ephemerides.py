"""Seeded damage to an ephemeris gets a message or a finite result, and a file that is cut short is noticed."""

import random

import numpy as np
import pytest
from ephemerides import circle, gregorian, oem_segment, oem_text, sp3_text, starlink_text, stk_text

from burnproof.formats.orbit_data.ephemeris_files import read_ephemeris
from burnproof.formats.orbit_data.tabulated import Wanted
from sim.errors import InputError

TIMES = np.arange(10) * 60.0
STATES = circle(TIMES, 6930.0)
FILES = {
    "oem": oem_text(oem_segment(TIMES[:5], STATES[:5]), oem_segment(TIMES[4:], STATES[4:])),
    "stk": stk_text(TIMES, STATES, boundaries=[0.0, 240.0]),
    "stk positions": stk_text(TIMES, STATES[:, :3], "EphemerisTimePos", spell=gregorian, TimeFormat="UTCG"),
    "sp3": sp3_text(TIMES, {"L01": STATES}, frame="GCRF"),
    "sp3 positions": sp3_text(TIMES, {"L01": STATES[:, :3]}),
    "starlink": starlink_text(TIMES, STATES),
}
WORDS = ["", "nan", "inf", "-1e999", "1e11", "-9e9", "1e-300", "0", "0.000000", "9999", "60"]
WORDS += ["٣", "é", "#", "*", "1_0", "9" * 400]


def damaged(text, draw):
    lines = text.split("\n")
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(lines))
        line, column = lines[at], draw.randrange(len(lines[at]) + 1)
        word = draw.choice(line.split() or [""])
        lines[at : at + 1] = draw.choice(
            [
                [],
                [line, line],
                [draw.choice(lines)],
                [line[:column]],
                [line[:column] + draw.choice("0123456789 -.eE\t\n") + line[column + 1 :]],
                [line.replace(word, draw.choice(WORDS).rjust(len(word)), 1)],
            ]
        )
    return "\n".join(lines)


def read(path, text):
    path.write_text(text, encoding="utf-8")
    held = read_ephemeris(path, Wanted())
    return held.as_ephemeris("theirs", held.first_epoch), held.cut_short


@pytest.mark.parametrize("trials", [40, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", FILES)
def test_damage_gets_a_message_or_a_finite_result(kind, trials, tmp_path):
    refused = 0
    for seed in range(trials):
        try:
            ephemeris, _ = read(
                tmp_path / "a", damaged(FILES[kind], random.Random(f"{kind} {trials} {seed}"))
            )
            ephemeris.require(ephemeris.start, ephemeris.end, np.inf)
            span = np.linspace(ephemeris.start, ephemeris.end, 19)
            assert np.isfinite([*ephemeris.at(span).ravel(), *ephemeris.error(span[0], span[-1])]).all(), seed
        except InputError:
            refused += 1
    assert 0 < refused < trials


@pytest.mark.parametrize("kind", FILES)
def test_a_file_that_is_cut_short_is_refused_or_named_unless_no_state_is_lost(kind, tmp_path):
    text = FILES[kind] if kind != "oem" else oem_text(oem_segment(TIMES, STATES))
    whole = read(tmp_path / "a", text)[0].listed()[1]
    for length in [*range(1, len(text), 53), *range(len(text) - 30, len(text))]:
        try:
            ephemeris, notes = read(tmp_path / "a", text[:length])
        except InputError:
            continue
        is_named = any("Check that the file is whole" in note for note in notes)
        assert is_named or np.array_equal(ephemeris.listed()[1], whole), length


@pytest.mark.parametrize("kind", FILES)
def test_one_wild_position_cannot_be_followed(kind, tmp_path):
    digits = f"{STATES[6, 1]:.3f}".replace(".", "")[:4]
    text = FILES[kind].replace(f"{digits}.", "9999.").replace(f"{digits[0]}.{digits[1:]}", "9.999")
    assert text != FILES[kind]
    with pytest.raises(InputError, match=r"too coarse|km from the one before"):
        read(tmp_path / "a", text)[0].require(0, 500, 1.0)
