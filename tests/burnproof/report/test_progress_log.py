"""Progress on a standard error that is no terminal."""

from burnproof.report.terminal.progress_bar import shown_progress


def test_a_log_ends_on_the_finished_count(capsys):
    with shown_progress() as progress:
        for done in range(4):
            progress("correcting", done, 3)
    assert capsys.readouterr().err.splitlines() == ["correcting: 0 of 3", "correcting: 3 of 3"]
