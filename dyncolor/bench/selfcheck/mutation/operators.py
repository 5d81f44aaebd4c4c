"""Every small edit of the references' source that a fixed set of operators gives.

mutmut and cosmic-ray rewrite files and run a test command for each mutant. Here a mutant has to be
a class, which runs beside its original and then goes to the harness as anybody's would.
"""

import ast
import builtins
import copy
import hashlib
import pickle
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from dyncolor import algorithms
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.model.target import Target

FOLDER = Path(algorithms.__file__).parent

_OTHERS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Add,),
    ast.FloorDiv: (ast.Mult,),
    ast.Div: (ast.Mult,),
    ast.Pow: (ast.Mult,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
_TWINS = (("min", "max"), ("floor", "ceil"), ("u", "v"), ("low", "high"), ("ours", "theirs"))
_TWIN = {a: b for pair in _TWINS for a, b in (pair, pair[::-1])}
_INSTRUMENTS = {"_work", "_events"}
_PREFIX = f"{algorithms.__name__}."


@dataclass(frozen=True)
class Mutation:
    module: str
    line: int
    name: str
    """The function, and the line with its edit marked. Edits elsewhere leave the name as it is."""
    number: int
    """Its place among the module's edits."""

    def tree(self) -> ast.Module:
        """The module with this edit."""
        tree = ast.parse(source(self.module))
        _, old, new = list(_edits(tree, ""))[self.number]

        class Swap(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> Any:
                return ast.copy_location(new, old) if node is old else self.generic_visit(node)

        return ast.fix_missing_locations(Swap().visit(tree))  # type: ignore[no-any-return]


@cache
def source(module: str) -> str:
    return (FOLDER / f"{module}.py").read_text(encoding="utf-8")


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def _replacements(node: ast.AST, parent: ast.AST, names: set[str]) -> Iterator[ast.AST]:
    """The operators. `names` are those that the function uses."""
    if isinstance(parent, ast.If | ast.IfExp) and node is parent.test:
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                for other in _OTHERS[type(op)]:
                    yield _with(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            yield from (_with(node, op=other()) for other in _OTHERS.get(type(op), ()))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(id=name, ctx=ast.Load()) if _TWIN.get(name) in {*names, "min", "max"}:
            yield _with(node, id=_TWIN[name])
        case ast.For(body=body) | ast.While(body=body):
            yield _with(node, body=[*body, ast.Break()])
    match node:
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.Expr(value=ast.Call() | ast.YieldFrom()) | ast.AugAssign() | ast.Delete():
            yield ast.Pass()
        case ast.Break() | ast.Assign(targets=[ast.Attribute() | ast.Subscript(), *_]):
            yield ast.Pass()


def _spared(node: ast.AST) -> bool:
    """The probes and what feeds them are the means of comparing, and errors are for bad input."""
    match node:
        case ast.FunctionDef(name=name):
            return name.startswith("probe_")
        case ast.AugAssign(target=subject) | ast.If(test=subject):
            return any(getattr(part, "attr", "") in _INSTRUMENTS for part in ast.walk(subject))
    return isinstance(node, ast.Raise)


def _edits(parent: ast.AST, place: str, names: set[str] | None = None) -> Iterator[Any]:
    """Each is the name of its function, a node, and what takes that node's place."""
    for node in ast.iter_child_nodes(parent):
        hints = (getattr(parent, field, None) for field in ("annotation", "returns"))
        if _spared(node) or node in hints:
            continue
        yield from ((place, node, new) for new in _replacements(node, parent, names or set()))
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            used = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
            yield from _edits(node, f"{place}.{node.name}", used)
        else:
            yield from _edits(node, place, names)


def _marked(line: str, old: Any, new: ast.AST) -> str:
    if isinstance(old, ast.For | ast.While):
        return f"{line.strip()} «stop after one round»"
    text = line.encode()  # the offsets count bytes
    end = old.end_col_offset if old.end_lineno == old.lineno else len(text)
    before, was, after = (text[i:j].decode() for i, j in pairwise((0, old.col_offset, end, None)))
    return f"{before}«{was} → {ast.unparse(new)}»{after.partition('  #')[0]}".strip()


@cache
def mutations() -> list[Mutation]:
    """All of them, in an order that their names alone decide."""
    found = []
    seen: Counter[str] = Counter()
    for module in sorted(path.stem for path in FOLDER.glob("[!_]*.py")):
        lines = source(module).splitlines()
        for number, (place, old, new) in enumerate(_edits(ast.parse(source(module)), module)):
            name = f"{place}: {_marked(lines[old.lineno - 1], old, new)}"
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            found.append(Mutation(module, old.lineno, name, number))
    return sorted(found, key=lambda mutation: hashlib.sha256(mutation.name.encode()).digest())


def sample(count: int, seed: int) -> list[Mutation]:
    """Each seed takes the next `count`, or those that are left. Then the samples repeat."""
    every = mutations()
    starts = range(0, len(every), count)
    return every[starts[seed % len(starts)] :][:count]


@cache
def _code(module: str, mutation: Mutation | None) -> CodeType:
    return compile(mutation.tree() if mutation else source(module), FOLDER / f"{module}.py", "exec")


def load(reference: str, mutation: Mutation | None = None) -> Any:
    """A private copy of the reference's class: its modules, and so their caches, are its own."""
    modules: dict[str, ModuleType] = {}

    def import_(name: str, *rest: Any) -> ModuleType:
        if not name.startswith(_PREFIX):
            return __import__(name, *rest)
        if name not in modules:
            modules[name], stem = ModuleType(name), name.removeprefix(_PREFIX)
            scope = vars(modules[name])
            scope["__builtins__"] = vars(builtins) | {"__import__": import_}
            exec(_code(stem, mutation if mutation and mutation.module == stem else None), scope)
        return modules[name]

    module, _, name = REFERENCES[reference].factory.partition(":")
    return getattr(import_(module), name)


@dataclass(frozen=True)
class _Recipe:
    """Unpickles as the class, so that a mutant runs only in a worker."""

    reference: str
    mutation: Mutation

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self.reference, self.mutation)


def as_target(reference: str, mutation: Mutation) -> Target:
    pickled = pickle.dumps(_Recipe(reference, mutation))
    return Target(reference, pickled=pickled, variants=REFERENCES[reference].variants)
