"""The report page, driven in headless Chromium."""

import math
import os
import re
import shutil
from itertools import combinations

import pytest
from lives import two_keeps
from matplotlib.transforms import Bbox

import burnproof as bp

NAMES = ["chromium", "chromium-browser", "google-chrome"]
CHROMIUM = os.environ.get("BURNPROOF_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH or in BURNPROOF_CHROMIUM")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


@pytest.fixture
def open_page(browser, tmp_path):
    page, trouble = browser.new_page(offline=True), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))

    def show(verdict):
        page.goto(verdict.save_html(tmp_path / "page.html").as_uri())
        return page

    yield show
    page.close()
    assert trouble == []


def reading(page, name):
    return float(re.sub(r"[^\d.-]", "", page.inner_text(f"#readout-{name}")))


def scrub(page, time):
    page.locator("#scrubber").evaluate(
        "(bar, time) => { bar.value = time; bar.dispatchEvent(new Event('input')) }", time
    )


def assert_read_outs_equal(page, now):
    assert page.inner_text("#readout-utc") == now.utc
    assert reading(page, "altitude") == pytest.approx(now.altitude_km, abs=6e-4)
    assert reading(page, "speed") == pytest.approx(now.speed_km_s * 1000, abs=6e-4)
    assert reading(page, "axis") == pytest.approx(now.semi_major_axis_km, abs=6e-4)
    assert reading(page, "eccentricity") == pytest.approx(now.eccentricity, abs=6e-7)
    assert reading(page, "inclination") == pytest.approx(now.inclination_deg, abs=6e-5)
    assert reading(page, "dv") == pytest.approx(now.dv_spent_km_s * 1000, abs=6e-4)
    for index, distance in enumerate(now.range_km.values()):
        assert reading(page, f"range-{index}") == pytest.approx(distance, abs=6e-4)


def test_scrubbing_gives_the_read_outs_of_at(open_page, main_verdict):
    page = open_page(main_verdict)
    for time in [0, 1234.5, 31200, 36000, 50050, 200_000, 385_000]:
        scrub(page, time)
        assert_read_outs_equal(page, main_verdict.at(f"{time} s"))


def test_play_pause_and_speed(open_page, main_verdict):
    page = open_page(main_verdict)
    page.select_option("#speed", "1000")
    page.click("#play")
    while float(page.input_value("#scrubber")) == 0:
        page.wait_for_timeout(20)
    page.click("#play")
    paused = page.input_value("#scrubber")
    page.wait_for_timeout(150)
    assert page.input_value("#scrubber") == paused
    page.select_option("#speed", "10000000")
    page.click("#play")
    page.locator("#readout-time", has_text="4d 10:59:19").wait_for()
    assert page.inner_text("#play") == "Play"


def test_jumps_keys_and_views(open_page, main_verdict):
    page = open_page(main_verdict)
    assert page.locator("#marks span").count() == 8
    assert page.locator("#events b").all_inner_texts() == list("12345678")
    page.keyboard.press("n")
    assert page.inner_text("#readout-time") == "08:38:54"
    page.keyboard.press("End")
    assert_read_outs_equal(page, main_verdict.at("end"))
    page.locator("#events button", has_text='from "first"').click()
    assert reading(page, "range-0") == 0
    inertial = page.locator("#scene").screenshot()
    page.keyboard.press("v")
    assert page.input_value("#view") == 'Turning with "first"'
    assert page.locator("#scene").screenshot() != inertial


def test_the_names_of_near_targets_do_not_overprint(open_page):
    targets = {
        name: {"altitude": "geo", "lead": f"{n / 10} deg"} for n, name in enumerate(["one", "two", "three"])
    }
    page = open_page(bp.verify(bp.Mission(start={"altitude": "geo"}, targets=targets).wait(duration="1 h")))
    page.evaluate(
        """() => {
          window.written = [];
          CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
            written.push([x, y - 11, this.measureText(text).width, 14]);
          };
          seek(60);
        }"""
    )
    boxes = [Bbox.from_bounds(*box) for box in page.evaluate("written.slice(-3)")]
    assert len(boxes) == 3
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_on_a_phone_no_column_is_off_the_screen(open_page):
    page = open_page(bp.verify("super-synchronous", finite=True))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator(".budget th", has_text="Δv").is_visible()
    assert page.locator(".firings td").count() > 30
    edges = page.locator("td, th").evaluate_all(
        "cells => cells.map(one => one.getBoundingClientRect().right)"
    )
    assert max(edges) <= 360
    titles = page.locator(".firings td").evaluate_all(
        "cells => cells.map(one => getComputedStyle(one, '::before').content)"
    )
    assert '"Δv (m/s)"' in titles


