import io
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from budget_inputs import CASES
from matplotlib.figure import Figure
from PIL import Image

import burnproof as bp
from burnproof.report.drawing.labels import Labels
from burnproof.report.drawing.rendering import render


def curves(ax, label):
    return [line.get_xydata() for line in ax.lines if line.get_label() == label]


def test_every_figure_is_written(cli, tmp_path):
    result = cli("plot", "two-rendezvous", "-o", tmp_path / "new" / "folder", "--json")
    assert result.status == 0
    assert len(result.json["files"]) == 9
    assert all(Image.open(path).width > 900 for path in result.json["files"])


def test_trajectory_is_the_flown_one_and_smooth_through_perigee(main_verdict):
    ax = Figure().subplots()
    assert bp.plot.trajectory(main_verdict, ax) is ax.figure
    (transfer,) = curves(ax, "step 2: transfer")
    burns = main_verdict.to_dict()["burns"]
    assert [*transfer[0], *transfer[-1]] == [*burns[0]["r_km"][:2], *burns[1]["r_km"][:2]]
    assert np.abs(np.diff(np.unwrap(np.arctan2(*transfer.T[::-1])))).max() < np.radians(2)
    assert ax.patches[0].radius == 6378.145


def test_the_phasing_loop_runs_from_the_gap_to_the_target(main_verdict):
    (loop,) = curves(bp.plot.relative(main_verdict, target="first").axes[1], "step 3: rendezvous")
    assert [*loop[0], *loop[-1]] == pytest.approx([11.4322, 0, 0, 0], abs=1e-4)
    # The loop's period is 89,134.3 s against 86,390.9 s.
    assert loop[:, 1].max() == pytest.approx(2 * 42238.145 * ((89134.3 / 86390.9) ** (2 / 3) - 1), abs=1)


def test_histories_show_the_published_split(main_verdict):
    (inclination,) = curves(bp.plot.elements(main_verdict).axes[1], "step 2: transfer")
    assert sorted(set(inclination[:, 1].round(4))) == [0, 13.7111, 15]


@pytest.mark.parametrize("draw", ["trajectory", "trajectory_3d", "approach"])
def test_labels_are_all_placed_and_none_overlap(main_verdict, draw):
    figure = getattr(bp.plot, draw)(main_verdict)
    figure.savefig(io.BytesIO())
    for labels in figure.findobj(Labels):
        assert len(labels.boxes) == len(labels._groups(figure.dpi / 72)) >= 2
        assert not any(first.overlaps(second) for first, second in combinations(labels.boxes, 2))


@pytest.mark.parametrize("draw", ["trajectory", "approach", "errors"])
def test_a_failure_is_pointed_out(draw):
    assert "16,372 km" in render(getattr(bp.plot, draw)("reversed-phasing"), "svg").decode()


def test_names_stay_text():
    name = r"_$\frac{$ <b>&"
    mission = bp.Mission(
        name + "\x00", start={"altitude": "geo"}, targets={name: {"altitude": "geo", "lead": "1 deg"}}
    )
    texts = list(ElementTree.fromstring(render(bp.plot.approach(mission.rendezvous(name)), "svg")).itertext())
    assert f'"{name}"' in texts
    assert any(text.startswith(name + r"\x00") for text in texts)


@pytest.mark.parametrize(
    "steps",
    [
        [{"do": "wait", "duration": "0 s"}],
        [
            {"do": "burn", "frame": "VNB", "dv": ["5 km/s", "0 m/s", "0 m/s"]},
            {"do": "wait", "duration": "2 d"},
        ],
        [
            {"do": "burn", "frame": "VNB", "dv": ["-1 km/s", "0 m/s", "0 m/s"]},
            {"do": "wait", "duration": "2 h"},
        ],
    ],
    ids=["no time", "escape", "crash"],
)
def test_odd_flights_are_drawn(tmp_path, steps):
    verdict = bp.verify(
        bp.Mission(start={"altitude": "300 km"}, targets={"t": {"altitude": "900 km"}}, steps=steps)
    )
    assert all(path.read_bytes().startswith(b"%PDF") for path in bp.plot.save_all(verdict, tmp_path, "pdf"))


@pytest.mark.parametrize("kind", CASES)
def test_each_trade_marks_the_budgets_own_answer(kind):
    budget = getattr(bp.budget, kind)(**CASES[kind])
    figure = bp.plot.trade(budget)
    shown, dv = render(figure, "svg").decode(), budget.total_dv_km_s * 1000
    plotted = [height for line in figure.axes[0].lines for height in line.get_ydata()]
    assert f"{dv:,.1f} m/s" in shown or f">{dv:,.0f}<" in shown or dv in plotted


def test_a_bad_path_is_an_error_and_leaves_nothing(cli, tmp_path):
    (tmp_path / "file").write_text("mine")
    for arguments in [
        ["plot", "slot-move", "-o", tmp_path / "file"],
        ["plot", "slot-move", "-o", tmp_path / "new", "--format", "bmp"],
        ["replay", "slot-move", "--html", tmp_path / "absent" / "page.html"],
        ["replay", "slot-move", "--html", tmp_path / "page.html", "--at", "99 d"],
        ["budget", "geo", "--latitude", "5", "--plot", tmp_path / "trade.doc"],
    ]:
        assert cli(*arguments).status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_an_approach_without_phasing_shows_the_climb():
    (climb,) = curves(bp.plot.relative("catalogued-target").axes[1], "step 1: rendezvous")
    assert climb[0, 1] < -5000
    assert climb[-1] == pytest.approx([0, 0], abs=1e-5)
