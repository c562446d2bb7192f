"""Figures in a notebook and from a script, each in a process of its own, as pyplot's state is global."""

import os
import subprocess
import sys

import nbformat
from nbclient import NotebookClient

FLY = "import sys, burnproof as bp\nverdict = bp.verify('chase')\n"
WINDOWS = """
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg

class Manager(FigureManagerBase):
    def show(self):
        print("window:", self.canvas.figure.get_suptitle().split(": ")[1][:3])

class FigureCanvas(FigureCanvasAgg):
    manager_class = Manager
"""
SCRIPT = """
import warnings
figure = bp.plot.burns(verdict)
figure.savefig("burns.png")
print("pyplot:", "matplotlib.pyplot" in sys.modules)
figure.show()

import matplotlib.pyplot as plt
plt.close("all")
bp.plot.longitude(verdict)
plt.show()
plt.close("all")
bp.plot.save_all(bp.Mission(start={"altitude": "geo"}).wait(duration="1 s"), "figures", "svg")
print("left open:", plt.get_fignums())

plt.switch_backend("agg")
with warnings.catch_warnings(record=True) as caught:
    bp.plot.burns(verdict).show()
print("left open:", plt.get_fignums(), caught[0].message)
"""


def test_a_script_shows_a_figure_either_way_and_saving_leaves_none_open(tmp_path):
    (tmp_path / "windows.py").write_text(WINDOWS)
    environment = os.environ | {"MPLBACKEND": "module://windows", "PYTHONUTF8": "1"}
    shown = subprocess.check_output(
        [sys.executable, "-c", FLY + SCRIPT], cwd=tmp_path, env=environment, encoding="utf-8"
    )
    assert shown.splitlines() == [
        "pyplot: False",
        "window: Δv ",
        "window: lon",
        "left open: []",
        "left open: [] there is no display to show this figure on. Use figure.savefig().",
    ]


def test_a_notebook_shows_each_figure_once(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    cells = [
        FLY + "bp.plot.burns(verdict)",
        "bp.plot.burns(verdict).show()",
        "import matplotlib.pyplot as plt\nbp.plot.burns(verdict)",
        "bp.plot.burns(verdict)\nplt.show()",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook).execute()
    pictures = [sum("image/png" in one.get("data", {}) for one in cell.outputs) for cell in notebook.cells]
    assert pictures == [1, 1, 1, 1]
