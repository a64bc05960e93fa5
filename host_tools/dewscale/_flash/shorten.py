"""Gives private names and parameters a few short names to share, and the firmware's other names two letters.

MicroPython keeps each distinct name in the heap for ever, in pools that grow in steps of several kilobytes.
"""

import ast
import keyword
import re
from collections import Counter
from itertools import product
from string import ascii_letters

_PRIVATE = re.compile(r"(?<!\w)_[A-Za-z]\w*")
_FOUND_BY_NAME = "_do_"  # the commands
_FUNCTIONS = (ast.FunctionDef, ast.Lambda)
_COINED = re.compile(r"[a-z][a-z0-9]*_\w+|[A-Z][A-Z0-9_]{2,}")  # such as `air_c` and `FIELDS`, but not `read`
_NAMING = ("id", "attr", "name", "arg")  # the fields of a node that hold a name


def shorten(sources: dict[str, str]) -> dict[str, str]:
    """Only a name that no other module can reach is changed, and only where it is code."""
    modules = {name: ast.parse(source) for name, source in sources.items()}
    nodes = [node for module in modules.values() for node in ast.walk(module)]
    modules_with = Counter(name for source in sources.values() for name in set(_PRIVATE.findall(source)))
    own = {name for name, count in modules_with.items() if count == 1 and not name.startswith(_FOUND_BY_NAME)}
    keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
    derived = {node.name for node in nodes if isinstance(node, ast.ClassDef) and node.bases}
    for module in modules.values():
        bases = [base for node in ast.walk(module) if isinstance(node, ast.ClassDef) for base in node.bases]
        # A subclass shares its instances with its base's module, so its short names must be other ones.
        if all(isinstance(base, ast.Name) and base.id not in derived for base in bases) and _plain(module):
            _rename_private(module, own, "_0" if bases else "_")
        _rename_parameters(module, keywords)
    return {name: ast.unparse(module) for name, module in modules.items()}


def abbreviate(sources: dict[str, str], outside: str) -> dict[str, str]:
    short = abbreviations(sources, outside)
    modules = {name: ast.parse(source) for name, source in sources.items()}
    for module in modules.values():
        _rename(_places(module), short)
    return {name: ast.unparse(module) for name, module in modules.items()}


def abbreviations(sources: dict[str, str], outside: str) -> dict[str, str]:
    """Two letters for each name that the firmware has coined.

    A name stays if it is also a word of a text, of a path or of the code `outside`, or is a call's keyword,
    or is asked of one of MicroPython's own modules.
    """
    coined, texts = set(), [outside, *sources]
    for module in map(ast.parse, sources.values()):
        foreign = {name for node in ast.walk(module) for name in _foreign_imports(node)}
        texts += foreign
        for node in ast.walk(module):
            match node:
                case ast.Constant(str(text)) | ast.keyword(str(text)):
                    texts.append(text)
                case ast.Attribute() if (text := ast.unparse(node)).split(".")[0] in foreign:
                    texts.append(text)
                case (
                    ast.Name(name, ast.Store()) | ast.Attribute(_, name, ast.Store()) | ast.FunctionDef(name)
                ):
                    coined.add(name)
    names = sorted(filter(_COINED.fullmatch, coined - set(re.findall(r"\w+", " ".join(texts)))))
    taken = {*re.findall(r"\w+", " ".join(sources.values())), *keyword.kwlist}
    free = (pair for pair in map("".join, product(ascii_letters, repeat=2)) if pair not in taken)
    return dict(zip(names, free, strict=False))


def _foreign_imports(node: ast.AST) -> list[str]:
    match node:
        case ast.ImportFrom(str(source)) if source.startswith("dewscale_fw"):
            return []
        case ast.Import(aliases) | ast.ImportFrom(_, aliases):
            return [alias.name for alias in aliases]
    return []


def _places(module: ast.Module) -> list[tuple[ast.AST, str]]:
    return [(node, field) for node in ast.walk(module) for field in _NAMING if hasattr(node, field)]


def _rename(places: list[tuple[ast.AST, str]], short: dict[str, str]) -> None:
    for node, field in places:
        if getattr(node, field) in short:
            setattr(node, field, short[getattr(node, field)])


def _plain(module: ast.Module) -> bool:
    """Whether its classes have one base at most, under the base's own name."""
    nodes = list(ast.walk(module))
    aliases = {node.asname for node in nodes if isinstance(node, ast.alias)}
    return all(
        len(node.bases) < 2 and not aliases & {ast.unparse(base) for base in node.bases}
        for node in nodes
        if isinstance(node, ast.ClassDef)
    )


def _rename_private(module: ast.Module, own: set[str], prefix: str) -> None:
    places = _places(module)
    in_code = Counter(getattr(node, field) for node, field in places)
    in_text = Counter(_PRIVATE.findall(ast.unparse(module)))
    names = sorted(name for name in own if in_code[name] == in_text[name] > 0)
    _rename(places, {name: f"{prefix}{number}" for number, name in enumerate(names)})


def _rename_parameters(module: ast.Module, keywords: set[str | None]) -> None:
    """A parameter keeps its name if any call gives a keyword of that name, or its function holds another."""
    for function in ast.walk(module):
        if not isinstance(function, _FUNCTIONS):
            continue
        body = function.body if isinstance(function.body, list) else [function.body]
        inside = [node for statement in body for node in ast.walk(statement)]
        if any(isinstance(node, (*_FUNCTIONS, ast.ClassDef, ast.alias)) for node in inside):
            continue
        kept = keywords | {node.name for node in inside if isinstance(node, ast.ExceptHandler)} | {"self"}
        listed = [parameter for parameter in function.args.args if parameter.arg not in kept]
        short = {parameter.arg: f"_1_{number}" for number, parameter in enumerate(listed)}
        for parameter in listed:
            parameter.arg = short[parameter.arg]
        for node in inside:
            if isinstance(node, ast.Name):
                node.id = short.get(node.id, node.id)
