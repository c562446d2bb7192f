"""Files as they are really saved and typed, and input beyond reason."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from random import Random

import pytest

import burnproof as bp
from burnproof.examples import example_paths

CLEAN = example_paths()["two-rendezvous"].read_text("utf-8")
BURNPROOF = [sys.executable, "-m", "burnproof"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace(" deg", "°").encode("cp1252"),
        CLEAN.upper(),
        CLEAN.replace(" deg", " Degrees").replace("km3/s2", "km^3/s^2"),
        CLEAN.replace("km3/s2", "km³/s²").replace('"-40', '"\u221240'),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace(" km", "km").replace("plane_change", "plane-change"),
    ],
    ids=range(9),
)
def test_the_same_mission_however_it_is_written(mission_file, content):
    assert bp.plan(mission_file(content)) == bp.plan("two-rendezvous")


@pytest.mark.parametrize(
    ("name", "encoding", "is_guessed"),
    [
        ("Ямал", "cp1251", True),
        ("Télécom", "cp1252", True),
        ("Ямал", "utf-8", False),
        ("Ямал", "utf-16", False),
    ],
)
def test_a_guess_at_the_encoding_is_named(mission_file, tmp_path, name, encoding, is_guessed):
    mission = bp.Mission("NAMED", start={"altitude": "geo"}).wait(duration="1 min")
    (opm,) = bp.export(mission, opm=tmp_path / "plain.opm")
    for text in (mission.to_toml(), opm.read_text("ascii")):
        loaded = bp.load(mission_file(text.replace("NAMED", name).encode(encoding)))
        assert ("read as Windows-1252" in " ".join(bp.verify(loaded).notes)) == is_guessed


@pytest.mark.parametrize(
    ("written", "seconds"),
    [("2 hr", 7200), ("1.5 Days", 129_600), ("90 MIN", 5400), ("1e3 S", 1000), ("+.5h", 1800)],
)
def test_times(written, seconds):
    assert bp.plan(bp.Mission(start={"altitude": "geo"}).wait(duration=written)).duration_s == seconds


def test_customary_units():
    mission = bp.Mission(start={"altitude": "100 NMI"}).burn(["1000 ft/s", "0 KM/S", "0 m s^-1"], "vnb")
    verdict = bp.verify(mission)
    assert (verdict.at("end").altitude_km, verdict.total_dv_km_s) == pytest.approx((185.2, 0.3048))


@pytest.mark.parametrize(
    "written",
    ["35,786 km", "35 786 km", "35.786,5 km", "35'786 km", "100 nm", "100 NM", "1 km 200 m", "3 1e2 km"],
)
def test_what_is_ambiguous_is_refused(written):
    with pytest.raises(bp.InputError, match=r"ambiguous|could be|not one unit"):
        bp.Mission(start={"altitude": written})


@pytest.mark.parametrize(
    "epoch",
    [
        '"2026-03-20T12:00:00Z"',
        '"2026-03-20 12:00 UTC"',
        '"2026-03-20t12:00:00.000z"',
        '"20260320T120000Z"',
        '"2026-079T12:00:00"',
        '"2026-03-20 07:00:00 -05:00"',
        "2026-03-20T13:00:00+01:00",
        "2026-03-20 12:00:00",
    ],
)
def test_iso_spellings_of_the_epoch(epoch):
    assert bp.Mission.from_toml(f"epoch = {epoch}\n{CLEAN}").epoch.isoformat() == "2026-03-20T12:00:00+00:00"


WAIT = '[[steps]]\ndo = "wait"\n'
LEO = '[start]\naltitude = "300 km"\n'


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("#" * 1_000_001, "limit of 1 MB"),
        (LEO + (WAIT + "revolutions = 1\n") * 2001, "limit is 2,000"),
        (LEO + WAIT + "revolutions = 1e9", "0 to 50,000"),
        (LEO + (WAIT + "revolutions = 30000\n") * 2, "limit is"),
        (LEO + WAIT + 'duration = "inf s"', "finite"),
        (LEO + "".join(f'[targets.t{n}]\naltitude = "geo"\n' for n in range(101)), "limit is 100"),
        ("a = " + "[" * 100_000, "nested too deeply"),
        ('epoch = "03/04/2026"\n' + LEO, "ISO 8601"),
        (bytes(range(256)), "not a text file"),
    ],
    ids=range(9),
)
def test_input_beyond_the_limits_is_refused(cli, mission_file, content, phrase):
    result = cli("verify", mission_file(content))
    assert result.status == 2
    assert phrase in result.err


NUMBERS = ["0", "-0.0", "-1", "1e-300", "1e-9", "0.5", "180", "360", "1e9", "1e300", "nan", "inf", "9" * 400]
VALUES = [
    '""',
    '"geo"',
    '"\\u0000"',
    "true",
    "[]",
    "{}",
    "[[]]",
    "[1, 2, 3]",
    "1979-05-27",
    "07:32:00",
    '"1 km/"',
    '"1 km**1e9"',
    "7",
]


def mutated(text, dice):
    lines = text.splitlines()
    for _ in range(dice.randint(1, 2)):
        at, other = dice.randrange(len(lines)), dice.choice(lines)
        lines[at] = dice.choice(
            [
                *[re.sub(r"-?\d+\.?\d*(?= |$)", dice.choice(NUMBERS), lines[at], count=1)] * 4,
                re.sub(r"=.*", lambda _: "= " + dice.choice(VALUES), lines[at]),
                re.sub(r"=.*", lambda _, other=other: "=" + other.partition("=")[2], lines[at]),
                lines[at][: dice.randrange(len(lines[at]) + 1)],
                "",
                other,
            ]
        )
    return "\n".join(lines)


# These take seconds each, so one brief mission stands for the first two, and the last is left uncorrected.
TO_MUTATE = {name: path.read_text("utf-8") for name, path in example_paths().items()}
del TO_MUTATE["electric"], TO_MUTATE["whole-life"]
TO_MUTATE["servicer"] = TO_MUTATE["servicer"].replace("correct = true", "")
TO_MUTATE["brief life"] = """forces = ["j2"]
[spacecraft]
mass = "2200 kg"
dry_mass = "2000 kg"
thrust = "10 N"
isp = "290 s"
[margins]
dv = "5 %"
[start]
altitude = "34500 km"
[[steps]]
do = "spiral"
altitude = "geo"
thrust = "0.15 N"
isp = "1800 s"
eclipses = false
[[steps]]
do = "keep"
duration = "2 d"
box = "0.1 deg"
[[steps]]
do = "dispose"
"""


@pytest.mark.parametrize("name", TO_MUTATE)
@pytest.mark.slow
def test_mutated_missions_never_crash(cli, mission_file, name):
    dice, statuses = Random(name), set()
    count = (
        15 if name in ("comsat-to-slot", "servicer", "to-the-station") else 25 if name == "brief life" else 60
    )
    text = "\n".join(line for line in TO_MUTATE[name].splitlines() if line[:1] not in "#")
    for _ in range(int(os.environ.get("BURNPROOF_MUTATIONS", count))):
        content = mutated(text, dice)
        result = cli(
            "verify",
            mission_file(content),
            "--json",
            "--engine",
            "taylor",
        )
        assert result.status in (0, 1, 2), content + result.err
        statuses.add(result.status)
    assert 2 in statuses
    assert statuses & {0, 1}


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*BURNPROOF, "verify", "slot-move"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_ends_quietly():
    command = [*BURNPROOF, "disperse", "two-rendezvous", "--runs", "5000000"]
    screen, terminal = os.openpty()  # for the progress bar, which shows that the work has begun
    # A test runner in the background ignores SIGINT, and its children would too.
    options = {"stderr": terminal, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, env=os.environ | {"TERM": "xterm"}, **options) as process:
        os.close(terminal)
        shown = b""
        with os.fdopen(screen, "rb", 0) as reader, suppress(OSError):  # Linux ends a terminal with one
            while not re.search(rb"\d/\d{3}", shown):
                shown += reader.read(4096)
            process.send_signal(signal.SIGINT)
            while more := reader.read(4096):
                shown += more
        assert b"Traceback" not in shown
        assert process.wait() == 130


def test_a_legacy_code_page_can_show_the_report():
    done = subprocess.run(
        [*BURNPROOF, "verify", "slot-move"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert b"dv 14.136 m/s" in done.stdout


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ('epoch = "2026-03-20T12:30.5Z"\n' + LEO, "ISO 8601"),
        ('epoch = "2026-03-20+02:00"\n' + LEO, "ISO 8601"),
        ('epoch = "2016-12-31T23:59:60Z"\n' + LEO, "leap second"),
        (LEO + 'longitude = "75° W"', '"-75 deg"'),
        (LEO + "[targets.Intelsat 901]", "name with spaces"),
        ('[start]\ntle = "C:\\Users\\a.tle"', "forward slashes"),
        ("", "file is empty"),
    ],
    ids=range(7),
)
def test_common_slips_get_the_fix_that_fits(cli, mission_file, content, phrase):
    assert phrase in cli("verify", mission_file(content)).err


def test_a_narrow_terminal_loses_no_digits(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setenv("FORCE_COLOR", "1")
    shown = cli("replay", "two-rendezvous").out
    assert all(text in shown for text in ["1d 14:39:45", "2,493.501", "start phasing"])
