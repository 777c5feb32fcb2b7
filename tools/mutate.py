"""Makes small faults in rules/ and working/, one at a time, and counts how many the tests notice.

python tools/mutate.py [--count 400] [--seed 1]

Each mutant is tried on a copy of the project. It is killed if the tests of the core fail, or run for five times as long
as they should. mypy is not asked. Survivors are listed, and the exit status is 1 if they are more than one in twenty.
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Queue
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MUTATED = ("station_tui/rules", "station_tui/working")
# The quick ones first. Those that take a rule out say nothing of a mutant.
STAGES = (
    ("tests/test_scenarios.py", "-k", "transcript"),
    ("tests/test_core.py", "tests/test_project.py", "-k", "core or generated or article"),
    ("tests/test_scenarios.py", "-k", "not transcript and not scenario_fails and not scenario_holds"),
    tuple(
        f"tests/test_{name}.py" for name in ("catalogue", "rulebooks", "settings", "plan", "journal", "books", "judge")
    ),
    tuple(f"tests/test_{name}.py" for name in ("clock", "layout", "corrections", "witnesses")),
)
FOR_MYPY = ("__all__", "assert_never(", "Literal[", "TypeVar(")
SWAPS: dict[type[ast.AST], type[ast.AST]] = {
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt,
    ast.In: ast.NotIn, ast.NotIn: ast.In, ast.Is: ast.IsNot, ast.IsNot: ast.Is, ast.And: ast.Or, ast.Or: ast.And,
    ast.Add: ast.Sub, ast.Sub: ast.Add,
}  # fmt: skip


class Mutant(NamedTuple):
    file: Path
    node: ast.stmt | ast.expr
    text: str

    def source(self) -> bytes:
        lines, node = (ROOT / self.file).read_bytes().splitlines(keepends=True), self.node
        first, last = node.lineno - 1, (node.end_lineno or 0) - 1
        text = self.text if isinstance(node, ast.stmt) else f"({self.text})"
        changed = lines[first][: node.col_offset] + text.encode() + lines[last][node.end_col_offset :]
        return b"".join([*lines[:first], changed, *lines[last + 1 :]])

    def __str__(self) -> str:
        return f"{self.file}:{self.node.lineno}: {ast.unparse(self.node)[:110]}  ->  {self.text[:110]}"


def changes(node: ast.AST) -> Iterator[ast.AST]:
    """What may stand in the node's place."""
    match node:
        case ast.Compare(left, [test], others) if type(test) in SWAPS:
            yield ast.Compare(left, [SWAPS[type(test)]()], others)  # type: ignore[list-item]
        case ast.BoolOp(test, values):
            yield ast.BoolOp(SWAPS[type(test)](), values)  # type: ignore[arg-type]
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            yield ast.BinOp(left, SWAPS[type(sign)](), right)  # type: ignore[arg-type]
        case ast.UnaryOp(ast.Not(), operand):
            yield operand
        case ast.IfExp(test, body, orelse):
            yield ast.IfExp(test, orelse, body)
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(str(value)) if value:
            yield ast.Constant(value + "x")
        case ast.Call(ast.Name("any" | "all" | "min" | "max" as name), arguments, keywords):
            other = {"any": "all", "all": "any", "min": "max", "max": "min"}[name]
            yield ast.Call(ast.Name(other), arguments, keywords)
        case ast.Expr(ast.Yield() | ast.YieldFrom()):
            yield ast.parse("yield from ()").body[0]
        case ast.Raise() | ast.Delete() | ast.Expr(ast.Call()) | ast.AugAssign() | ast.Assign([ast.Attribute()]):
            yield ast.Pass()


def behaviour(node: ast.AST) -> Iterator[ast.AST]:
    """Without what only describes: docstrings, annotations, assertions, class options and what is there for mypy."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.Assert | ast.pattern) or ast.unparse(node).startswith(FOR_MYPY):
        return
    yield node
    for name, value in ast.iter_fields(node) if not isinstance(node, ast.JoinedStr) else ():
        if name not in ("annotation", "returns") and not (isinstance(node, ast.ClassDef) and name == "keywords"):
            for child in value if isinstance(value, list) else [value]:
                yield from behaviour(child) if isinstance(child, ast.AST) else ()


def mutants() -> list[Mutant]:
    return [
        Mutant(file.relative_to(ROOT), node, ast.unparse(change))
        for folder in MUTATED
        for file in sorted((ROOT / folder).rglob("*.py"))
        for node in behaviour(ast.parse(file.read_bytes()))
        if isinstance(node, ast.stmt | ast.expr)
        for change in changes(node)
    ]


def passes(copy: Path, seconds: float | None = None) -> bool:
    # Only the first, untimed run keeps its bytecode, so that no mutant can outlive its turn.
    settings = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1" if seconds else ""}
    for stage in STAGES:
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "--tb=no",
            "-p",
            "no:cacheprovider",
            f"--basetemp={copy}/tmp",
            *stage,
        ]
        try:
            if subprocess.run(command, cwd=copy, env=settings, capture_output=True, timeout=seconds).returncode:
                return False
        except subprocess.TimeoutExpired:
            print(f"(a mutant ran out of time in {stage[0]})", file=sys.stderr)
            return False
    return True


def survivors(sample: list[Mutant], scratch: Path) -> Iterator[Mutant]:
    copies: Queue[Path] = Queue()
    for index in range(os.cpu_count() or 1):
        copies.put(copy := shutil.copytree(ROOT, scratch / str(index), ignore=shutil.ignore_patterns(".*")))
        began = time.monotonic()
        if not passes(copy):
            sys.exit("The tests fail without any mutant.")
    patience = 5 * (time.monotonic() - began)

    def survives(mutant: Mutant) -> bool:
        copy = copies.get()
        sound = (copy / mutant.file).read_bytes()
        try:
            (copy / mutant.file).write_bytes(mutant.source())
            return passes(copy, patience)
        finally:
            (copy / mutant.file).write_bytes(sound)
            copies.put(copy)

    with ThreadPoolExecutor(copies.qsize()) as pool:
        yield from (mutant for mutant, lives in zip(sample, pool.map(survives, sample), strict=True) if lives)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    options, possible, alive = parser.parse_args(), mutants(), 0
    sample = random.Random(options.seed).sample(possible, options.count)
    with tempfile.TemporaryDirectory() as scratch:
        for mutant in survivors(sample, Path(scratch)):
            print(mutant, flush=True)
            alive += 1
    print(f"{len(sample) - alive} of {len(sample)} killed, from {len(possible)} possible mutants")
    sys.exit(alive * 20 > len(sample))


if __name__ == "__main__":
    main()
