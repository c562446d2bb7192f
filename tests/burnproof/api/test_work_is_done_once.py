from unittest.mock import Mock

import pytest

import burnproof as bp
from burnproof.api import plan
from burnproof.examples import example_paths
from burnproof.formats.mission_file import document, tables


def counted(monkeypatch, module, name):
    monkeypatch.setattr(module, name, Mock(wraps=getattr(module, name)))
    return getattr(module, name)


def test_an_orbit_file_is_read_once_until_its_table_is_replaced(mission_file, monkeypatch):
    path = mission_file(example_paths()["catalogued-target"].read_text("utf-8").split('"""')[1], "a.tle")
    files, steps = counted(monkeypatch, tables, "open_orbit_file"), counted(monkeypatch, tables, "read_step")
    mission = bp.Mission(start={"tle": path}).wait(duration="1 h").relocate(by="1 deg")
    assert steps.call_count == 2
    path.unlink()
    assert bp.verify(mission.replace(name="Moved")).passed
    assert files.call_count == 1
    with pytest.raises(bp.InputError, match="cannot read"):
        mission.replace(start={"tle": path})


def test_a_command_reads_and_plans_once(cli, tmp_path, monkeypatch):
    reads, plans = counted(monkeypatch, document, "read_mission"), counted(monkeypatch, plan, "plan_mission")
    cli("export", "super-synchronous", "--forces", "j2", "--csv", tmp_path / "a.csv", "--step", "1 h")
    assert (reads.call_count, plans.call_count) == (1, 1)
    mission = bp.load("slot-move")
    bp.optimize(mission, deadline="20 d")
    assert sum(call.args[0] is mission._document.spec for call in plans.call_args_list) == 1
