"""Takes out of the modules what is there only for their readers, since every name costs the board heap.

MicroPython's `const` would do the same for a module's own integers, but the laptop imports these files too,
and has none. A constant that stands in place of its name is also quicker, since it need not be looked up.
"""

import ast
import re
from collections import Counter
from typing import Any

_SHARED_CHARACTERS = 10  # MicroPython keeps one copy of a text that is no longer than this


def shrink(sources: dict[str, str]) -> dict[str, str]:
    """The sources, by their paths, with no annotations or docstrings and each constant's value for its name.

    A constant is a number or a short text, under a name in capitals that its module binds only once.
    """
    package = _Package(sources)
    for name in package.modules:
        package.constants(name)
    wanted = {word for module in package.modules.values() for word in _looked_up(module)}
    unwanted = {statement for statement, names in package.definitions if not wanted & names}
    for module in package.modules.values():
        module.body = [statement for statement in module.body if statement not in unwanted]
        module.body[:0] = _sharing_keys(module)
    return {path: ast.unparse(package.modules[_module_name(path)]) for path in sources}


def _module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _sharing_keys(module: ast.Module) -> list[ast.stmt]:
    """A statement that compiles to nothing, but mentions each longer text that could be a name.

    MicroPython then keeps one copy of that too, and finds it in a dictionary without comparing its letters.
    """
    texts = {str(node.value) for node in ast.walk(module) if isinstance(node, ast.Constant)}
    keys = sorted(text for text in texts if text.isidentifier() and len(text) > _SHARED_CHARACTERS)
    return ast.parse(f"if False: {', '.join(keys)}").body if keys else []


def _looked_up(module: ast.Module) -> set[str]:
    """The names that a module may ask another for."""
    found: set[str] = set()
    for node in ast.walk(module):
        match node:
            case ast.Attribute(attr=name) | ast.alias(name) | ast.Constant(str(name)):
                found.update(re.findall(r"\w+", name))
    return found


class _Package:
    def __init__(self, sources: dict[str, str]) -> None:
        self.modules = {_module_name(path): _Bare().visit(ast.parse(sources[path], path)) for path in sources}
        self.definitions: list[tuple[ast.Assign, set[str]]] = []
        self._constants: dict[str, dict[str, ast.expr]] = {}

    def constants(self, name: str) -> dict[str, ast.expr]:
        """Those that a module defines or imports. The first call puts their values into its code."""
        if name not in self._constants:
            self._constants[name] = {}
            if name in self.modules:
                self._inline(self.modules[name], self._constants[name])
        return self._constants[name]

    def _inline(self, module: ast.Module, known: dict[str, ast.expr]) -> None:
        bindings = Counter(name for node in ast.walk(module) for name in _bound_by(node))
        inliner = _Inliner(known)
        for statement in module.body:
            match inliner.visit(statement):
                case ast.ImportFrom(str(source), aliases):
                    for alias in [alias for alias in aliases if bindings[alias.asname or alias.name] == 1]:
                        name = alias.asname or alias.name
                        for member, value in self.constants(f"{source}.{alias.name}").items():
                            known[f"{name}.{member}"] = value
                        if alias.name in self.constants(source):
                            known[name] = self.constants(source)[alias.name]
                case ast.Assign([target], value) as definition if (pairs := _pairs(target, value)) and all(
                    name.isupper() and bindings[name] == 1 for name in pairs
                ):
                    known |= pairs
                    self.definitions.append((definition, set(pairs)))
        inliner.visit(module)  # again, for a function that stands above its constants
        self._drop_unused_imports(module)

    def _drop_unused_imports(self, module: ast.Module) -> None:
        """Those of constants, and those that only annotations needed."""
        used = {node.id for node in ast.walk(module) if isinstance(node, ast.Name)}
        for statement in list(module.body):
            if isinstance(statement, ast.ImportFrom) and statement.module in self.modules:
                statement.names = [alias for alias in statement.names if (alias.asname or alias.name) in used]
                if not statement.names:
                    module.body.remove(statement)


def _bound_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(name, ast.Store() | ast.Del()) | ast.arg(name):
            return [name]
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.ExceptHandler(name=str(name)):
            return [name]
        case ast.alias(name, other):
            return [other or name]
    return []


def _pairs(target: ast.expr, value: ast.expr) -> dict[str, ast.expr]:
    """What `A = 1`, `A, B = 1, -2.5` or `A, B = range(2)` defines. Nothing, unless all are constants."""
    match target, value:
        case ast.Name(name), ast.Constant(str(text)) if len(text) <= _SHARED_CHARACTERS:
            return {name: value}
        case ast.Name(name), ast.Constant(float()) | ast.UnaryOp(operand=ast.Constant(float())):
            return {name: value}
        case ast.Name(name), _ if _is_whole(value):
            return {name: value}
        case ast.Tuple(), ast.Call(ast.Name("range"), [ast.Constant(int(count))]):
            return _pairs(target, ast.Tuple([ast.Constant(number) for number in range(count)]))
        case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
            parts = [_pairs(*pair) for pair in zip(targets, values, strict=True)]
            return {name: number for part in parts for name, number in part.items()} if all(parts) else {}
    return {}


def _is_whole(value: ast.expr) -> bool:
    """Whether it is arithmetic on integers, which the compiler does once and for all."""
    match value:
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.FloorDiv() | ast.LShift(), right):
            return _is_whole(left) and _is_whole(right)
        case ast.UnaryOp(ast.USub(), operand):
            return _is_whole(operand)
    return isinstance(value, ast.Constant) and isinstance(value.value, int)


class _Bare(ast.NodeTransformer):
    """Removes docstrings, annotations and `TYPE_CHECKING` blocks."""

    def visit(self, node: ast.AST) -> Any:
        self.generic_visit(node)
        match node:
            case ast.Expr(ast.Constant()) | ast.Assign([ast.Name("TYPE_CHECKING")]):
                return ast.Pass()
            case ast.If(ast.Name("TYPE_CHECKING"), orelse=otherwise):
                return otherwise
            case ast.AnnAssign(target, value=ast.expr() as value):
                return ast.copy_location(ast.Assign([target], value), node)
            case ast.arg():
                node.annotation = None
            case ast.FunctionDef():
                node.returns = None
        return node


class _Inliner(ast.NodeTransformer):
    def __init__(self, known: dict[str, ast.expr]) -> None:
        self._known = known

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._known.get(node.id, node) if isinstance(node.ctx, ast.Load) else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        named = isinstance(node.value, ast.Name) and self._known.get(f"{node.value.id}.{node.attr}")
        return named or self.generic_visit(node)
