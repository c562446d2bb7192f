"""However a script is damaged, it is read or it gets a message: never a traceback. The examples are seeded."""

import re
from contextlib import suppress

import pytest
from gmat_oracle import (
    CLIENT,
    ENGINE,
    J2,
    KICK,
    TRANSFER,
    achieve,
    arc,
    coast,
    lines,
    script,
    target,
    until,
    vary,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import burnproof as bp

WHOLE = script(
    lines(
        "For I = 1:2\nx = 30 * sqrt(I) + Table(1, 2)^2\nPropagate Prop(Sat, Client) {Sat.ElapsedSecs = x}\nEndFor",
        "If x > 3\nBeginScript\nKick.Element2 = -0.01\nEndScript\nElse\nStop\nEndIf",
        until("UTCModJulian = 30390.01"),
        until("Apoapsis"),
        target(
            vary("y", 100, "Lower = 1, Upper = 900, MaxStep = 90"),
            "Propagate BackProp Prop(Sat) {Sat.ElapsedSecs = y}",
            arc(coast("y"), coast("y")),
            vary("Kick.Element2", 0.01, "Perturbation = 1e-5"),
            KICK,
            achieve("Earth.OrbitPeriod", 38500, 0.1),
            achieve("EarthMJ2000Eq.INC", 27.3, 0.01),
        ),
    ),
    ENGINE,
    CLIENT,
    "Create Array Table[1, 2]\nTable(1, 2) = 3\nKick.DecrementMass = true\nKick.Tank = {Tank}\nEarth.Mu = 398600.4415",
    "Create CoordinateSystem Then\nThen.Axes = TOEEq\nThen.Epoch = 30000\nSat.CoordinateSystem = Then",
    state=TRANSFER,
    forces=f"{J2}\nForces.SRP = On\nForces.SRP.Flux = 1361",
)
WORDS = re.findall(r"\w+(?:\.\d+)?(?:e-\d+)?|\s+|.", WHOLE)
NUMBERS = [index for index, word in enumerate(WORDS) if word[0].isdigit()]
NAMES = [index for index, word in enumerate(WORDS) if word[0].isalpha()]
ODD_NUMBERS = [
    "0",
    "-1",
    "1e999",
    "-1e308",
    "1e308",
    "1e-320",
    "1e15",
    "0.5",
    "'nan'",
    "{}",
    "[1 2]",
    "y",
    "1/0",
]
SIGNS = ["", "\n", "...\n", *"(){}[]',.;=:%-^", "é"]

edits = st.one_of(
    st.tuples(st.sampled_from(NUMBERS), st.sampled_from(ODD_NUMBERS)),
    st.tuples(st.sampled_from(NAMES), st.sampled_from(sorted({WORDS[index] for index in NAMES}))),
    st.tuples(st.integers(0, len(WORDS) - 1), st.sampled_from(SIGNS)),
)
LINES = WHOLE.split("\n")
line_numbers = st.integers(0, len(LINES) - 1)


def seeded(count):
    return settings(max_examples=count, derandomize=True, database=None, deadline=None)


def damaged(changes):
    changed = dict(changes)
    return "".join(changed.get(index, word) for index, word in enumerate(WORDS))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "plan.script"


def assert_read_or_told(path, text):
    path.write_text(text, "utf-8")
    try:
        written = bp.load(path).to_toml()
    except bp.InputError as error:
        message = str(error)
    else:
        message = ""
        assert not re.search(r'\b(nan|inf)\b(?!")', written)
    assert not message or re.search(r"line [1-9]|no flight|is empty|not a text file", message), message


def test_the_whole_script_passes(path):
    path.write_text(WHOLE)
    assert bp.verify(path).passed


@seeded(250)
@given(st.lists(edits, min_size=1, max_size=2))
def test_changed_words(path, changes):
    assert_read_or_told(path, damaged(changes))


@seeded(100)
@given(line_numbers, line_numbers, st.booleans())
def test_a_line_moved_or_repeated(path, source, place, stays):
    moved = LINES.copy()
    moved.insert(place, moved[source] if stays else moved.pop(source))
    assert_read_or_told(path, "\n".join(moved))


@seeded(60)
@given(st.integers(0, len(WHOLE)), st.text(max_size=20))
def test_a_script_cut_short(path, length, tail):
    assert_read_or_told(path, WHOLE[:length] + tail)


@pytest.mark.slow
@seeded(40)
@given(st.sampled_from(NUMBERS), st.sampled_from(["0", "-1", "1e-9", "0.5", "1e15"]))
def test_a_script_with_an_odd_number_flies_or_is_refused(path, index, number):
    path.write_text(damaged([(index, number)]))
    with suppress(bp.InputError):
        assert "Verdict" in str(bp.verify(path))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("%" * 1_000_001, "limit of 1 MB"),
        ("For I = 1:1\n" * 500 + "EndFor\n" * 500, "nested over"),
        ("x = " + "1+" * 9000 + "1", "too long"),
        ("".join(f"Create Variable v{number}\n" for number in range(3001)), "resources"),
    ],
    ids=["bytes", "blocks", "a sum", "resources"],
)
def test_the_limits_on_size(path, text, said):
    path.write_text(text)
    with pytest.raises(bp.InputError, match=said):
        bp.load(path)
