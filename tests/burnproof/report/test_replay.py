from datetime import timedelta

import numpy as np
import pytest
from astropy import units as u
from astropy.time import TimeDelta
from lives import two_keeps
from oracle import kepler, refly
from PIL import Image

import burnproof as bp
from burnproof.api.verify import record_of
from burnproof.report.topics.events import events_of


@pytest.mark.parametrize(
    "moment",
    [
        "10 h",
        600 * u.min,
        TimeDelta(10 * u.h),
        timedelta(hours=10),
        "10:00:00",
        "2026-01-01T10:00:00Z",
        "2026-01-01 11:00+01:00",
    ],
)
def test_a_moment_matches_kepler(main_verdict, moment):
    now, document = main_verdict.at(moment), main_verdict.to_dict()
    r, v = refly(document, 36000)
    first = kepler(*document["targets"]["first"].values(), 36000, 398601.2)[0]
    assert [*now.r_km, *now.v_km_s] == pytest.approx([*r, *v], abs=1e-6)
    assert now.range_km["first"] == pytest.approx(np.linalg.norm(first - r))
    assert (now.dv_spent_km_s, now.semi_major_axis_km) == pytest.approx((2.493501, 24358.145))
    assert (now.utc, now.step) == ("2026-01-01T10:00:00.000Z", 2)


def test_a_leap_second_is_counted():
    verdict = bp.verify(
        bp.Mission(epoch="2016-12-31T23:00:00Z", start={"altitude": "geo"}).wait(duration="2 h")
    )
    assert verdict.at("end").utc == "2017-01-01T00:59:59.000Z"
    assert verdict.at("2017-01-01T00:00:00Z").t_s == 3601


@pytest.mark.parametrize("moment", ["-1 s", "5 d", "2025-12-31T00:00:00Z"])
def test_a_time_outside_the_mission_gives_its_span(cli, moment):
    result = cli("replay", "two-rendezvous", "--at", moment)
    assert (result.status, result.out) == (2, "")
    assert "--at" in result.err
    assert "0 to 385,159.27 s" in result.err


def test_timeline_has_mission_time_and_utc(cli):
    assert "13:54:11  2026-01-01T13:54:10.973Z" in cli("replay", "two-rendezvous").out
    events = cli("replay", "reversed-phasing", "--json").json["events"]
    assert [event["kind"] for event in events].count("burn") == 4


def test_play_passes_every_event(cli):
    result = cli("replay", "reversed-phasing", "--play", "--speed", "1e6")
    assert result.status == 1
    assert result.out.index("departure") < result.out.index("arrival") < result.out.index("Verdict: FAIL")


def test_gif_moves(cli, tmp_path):
    assert cli("replay", "super-synchronous", "--gif", tmp_path / "flight.gif").status == 0
    with Image.open(tmp_path / "flight.gif") as animation:
        assert animation.n_frames > 100


def test_the_mission_file_is_never_the_output(cli, mission_file):
    path = mission_file(bp.load("slot-move").to_toml())
    assert "input file" in cli("replay", path, "--html", path).err
    with pytest.raises(bp.InputError, match="input file"):
        bp.verify(path).save_gif(path)
    assert bp.load(path).name == bp.load("slot-move").name


def test_the_timeline_sums_station_keeping_by_year():
    record = record_of(two_keeps())
    events = events_of(record, summed=True)
    assert [event.kind for event in events] == ["start", *["station-keeping", "end"] * 2, "burn", "burn"]
    assert sum(event.magnitude_km_s or 0 for event in events) == pytest.approx(two_keeps().total_dv_km_s)
    assert sum(event.kind == "burn" for event in events_of(record)) == len(record.flight.burns)
