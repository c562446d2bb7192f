"""A script's text as statements, each with its line. gmat-script does the parsing."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import gmat_script

from sim.errors import InputError

_DEEPEST = 60
_LONGEST = 20_000  # characters in one expression
_BLOCKS = {
    "if_statement": ("If", "condition"),
    "for_statement": ("For", "variable", "range"),
    "while_statement": ("While", "condition"),
    "target_statement": ("Target", "solver", "options"),
    "optimize_statement": ("Optimize", "solver", "options"),
}
_KEYWORDS = {
    "include": "#Include",
    "create_command": "Create",
    "assignment_command": "=",
    "begin_mission_sequence": "BeginMissionSequence",
}
# The parser would take this line's semicolon for the first of the block.
_SCRIPT_HEAD = re.compile(r"^([ \t]*BeginScript)(?:[ \t]+'[^'\n]*')?[ \t]*;", re.MULTILINE)
CALL = "a call of a function"


def refusal(line: int, problem: str) -> InputError:
    return InputError(problem, (f"line {line}",))


@dataclass(frozen=True)
class ScriptExpression:
    """`kind` is the grammar's name for it. `text` is what was written or, for a sum or the like, the operator."""

    kind: str
    text: str
    parts: tuple["ScriptExpression", ...] = ()

    @property
    def path(self) -> list[str]:
        """The words of a name such as Sat.Earth.RMAG."""
        if self.kind == "member_expression":
            return [word for part in self.parts for word in part.path]
        return [self.text]

    @property
    def name(self) -> str:
        return ".".join(self.path)[:80]

    @property
    def call(self) -> "tuple[str, tuple[ScriptExpression, ...]] | None":
        return (self.parts[0].name, self.parts[1].parts) if self.kind == "call_expression" else None


@dataclass(frozen=True)
class ScriptStatement:
    """`size` is the work of reading it once. `otherwise` is the body of an Else."""

    keyword: str
    line: int
    parts: tuple[ScriptExpression, ...] = ()
    label: str = ""
    size: int = 1
    body: tuple["ScriptStatement", ...] = ()
    otherwise: tuple["ScriptStatement", ...] = ()

    def refusal(self, problem: str) -> InputError:
        return refusal(self.line, problem)


def every(statements: Iterable[ScriptStatement]) -> Iterator[ScriptStatement]:
    """Give the statements, and those inside them."""
    for statement in statements:
        yield statement
        yield from every((*statement.body, *statement.otherwise))


def parse_script(text: str, first_line: int = 1, depth: int = 0) -> tuple[ScriptStatement, ...]:
    tree = gmat_script.parse(_SCRIPT_HEAD.sub(r"\1", text) + "\n")
    if tree.has_errors:
        lines = text.split("\n")
        row = min(tree.errors[0].start.line, len(lines))
        raise refusal(
            first_line + row - 1,
            f"this is not valid in a GMAT script: `{lines[row - 1].strip()[:80]}`. Check its brackets and quotes, "
            "and that each block has its End.",
        )
    return tuple(_statements(tree.root_node.named_children, first_line, depth))


def _statements(nodes: Iterable[Any], first_line: int, depth: int) -> Iterator[ScriptStatement]:
    for node in nodes:
        line = first_line + node.start_point[0]
        if depth > _DEEPEST:
            raise refusal(line, f"blocks are nested over {_DEEPEST} deep. Simplify the script.")
        if node.type == "script_block":  # it only groups its lines
            for body in (child for child in node.named_children if child.type == "script_body"):
                yield from parse_script(_text(body), first_line + body.start_point[0], depth + 1)
        elif node.type in _BLOCKS:
            yield _block(node, line, first_line, depth + 1)
        elif node.type not in ("comment", "command_label"):
            yield _command(node, line)


def _block(node: Any, line: int, first_line: int, depth: int) -> ScriptStatement:
    keyword, *fields = _BLOCKS[node.type]
    head = [child for field in fields if (child := node.child_by_field_name(field))]
    inside = [child for child in node.named_children if child not in head and child.type != "else_clause"]
    others = [
        one for child in node.named_children if child.type == "else_clause" for one in child.named_children
    ]
    body, otherwise = (tuple(_statements(nodes, first_line, depth)) for nodes in (inside, others))
    parts = tuple(_expression(child, line) for child in head)
    return ScriptStatement(keyword, line, parts, "", _size(parts), body, otherwise)


def _command(node: Any, line: int) -> ScriptStatement:
    parts, label = _parts(node, line, 0), node.child_by_field_name("label")
    keyword = _KEYWORDS.get(node.type, CALL)
    if node.type == "command" and parts[0].kind == "identifier":
        keyword, parts = parts[0].name, parts[1:]
    return ScriptStatement(keyword, line, parts, _text(label)[1:-1] if label else "", _size(parts))


def _parts(node: Any, line: int, depth: int) -> tuple[ScriptExpression, ...]:
    children = (child for child in node.named_children if child.type not in ("comment", "command_label"))
    return tuple(_expression(child, line, depth + 1) for child in children)


def _expression(node: Any, line: int, depth: int = 0) -> ScriptExpression:
    if depth > _DEEPEST or node.end_byte - node.start_byte > _LONGEST:
        raise refusal(line, "this expression is too long or nested too deeply. Split it over several lines.")
    if node.type == "unquoted_value":  # The parser takes a/b for a path, but it may be arithmetic.
        tree = gmat_script.parse(f"x = ({_text(node)})\n")
        right = None if tree.has_errors else tree.root_node.named_children[0].child_by_field_name("right")
        is_sum = right is not None and right.type == "parenthesized_expression"
        return ScriptExpression(node.type, _text(node), _parts(right, line, depth) if is_sum else ())
    operator = node.child_by_field_name("operator")
    return ScriptExpression(node.type, _text(operator or node), _parts(node, line, depth))


def _size(parts: Iterable[ScriptExpression]) -> int:
    return 1 + sum(_size(part.parts) for part in parts)


def _text(node: Any) -> str:
    return str(node.text.decode(errors="replace")).strip()
