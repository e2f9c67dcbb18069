#!/usr/bin/env python3
"""Print a Python function as a tree for python-live-variables.spare.

Usage: python_tree.py FILE.py FUNCTION > tree.json
"""

import ast
import json
import sys
from collections.abc import Iterable, Sequence
from functools import reduce

Tree = list[object]


def names(ids: Iterable[str]) -> Tree:
    """A list of variables."""
    end: Tree = ["none"]
    return reduce(lambda rest, name: ["name", name, rest], sorted(set(ids), reverse=True), end)


def reads(*nodes: ast.AST | None) -> Tree:
    """The variables that the nodes may read. `x += 1` and `del x` need `x` too."""
    inside = [part for node in nodes if node for part in ast.walk(node)]
    updated = [part.target for part in inside if isinstance(part, ast.AugAssign)]
    found = [part for part in inside if isinstance(part, ast.Name)]
    return names(n.id for n in found if not isinstance(n.ctx, ast.Store) or n in updated)


def writes(target: ast.AST | None) -> list[str]:
    """The variables that a statement or a target is sure to write."""
    match target:
        case ast.Name(id=name) | ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return [name]
        case ast.Assign(targets=parts) | ast.Tuple(elts=parts) | ast.List(elts=parts):
            return [name for part in parts for name in writes(part)]
        case ast.AnnAssign(target=part, value=ast.expr()) | ast.Starred(value=part):
            return writes(part)
    return []


def sequence(parts: Sequence[Tree]) -> Tree:
    """Statements, one after another."""
    return reduce(lambda rest, part: ["seq", part, rest], reversed(parts)) if parts else ["pass"]


def block(body: Sequence[ast.stmt]) -> Tree:
    """A block. Each statement is named by its line and column."""
    trees = [(node, statement(node)) for node in body]
    return sequence([[f"{n.lineno}.{n.col_offset}:{tree[0]}", *tree[1:]] for n, tree in trees])


def any_of(branches: Sequence[tuple[ast.AST | None, Sequence[ast.stmt]]], last: Tree) -> Tree:
    """Handlers or cases: each has a test, and any of them may be taken."""
    return reduce(lambda rest, b: ["if", reads(b[0]), block(b[1]), rest], reversed(branches), last)


def statement(node: ast.stmt) -> Tree:
    """One statement, reduced to what it reads and writes and where control goes."""
    match node:
        case ast.Return() | ast.Raise():
            return ["return", reads(node)]
        case ast.Break() | ast.Continue():
            return [type(node).__name__.lower()]
        case ast.If():
            return ["if", reads(node.test), block(node.body), block(node.orelse)]
        case ast.While():
            return ["loop", reads(node.test), block(node.body), block(node.orelse)]
        case ast.For() | ast.AsyncFor():
            body = ["seq", ["do", names(writes(node.target)), reads(node.target)], block(node.body)]
            loop = ["loop", names([]), body, block(node.orelse)]
            return ["seq", ["do", names([]), reads(node.iter)], loop]
        case ast.With() | ast.AsyncWith():
            opened: list[Tree] = [
                ["do", names(writes(item.optional_vars)), reads(item)] for item in node.items
            ]
            return sequence([*opened, block(node.body)])
        case ast.Try() | ast.TryStar():
            handlers = any_of([(h.type, h.body) for h in node.handlers], ["return", names([])])
            tried: Tree = ["try", block(node.body), handlers, block(node.orelse)]
            return ["finally", tried, block(node.finalbody)] if node.finalbody else tried
        case ast.Match():
            cases = any_of([(case.guard, case.body) for case in node.cases], ["pass"])
            matched = reads(node.subject, *(case.pattern for case in node.cases))
            return ["seq", ["do", names([]), matched], cases]
    return ["do", names(writes(node)), reads(node)]


def main() -> None:
    """Print the tree of the first function of that name."""
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    path, wanted = sys.argv[1:]
    try:
        with open(path, "rb") as file:
            module = ast.parse(file.read(), path)
    except (OSError, SyntaxError, ValueError) as error:
        sys.exit(f"{path}: {error}")
    # A long block nests as deeply as it is long.
    sys.setrecursionlimit(20_000)
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.name == wanted:
            print(json.dumps(["def", block(node.body)]))
            return
    sys.exit(f"{path} has no function named {wanted}")


if __name__ == "__main__":
    main()
