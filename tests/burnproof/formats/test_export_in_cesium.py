"""CesiumJS, in Chromium, loads each CZML. BURNPROOF_CESIUM names the folder of npm's package `cesium`."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from exported import NAMES, flight_of, flown, in_frame, probes

import burnproof as bp

CESIUM = os.environ.get("BURNPROOF_CESIUM")
pytestmark = pytest.mark.skipif(not CESIUM, reason="BURNPROOF_CESIUM names no CesiumJS")

# Each vehicle's place, in km: at the clock's start, at the given times, and at the clock's stop.
READ = """async ([text, times]) => {
    const { CzmlDataSource, JulianDate, ReferenceFrame } = Cesium;
    const source = await CzmlDataSource.load(JSON.parse(text));
    const { startTime, stopTime } = source.clock;
    const dates = [startTime, ...times.map(t => JulianDate.addSeconds(startTime, t, new JulianDate())), stopTime];
    const place = (entity, date) => {
        const r = entity.isAvailable(date) && entity.position.getValueInReferenceFrame(date, ReferenceFrame.INERTIAL);
        return r ? [r.x / 1000, r.y / 1000, r.z / 1000] : null;
    };
    const all = source.entities.values;
    return JSON.stringify({
        duration: JulianDate.secondsDifference(stopTime, startTime),
        vehicles: all.filter(one => one.path).map(one => dates.map(date => place(one, date))),
        burns: all.filter(one => !one.path).map(one => place(one, one.availability.start)),
    });
}"""


@pytest.fixture(scope="module")
def page():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("BURNPROOF_CHROMIUM") or shutil.which("chromium"),
            args=["--disable-background-networking"],
        )
        page = browser.new_page(offline=True)
        page.add_script_tag(path=Path(CESIUM, "Build/Cesium/Cesium.js"))
        yield page


@pytest.mark.parametrize("name", NAMES)
def test_cesium_has_each_vehicle_from_one_end_of_the_clock_to_the_other(page, tmp_path, name):
    flight = flight_of(name)
    (path,) = bp.export(flown(name), czml=tmp_path / "a.czml")
    times = [*probes(name).tolist(), *(leg.time for leg in flight.legs if leg.time < flight.duration - 1e-6)]
    read = json.loads(page.evaluate(READ, [path.read_text(), times]))
    assert read["duration"] == pytest.approx(flight.duration, abs=1e-6)
    for target, places in zip([None, *flight.target_arcs], read["vehicles"], strict=True):
        assert None not in places
        ours = in_frame("GCRF", name, flight.sample([0.0, *times, flight.duration], target)[:, :3])
        assert np.linalg.norm(places - ours, axis=1).max() < 1e-3
    for burn, place in zip(flight.burns, read["burns"], strict=True):
        assert place == pytest.approx(in_frame("GCRF", name, burn.before.r), abs=1e-6)
