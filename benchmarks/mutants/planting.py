"""A fresh import of the product, with one fault in it. Nothing is written to disk."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from benchmarks.mutants.sites import ROOT, Mutant

# `sim` imports none of these, so it stays loaded, and with it the integrators that heyoka has compiled.
_REIMPORTED = ("analytic", "burnproof", "validation")
_compiled: dict[str, CodeType] = {}


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        if self.path not in _compiled:
            _compiled[self.path] = compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)
        return _compiled[self.path]


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] not in _REIMPORTED:
            return None
        spec = PathFinder.find_spec(name, path or [str(ROOT)])
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec


def compile_product() -> None:
    """Compile the modules that are loaded now, so that the children which import them again need not."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in _REIMPORTED and module.__file__:
            _Loader(name, module.__file__).get_code(name)


def fresh_product(mutant: Mutant | None = None) -> ModuleType:
    """Import burnproof anew, and return it. Call this only in a child process, because it cannot be undone."""
    for name in [name for name in sys.modules if name.partition(".")[0] in _REIMPORTED]:
        del sys.modules[name]
    if mutant:
        path = str(Path(ROOT, mutant.path))
        _compiled[path] = compile(mutant.planted_tree(), path, "exec", dont_inherit=True)
    sys.meta_path.insert(0, _Finder)
    return import_module("burnproof")
