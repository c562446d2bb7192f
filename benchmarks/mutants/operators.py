"""The kinds of fault. Each operator takes a node of a syntax tree, and yields the nodes that could replace it."""

import ast
from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

Operator = Callable[[ast.AST], Iterator[ast.AST]]


def _both_ways(*pairs: tuple[Any, Any]) -> dict[Any, Any]:
    return {one: other for pair in pairs for one, other in (pair, pair[::-1])}


_ARITHMETIC = _both_ways((ast.Add, ast.Sub), (ast.Mult, ast.Div))
_ARITHMETIC |= {ast.Pow: ast.Mult, ast.Mod: ast.Add, ast.FloorDiv: ast.Mult}
_COMPARISONS = _both_ways(
    (ast.Lt, ast.Gt), (ast.LtE, ast.GtE), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot), (ast.In, ast.NotIn)
)
_NAMES = _both_ways(
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("sin", "cos"),
    ("asin", "acos"),
    ("arcsin", "arccos"),
    ("floor", "ceil"),
    ("any", "all"),
    ("radians", "degrees"),
    ("pi", "tau"),
)
_NUDGE = ast.parse("lambda value: value * 1.001 if isinstance(value, float) else value", mode="eval").body


def _changed(node: ast.AST, **fields: Any) -> ast.AST:
    other = copy(node)
    vars(other).update(fields)
    return other


def _without_each(items: list[Any]) -> Iterator[list[Any]]:
    for index in range(len(items)):
        yield items[:index] + items[index + 1 :]


def _swap_arithmetic(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in _ARITHMETIC:
        yield _changed(node, op=_ARITHMETIC[type(node.op)]())


def _swap_comparison(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.Compare):
        for index, sign in enumerate(node.ops):
            yield _changed(node, ops=[*node.ops[:index], _COMPARISONS[type(sign)](), *node.ops[index + 1 :]])


def _swap_and_or(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.BoolOp):
        yield _changed(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And())


def _negate_condition(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.If | ast.IfExp | ast.While):
        yield _changed(node, test=ast.UnaryOp(ast.Not(), node.test))


def _drop_sign(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "abs":
        yield node.args[0]


def _change_constant(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(value=float(value)):  # a small one is a tolerance, and only a large change tells
            yield ast.Constant(0.01 if value == 0 else value * (1000 if value <= 1e-3 else 1.5))


def _drop_statement(node: ast.AST) -> Iterator[ast.AST]:
    """A plain name's assignment is dropped only if it updates the name, or else the mutant would merely crash."""
    match node:
        case ast.Expr() | ast.AugAssign() | ast.For() | ast.If(orelse=[]) | ast.Break() | ast.Continue():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield ast.Pass()
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            if any(isinstance(used, ast.Name) and used.id == name for used in ast.walk(value)):
                yield ast.Pass()


def _drop_argument(node: ast.AST) -> Iterator[ast.AST]:
    """Drop any keyword argument, or the last of three or more positional ones, which often has a default."""
    if isinstance(node, ast.Call):
        yield from (_changed(node, keywords=rest) for rest in _without_each(node.keywords))
        if len(node.args) > 2:
            yield _changed(node, args=node.args[:-1])


def _drop_item(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.List) and isinstance(node.ctx, ast.Load):
        yield from (_changed(node, elts=rest) for rest in _without_each(node.elts))
    elif isinstance(node, ast.BoolOp):
        for rest in _without_each(node.values):
            yield _changed(node, values=rest) if len(rest) > 1 else rest[0]


def _swap_arguments(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.Call) and len(node.args) == 2 and ast.unparse(node.func) != "isinstance":
        yield _changed(node, args=node.args[::-1])


def _swap_name(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Name(id=name, ctx=ast.Load()) if name in _NAMES:
            yield _changed(node, id=_NAMES[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _NAMES:
            yield _changed(node, attr=_NAMES[name])


def _nudge_value(node: ast.AST) -> Iterator[ast.AST]:
    """Read a field of `self` a thousandth too large, if it is a float, as a slip in a unit or a copy would."""
    match node:
        case ast.Attribute(value=ast.Name(id="self"), ctx=ast.Load(), attr=name) if not name.startswith("_"):
            yield ast.Call(_NUDGE, [node], [])


def _return_early(node: ast.AST) -> Iterator[ast.AST]:
    """Return just before a statement. `sites` allows it only in a function that returns no value."""
    if isinstance(node, ast.Expr | ast.Assign | ast.AugAssign | ast.If | ast.For | ast.While):
        yield ast.Return(None)


RETURN_EARLY = "return early"
OPERATORS: dict[str, Operator] = {
    "swap arithmetic": _swap_arithmetic,
    "swap a comparison": _swap_comparison,
    "swap and/or": _swap_and_or,
    "negate a condition": _negate_condition,
    "drop a sign": _drop_sign,
    "change a constant": _change_constant,
    "drop a statement": _drop_statement,
    "drop an argument": _drop_argument,
    "drop an item": _drop_item,
    "swap arguments": _swap_arguments,
    "swap a name": _swap_name,
    "nudge a value": _nudge_value,
    RETURN_EARLY: _return_early,
}
