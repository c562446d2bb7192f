"""Progress is for a terminal, and stays out of logs."""

import sys

import pytest

from burnproof.report.terminal.progress_bar import shown_progress


@pytest.mark.parametrize("colour", ["", "1"])
def test_a_log_has_no_progress_even_in_colour(cli, monkeypatch, colour):
    monkeypatch.setenv("FORCE_COLOR", colour)
    result = cli("disperse", "slot-move", "--runs", "9", "--engine", "scipy")
    assert (result.status, result.err) == (0, "")


@pytest.mark.parametrize("quiet", [False, True])
def test_a_terminal_has_a_bar_unless_it_is_to_be_quiet(capsys, monkeypatch, quiet):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with shown_progress(quiet) as progress:
        if progress:
            progress("correcting", 1, 3)
    assert ("correcting" in capsys.readouterr().err) != quiet
