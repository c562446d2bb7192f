"""How a figure reaches a notebook or a window. pyplot comes in only if the user has it, or asks to be shown."""

import sys
import threading
import warnings
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import Any, ParamSpec

from matplotlib.backends.registry import BackendFilter, backend_registry
from matplotlib.figure import Figure

from burnproof.report.drawing.rendering import fit_fonts, render

Arguments = ParamSpec("Arguments")


class ShowableFigure(Figure):
    """A Figure that needs no pyplot until it is shown."""

    def show(self, warn: bool = True) -> None:
        """Open a window, and in a script wait until it is closed. In a notebook, draw it in the cell."""
        pyplot = import_module("matplotlib.pyplot")
        if _has_screen(pyplot):
            self.join(pyplot)
            pyplot.show()
        elif warn:
            warnings.warn("there is no display to show this figure on. Use figure.savefig().", stacklevel=2)

    def join(self, pyplot: ModuleType) -> None:
        if not self._is_in(pyplot):
            pyplot.figure(FigureClass=lambda **_: self)

    def _is_in(self, pyplot: ModuleType) -> bool:
        manager = self.canvas.manager
        return bool(manager and pyplot.fignum_exists(manager.num) and pyplot.figure(manager.num) is self)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=100)

    def _repr_mimebundle_(self, **_: Any) -> None:
        # Inline, pyplot shows its open figures as the cell ends, and this one would then appear twice.
        pyplot = sys.modules.get("matplotlib.pyplot")
        if pyplot and self._is_in(pyplot) and pyplot.get_backend().endswith("inline"):
            pyplot.close(self)


def showable(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Decorate a public figure, so that `plt.show()` shows it too where pyplot is in use and has a screen."""

    @wraps(draw)
    def drawn(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Figure:
        figure, pyplot = draw(*arguments, **keywords), sys.modules.get("matplotlib.pyplot")
        if isinstance(figure, ShowableFigure):
            fit_fonts(figure)
            # Only the main thread may make a window.
            if pyplot and threading.current_thread() is threading.main_thread() and _has_screen(pyplot):
                figure.join(pyplot)
        return figure

    return drawn


def _has_screen(pyplot: ModuleType) -> bool:
    files_only = backend_registry.list_builtin(BackendFilter.NON_INTERACTIVE)  # type: ignore[no-untyped-call]
    return pyplot.get_backend().lower() not in files_only