def test_the_player_hides_the_far_side_and_turns_with_the_slot(open_page):
    mission = bp.Mission(start={"altitude": "500 km", "inclination": "60 deg"})
    page = open_page(bp.verify(mission.relocate(by="9 deg", revolutions=3).dispose()))
    colours_under = """(places) => {
      const { width, height } = scene.backdrop;
      const pixels = new Uint32Array(scene.backdrop.getContext("2d").getImageData(0, 0, width, height).data.buffer);
      return places.map((at) => {
        const [x, y] = scene.project(at).map(Math.round);
        return new Set([-3, -2, -1, 0, 1, 2, 3].map((up) => pixels[(y + up) * width + x])).size;
      });
    }"""
    # A quarter of a turn from the node, the orbit is over the north; and at three quarters, behind.
    north, south = page.evaluate(colours_under, [[0, 6878 / 2, 0], [0, -6878 / 2, 0]])
    assert north > south == 1
    page.keyboard.press("v")
    forward, outward, _ = page.evaluate("scene.place(craft, 0)")
    assert math.degrees(math.atan2(forward, outward)) == pytest.approx(-9, abs=1e-3)


def test_a_failure_is_at_the_top(open_page):
    page = open_page(bp.verify("reversed-phasing"))
    assert page.text_content("#verdict") == "fail"
    assert "16,372 km" in page.inner_text("header")


def test_names_stay_text(open_page):
    name = "</script><!-- <img src=x onerror=console.log(1)> {{data}} &amp; \\1 日本"
    mission = bp.Mission(
        name, start={"altitude": "geo"}, targets={name: {"altitude": "geo", "lead": "1 deg"}}
    )
    page = open_page(bp.verify(mission.rendezvous(name).burn(["0 m/s"] * 3, "VNB", label=name)))
    assert page.inner_text("h1") == page.title() == name
    assert name in page.inner_text("#readouts")
    assert name in page.inner_text(".budget")
    assert page.locator("img").count() == 0


def test_a_page_too_large_gets_fewer_knots(open_page, main_verdict, monkeypatch, tmp_path):
    monkeypatch.setattr("burnproof.report.page.LARGEST_PAGE", 85_000)
    page = open_page(main_verdict)
    assert (tmp_path / "page.html").stat().st_size < 85_000
    scrub(page, 36000)
    assert reading(page, "altitude") == pytest.approx(main_verdict.at("10 h").altitude_km, abs=0.01)
    monkeypatch.setattr("burnproof.report.page.LARGEST_PAGE", 20_000)
    with pytest.raises(bp.InputError, match="too many for a page"):
        main_verdict.save_html(tmp_path / "other.html")


def test_a_life_shows_its_box_years_and_statement(open_page):
    verdict = two_keeps()
    page = open_page(verdict)
    assert page.locator(".box img").evaluate("picture => picture.naturalWidth") > 1000
    assert "The tank holds 1,000.00 kg" in page.inner_text(".findings")
    assert page.locator(".budget > table tbody tr").count() == 6
    assert page.locator(".budget details tbody tr").count() == len(verdict.to_dict()["burns"]) - 2
    assert page.locator("#marks span").count() == 2
    assert page.locator("#thinned").count() == 0
    scrub(page, 16_000_000)
    assert_read_outs_equal(page, verdict.at("16000000 s"))


def test_a_thinned_player_shows_only_states_that_it_has(open_page, monkeypatch):
    monkeypatch.setattr("burnproof.report.page.LARGEST_PAGE", 500_000)
    verdict = two_keeps()
    page = open_page(verdict)
    assert "steps 1, 2" in page.inner_text("#thinned")
    for time in [0, 1_234_567, 70 * 86400 - 1, 9_000_000, 16_000_000, 190 * 86400 + 5000]:
        scrub(page, time)
        now = verdict.at(f"{page.evaluate('now')} s")
        assert abs(now.t_s - time) < 0.6 * 86400
        assert_read_outs_equal(page, now)
        assert reading(page, "longitude") == pytest.approx(now.longitude_deg, abs=6e-5)
        assert reading(page, "latitude") == pytest.approx(now.latitude_deg, abs=6e-5)
    page.keyboard.press("Home")
    for _ in range(5):  # each is less than the gap between two stills
        page.keyboard.press("ArrowRight")
    assert page.inner_text("#readout-time").startswith("1d ")
