"""What a notebook shows, and the example notebook in a real kernel."""

import os
import re
import shutil
from html import unescape
from pathlib import Path

import pytest

import burnproof as bp

NOTEBOOK = Path(__file__).parents[3] / "docs/notebook.ipynb"
CHROMIUM = os.environ.get("BURNPROOF_CHROMIUM") or shutil.which("chromium")
ODD = '<img src=x> "$1 & $2" [bold]'
GREEN = "#00734f"


def words(shown):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", shown._repr_html_())).split())


@pytest.fixture(scope="module")
def odd():
    targets = {ODD: {"altitude": "300 km", "lead": "20 deg"}}
    mission = bp.Mission(ODD, start={"altitude": "300 km"}, targets=targets, dispersions={"position": "1 m"})
    claim = {"distance_to": ODD, "within": "1 km"}
    return bp.verify(mission.burn(["1 m/s", "0 m/s", "0 m/s"], "VNB", label=ODD, expect=claim))


def test_users_text_stays_text(odd):
    player = odd.player()
    for shown in (odd, odd.mission, odd.plan, odd.burns, odd.checks, odd.at(["end"])):
        html = shown._repr_html_()
        assert ODD in words(shown)
        assert "<img" not in html
        assert "mathjax_ignore" in html.split(">")[0]
    assert re.fullmatch(r'<iframe( \w+="[^"<>]*")+></iframe>', str(player))


def test_only_a_verdict_that_passed_looks_like_a_pass(odd, main_verdict):
    assert words(main_verdict).startswith("PASS Two GEO")
    assert GREEN in main_verdict._repr_html_()
    assert words(odd).startswith(f"FAIL {ODD} 1 of ")
    assert "First failure: in step 1, distance to" in words(odd)
    late, spread = (
        bp.optimize("slot-move", deadline="1 min"),
        bp.disperse(odd.mission, runs=2, engine="scipy"),
    )
    assert words(late).startswith("NO PLAN")
    assert words(spread).startswith(f"Dispersion {ODD} The plan fails even with no errors")
    budgets = [bp.budget.geo(latitude=latitude) for latitude in ("5 deg", ["5 deg", "28.5 deg"])]
    for shown in (odd, late, spread, main_verdict.mission, main_verdict.plan, *budgets):
        assert "PASS" not in words(shown)
        assert GREEN not in shown._repr_html_()


def test_a_failure_among_the_rows_left_out_is_still_told():
    claims = [{"altitude": f"{height} km", "within": "1 km"} for height in [300] * 15 + [400] + [300] * 15]
    mission = bp.Mission(start={"altitude": "300 km"}).wait(duration="1 min", expect=claims)
    shown = words(bp.verify(mission).checks)
    assert "False" not in shown
    assert shown.startswith("1 of these ")


def test_a_card_has_every_figure_of_the_printed_report(main_verdict):
    for result in (main_verdict, bp.budget.life(longitude="19 deg", years=3, mass="3 t", isp="290 s")):
        printed, shown = (set(re.findall(r"\d[\d,.:]*\d", text)) for text in (str(result), words(result)))
        assert len(printed) > 20
        assert printed <= shown


def test_a_players_height_must_be_a_number_of_pixels(odd):
    assert 'height="500"' in str(odd.player(500))
    with pytest.raises(bp.InputError, match="height"):
        odd.player('1" onload="')


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    import nbformat
    from nbclient import NotebookClient

    book = nbformat.read(NOTEBOOK, as_version=4)
    cells = [cell for cell in book.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells), "clear the notebook's outputs"
    folder = tmp_path_factory.mktemp("notebook")
    NotebookClient(book, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return {cell.source.splitlines()[-1]: cell.outputs for cell in cells}


def test_each_cell_of_the_example_shows_one_thing_and_no_warning(outputs):
    for line, shown in outputs.items():
        assert [one.get("name") for one in shown] == ["stdout" if line.startswith("print") else None], line
        assert line.startswith("print") or {"text/html", "image/png"} & set(shown[0].data), line
    assert "image/png" in outputs["bp.plot.trajectory(verdict)"][0].data
    assert ">PASS<" in outputs["verdict"][0].data["text/html"]
    assert ">FAIL<" in outputs["missed"][0].data["text/html"]


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH or in BURNPROOF_CHROMIUM")
def test_two_players_on_one_page_run_apart(outputs):
    from playwright.sync_api import sync_playwright

    players = [outputs[f"{name}.player()"][0].data["text/html"] for name in ("verdict", "missed")]
    with sync_playwright() as playwright:
        page, trouble = playwright.chromium.launch(executable_path=CHROMIUM).new_page(offline=True), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.set_content("".join(players))
        first, second = (page.frame_locator("iframe").nth(index) for index in range(2))
        assert [one.locator("#verdict").text_content().lower() for one in (first, second)] == ["pass", "fail"]
        second.locator("#scrubber").press("End")
        assert first.locator("#readout-time").inner_text() == "00:00:00"
        assert second.locator("#readout-time").inner_text() != "00:00:00"
    assert trouble == []
