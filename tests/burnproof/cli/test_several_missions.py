"""`verify` on several missions or a folder, and its JUnit."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

from burnproof.api.batch import verify_each
from burnproof.formats.mission_file.folders import Selection, select_missions
from burnproof.report.batch import Batch, MissionResult

# By vis-viva, 300 km to GEO in the plane costs 2,426 + 1,467 = 3,893 m/s.
GOOD = '[start]\naltitude = "300 km"\n[[steps]]\ndo = "transfer"\naltitude = "geo"\n'
OVER_BUDGET = GOOD + '[limits]\nmax_dv = "3 km/s"\n'
FROM_A_FILE = '[start]\nopm = "data/state.opm"\n'
needs_signals = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(contents):
        for name, text in contents.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, "utf-8")

    return write


@pytest.fixture
def no_processes(monkeypatch):
    """Threads start at once. The first test and the last two have real workers."""
    monkeypatch.setattr("burnproof.api.batch.process_pool", ThreadPoolExecutor)


def junit(path="out.xml"):
    """Each test's name, with what it holds besides its output."""
    cases = ElementTree.parse(path).iter("testcase")
    return {case.get("name"): [part.tag for part in case if part.tag != "system-out"] for case in cases}


def test_a_folder_gives_one_document_in_order_and_the_worst_status(cli, files):
    files({"m/c.toml": GOOD, "m/a.toml": "[start", "m/b/over.toml": OVER_BUDGET, "m/notes.txt": "x"})
    result = cli("verify", "m", "--json", "--junit", "out.xml")
    document = result.json
    assert (result.status, result.err, document["verdict"]) == (2, "", "error")
    assert [(Path(one["source"]).as_posix(), one["status"]) for one in document["missions"]] == [
        ("m/a.toml", "bad_input"),
        ("m/b/over.toml", "fail"),
        ("m/c.toml", "pass"),
    ]
    assert document["counts"] == {"pass": 1, "fail": 1, "bad_input": 1, "crash": 0}
    assert [Path(one["path"]).name for one in document["skipped"]] == ["notes.txt"]
    bad, _, good = document["missions"]
    assert (bad["result"], "not valid TOML" in bad["problems"][0]) == (None, True)
    assert good["result"]["total_dv_km_s"] == pytest.approx(3.893, abs=1e-3)
    assert good["result"].keys() == cli("verify", "m/c.toml", "--json").json.keys()
    assert list(junit().values()) == [["error"], ["failure"], []]
    suite = ElementTree.parse("out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]


def test_the_summary_ends_on_the_verdict_and_quiet_keeps_only_trouble(cli, files, no_processes):
    files({"good.toml": GOOD, "over.toml": OVER_BUDGET, "notes.txt": "x"})
    loud, quiet = cli("verify", "."), cli("verify", ".", "--quiet")
    for result in (loud, quiet):
        assert (result.status, result.out.splitlines()[-1]) == (
            1,
            "Verdict: FAIL. 2 missions: 1 passed, 1 failed.",
        )
        assert all(words in result.out for words in ("over.toml", "3,000 m/s", "notes.txt"))
    assert ("good.toml" in loud.out, "good.toml" in quiet.out) == (True, False)
    assert cli("verify", "good.toml", "slot-move").status == 0


def test_one_mission_can_be_quiet(cli, files):
    files({"good.toml": GOOD, "over.toml": OVER_BUDGET})
    assert len(cli("verify", "good.toml", "-q").out.splitlines()) == 2
    failed = cli("verify", "over.toml", "-q")
    assert (failed.status, "3,000 m/s" in failed.out, "Timeline" in failed.out) == (1, True, False)


def test_the_flags_reach_every_mission(cli, files, no_processes):
    files({"a.toml": GOOD, "b.toml": GOOD})
    document = cli("verify", ".", "--forces", "j2", "--json").json
    assert [(one["status"], one["result"]["forces"]) for one in document["missions"]] == [
        ("fail", ["j2"])
    ] * 2
    assert cli("verify", "a.toml", "--all-checks").out in cli("verify", ".", "--all-checks").out


@pytest.mark.parametrize(
    "flags",
    [
        ["-o", "x.toml"],
        ["--against", "x.oem"],
        ["--within", "1"],
        ["--forces", "j3"],
        ["--engine", "steam"],
        ["--peer", "stk"],
        ["--workers", "0"],
        ["--quiet", "--all-checks"],
    ],
)
def test_a_flag_that_cannot_be_honoured_is_refused_before_any_flight(cli, flags):
    result = cli("verify", "slot-move", "chase", *flags)
    assert (result.status, result.out, flags[0] in result.err) == (2, "", True)


def test_a_folder_with_no_missions_is_no_pass(cli, files, no_processes):
    files({"empty/notes.txt": "x", "good.toml": GOOD})
    alone = cli("verify", "empty", "--junit", "out.xml")
    assert (alone.status, "empty: this folder has no" in alone.err, junit()) == (
        2,
        True,
        {"empty": ["error"]},
    )
    assert cli("verify", "good.toml", "empty").status == 2
    assert Batch([]).verdict == "error"


def test_every_file_of_a_folder_is_verified_or_named(files):
    names = ["B.TOML", "plan.opm", "data/state.opm", ".old/x.toml", "figures/a.png", "pyproject.toml"]
    files({"m/a.toml": FROM_A_FILE} | {f"m/{name}": GOOD for name in names})
    chosen = select_missions(["m", "m/../m/a.toml"])
    assert [Path(source).name for source in chosen.sources] == ["a.toml", "B.TOML", "plan.opm"]
    assert {Path(path).name: reason for path, reason in chosen.skipped} == {
        ".old": "hidden",
        "state.opm": "a mission's orbit file",
        "figures": "a folder with no missions",
        "pyproject.toml": "another tool's settings",
        "a.toml": "given twice",
    }


@pytest.mark.parametrize(("held", "warns"), [("orbit.png", False), ("burns.toml", True), ("a.opm", True)])
def test_an_examples_name_is_the_example_whatever_a_folder_of_that_name_holds(cli, files, held, warns):
    files({f"reversed-phasing/{held}": GOOD})
    result = cli("verify", "reversed-phasing", "--json")
    assert (result.status, result.json["verdict"], "missions" in result.json) == (1, "fail", False)
    assert ("write ./reversed-phasing" in result.err) == warns


@pytest.mark.parametrize("written", ["./chase", "chase/"])
def test_a_folder_that_is_named_like_an_example_is_reached_as_a_path(cli, files, no_processes, written):
    files({"chase/over.toml": OVER_BUDGET})
    result = cli("verify", written)
    assert (result.status, result.err) == (1, "")


def test_junit_for_one_mission_never_leaves_an_old_pass(cli, files):
    for text, status, holds in [(GOOD, 0, []), ("[start", 2, ["error"]), (OVER_BUDGET, 1, ["failure"])]:
        files({"a.toml": text})
        assert (cli("verify", "a.toml", "--junit", "out.xml").status, junit()) == (status, {"a.toml": holds})


def test_junit_is_xml_whatever_the_text(cli, files, no_processes):
    files({"a&b.toml": 'name = "<b> ]]> \\u0000 \\u001b \\uffff"\n' + GOOD, "key.toml": '"\\u0001<" = 1'})
    cli("verify", ".", "odd\udcff\x02.toml", "--junit", "out.xml")
    assert list(junit().items()) == [
        ("a&b.toml", []),
        ("key.toml", ["error"]),
        ("odd\\udcff\\x02.toml", ["error"]),
    ]
    assert "<b> ]]>" in ElementTree.parse("out.xml").findtext(".//system-out")


@pytest.mark.parametrize(
    ("given", "target"),
    [
        (["m"], "m/a.toml"),
        (["m"], "m/data/state.opm"),
        (["m"], "m/set.tle"),
        (["m/a.toml"], "m/a.toml"),
        (["m/broken.toml"], "m/set.tle"),
        (["slot-move", "--against", "m/set.tle"], "m/set.tle"),
    ],
)
def test_junit_never_replaces_an_input(cli, files, given, target):
    contents = {
        "a.toml": FROM_A_FILE,
        "broken.toml": '[start\ntle = "set.tle"',
        "data/state.opm": "x",
        "set.tle": "x",
    }
    files({f"m/{name}": text for name, text in contents.items()})
    result = cli("verify", *given, "--junit", target)
    assert (result.status, "input file" in result.err) == (2, True)
    assert Path(target).read_text() == contents[target[2:]]


def test_a_crash_is_the_worst_status_and_shows_its_traceback(cli, files, no_processes, monkeypatch):
    files({"a.toml": GOOD, "b.toml": "[start"})
    monkeypatch.setattr("validation.verification.judge", lambda *_: 1 / 0)
    result = cli("verify", ".")
    assert (result.status, "Traceback" in result.out) == (70, True)
    assert result.out.endswith("0 passed, 1 refused as bad input, 1 crashed.\n")


@needs_signals
def test_a_killed_worker_takes_only_its_own_mission():
    def verifier(source):
        if source == "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        return MissionResult(source, "pass")

    batch = verify_each(Selection(["before", "killed", "after"]), verifier, workers=1)
    assert [result.ending for result in batch.results] == ["pass", "crash", "pass"]


@needs_signals
def test_ctrl_c_ends_the_workers_and_writes_nothing(files):
    os.mkfifo("slow.toml")
    command = [sys.executable, "-m", "burnproof", "verify", "slow.toml", "chase", "--junit", "out.xml"]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    with (
        subprocess.Popen(
            command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
        ) as process,
        Path("slow.toml").open("w"),  # which returns once a worker is reading it
    ):
        os.killpg(process.pid, signal.SIGINT)
        # The pipes close only when every worker has gone.
        assert (process.communicate(timeout=30), process.returncode) == ((b"", b""), 130)
    assert not Path("out.xml").exists()


def test_a_bad_flag_leaves_no_old_pass_in_junit(cli, files, no_processes):
    files({"good.toml": GOOD})
    assert cli("verify", ".", "--junit", "out.xml").status == 0
    assert cli("verify", ".", "--forces", "j3", "--junit", "out.xml").status == 2
    assert list(junit().values()) == [["error"]]


def test_quiet_still_tells_of_an_engine_that_is_too_weak_and_of_unused_keys(cli, files, no_processes):
    weak = GOOD + '\n[spacecraft]\nmass = "2000 kg"\nthrust = "1 N"\n'
    files({"weak.toml": weak, "unused.toml": GOOD + '\n[spacecraft]\narea = "20 m2"\n'})
    said = " ".join(cli("verify", ".", "-q").out.split())
    assert ("1 N engine cannot fly" in said, "1 had notes or unused keys" in said) == (True, True)
    assert "[spacecraft] area" in cli("verify", "unused.toml", "-q").out
