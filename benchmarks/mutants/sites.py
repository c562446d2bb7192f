"""Where faults can be planted: on the lines that missions run, and in the constants that those lines use."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten

from benchmarks.mutants.operators import OPERATORS, RETURN_EARLY

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("analytic/", "burnproof/targeting/")

Line = tuple[str, int]  # a path from the root, and a line number
_NEVER_CHANGED = (ast.JoinedStr, ast.Raise, ast.Assert, ast.pattern)  # wording, and what needs special syntax
_NEVER_RUN = ("annotation", "returns", "decorator_list")


@dataclass(frozen=True)
class Mutant:
    """One fault, and the missions that reach it.

    It is the `variant`-th that its operator makes of the `node`-th node of `ast.walk`, and the `rank`-th on its line.
    """

    path: str
    line: int
    rank: int
    operator: str
    node: int
    variant: int
    change: str
    missions: frozenset[str]

    @property
    def name(self) -> str:
        return f"{self.path}:{self.line}:{self.rank}"

    def planted_tree(self) -> ast.Module:
        """Parse the file, and return its tree with the fault in it."""
        tree = _parse(self.path)
        old = list(ast.walk(tree))[self.node]
        new = ast.copy_location(list(OPERATORS[self.operator](old))[self.variant], old)

        class Planter(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> ast.AST:
                return new if node is old else self.generic_visit(node)

        Planter().visit(tree)
        for node in ast.walk(new):
            ast.copy_location(node, old)
        return tree


def mutants(reached: Mapping[Line, set[str]]) -> list[Mutant]:
    """List every fault that some mission reaches, given the missions that run each line."""
    paths = sorted(
        path.relative_to(ROOT).as_posix() for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")
    )
    trees = {path: _parse(path) for path in paths}
    users = defaultdict[tuple[str, str], set[str]](set)
    for path, tree in trees.items():
        for node, owner in _owned_nodes(tree):
            if isinstance(owner, ast.FunctionDef) and isinstance(node, ast.Name | ast.Attribute):
                name = node.id if isinstance(node, ast.Name) else node.attr
                users[_scope(path, name)] |= reached.get((path, node.lineno), set())
    return [mutant for path, tree in trees.items() for mutant in _in_file(path, tree, reached, users)]


def _parse(path: str) -> ast.Module:
    return ast.parse((ROOT / path).read_text("utf-8"))


def _scope(path: str, name: str) -> tuple[str, str]:
    """A private name is used in its own file alone. A public one is matched by its spelling in any file."""
    return path if name.startswith("_") else "", name


def _owned_nodes(node: ast.AST, owner: ast.stmt | None = None) -> Iterator[tuple[ast.AST, ast.stmt]]:
    """Yield each node that may be changed, with the function or the constant's assignment that it is in."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, _NEVER_CHANGED):
        return
    if owner and isinstance(node, ast.expr | ast.stmt):
        yield node, owner
    if isinstance(node, ast.FunctionDef) or (not owner and isinstance(node, ast.Assign | ast.AnnAssign)):
        owner = node
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in _NEVER_RUN:
                yield from _owned_nodes(child, owner)


def _in_file(
    path: str, tree: ast.Module, reached: Mapping[Line, set[str]], users: Mapping[tuple[str, str], set[str]]
) -> Iterator[Mutant]:
    """A rank counts every fault on its line, reached or not, so that a name does not depend on the missions."""
    numbers, ranks = {node: number for number, node in enumerate(ast.walk(tree))}, Counter[int]()
    for node, owner in _owned_nodes(tree):
        line, missions = getattr(node, "lineno", 0), set[str]()
        if isinstance(owner, ast.FunctionDef):  # a default argument is reached with the function's body
            lines = [line] if line >= owner.body[0].lineno else [statement.lineno for statement in owner.body]
            missions.update(*(reached.get((path, one), ()) for one in lines))
        else:
            stored = (
                one for one in ast.walk(owner) if isinstance(one, ast.Name) and isinstance(one.ctx, ast.Store)
            )
            missions.update(*(users.get(_scope(path, one.id), ()) for one in stored))
        for name, operator in OPERATORS.items():
            for variant, new in enumerate(operator(node)):
                if name == RETURN_EARLY and not _returns_nothing(owner):
                    continue
                ranks[line] += 1
                if missions:
                    change = _in_words(name, node, new)
                    yield Mutant(
                        path, line, ranks[line], name, numbers[node], variant, change, frozenset(missions)
                    )


def _returns_nothing(owner: ast.stmt) -> bool:
    returns = (node for node in ast.walk(owner) if isinstance(node, ast.Return))
    return isinstance(owner, ast.FunctionDef) and not any(node.value for node in returns)


def _in_words(operator: str, old: ast.AST, new: ast.AST) -> str:
    before, after = (shorten(ast.unparse(node).splitlines()[0], 120, placeholder=" …") for node in (old, new))
    if isinstance(new, ast.Call) and isinstance(new.func, ast.Lambda):
        after = f"{before} * 1.001"
    return f"{operator}: `{before}` becomes `{after}`"
