"""TOML files that people wrote, and errors that point at the line."""

import difflib
import json
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dewscale import DewscaleError
from dewscale._common.text import read_text
from dewscale._common.times import UNIT_PATTERN

LIMIT_BYTES = 100_000

# What word processors and other languages' habits do to a line, and cannot mean anything else.
_REPAIRS = (
    (r"[\u00a0\u202f]", " "),
    (r"\x1a", ""),
    (r"(?m)^([^#\"\n]*=\s*)[“„]([^\"“”\n]*)[”“]", r'\1"\2"'),
    (r"(?m)^(\s*\w+\s*=\s*)[−–](?=\d)", r"\1-"),
    (r"(?m)^(\s*\w+\s*=\s*-?(?:0(?=,)|\d+(?!,\d{3}\b))),(\d+(?:[eE]-?\d+)?[ \t]*(?:#.*)?)$", r"\1.\2"),
    (r"([{,] *\w+ *= *-?(?:0(?=,)|\d+(?!,\d{3}\b))),(\d+(?:[eE]-?\d+)?)(?= *[,}])", r"\1.\2"),
    (rf"(?m)^(\s*\w+\s*=\s*)(\d[\d.]* ?(?:{UNIT_PATTERN}))(?=[ \t]*(?:#.*)?$)", r'\1"\2"'),
)
# "1,000" is left as it is, since it could be read in two ways.
_QUOTED = re.compile(
    r"true|false|[-+]?(?![1-9]\d{0,2},\d{3}$)(0|[1-9]\d{0,15})([.,]\d+)?(e[-+]?\d\d?)?", re.ASCII
)


def _unquoted(value: Any) -> Any:
    """Numbers, `true` and `false` that were put in quotes, as themselves. Only a name may be such text."""
    if isinstance(value, dict):
        return {key: item if key == "name" else _unquoted(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_unquoted, value))
    if isinstance(value, str) and _QUOTED.fullmatch(text := value.strip().lower()):
        return tomllib.loads(f"value = {text.replace(',', '.')}")["value"]
    return value


def suggestion(word: str, known: Iterable[str]) -> str:
    """`did you mean "…"?`, with the nearest of the known words."""
    names = list(known)
    longer = [name for name in names if name.startswith(word.lower() + "_")]
    return f'did you mean "{(longer or difflib.get_close_matches(word.lower(), names, 1, 0))[0]}"?'


def lines_of(table: dict[str, Any]) -> str:
    """Keys with text or numbers, as TOML. Those with None are left out."""
    plain = {key: int(v) if isinstance(v, float) and v.is_integer() else v for key, v in table.items()}
    return "".join(
        f"{key} = {json.dumps(v, ensure_ascii=False)}\n" for key, v in plain.items() if v is not None
    )


class TomlFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = read_text(path, LIMIT_BYTES)
        for pattern, replacement in _REPAIRS:
            text = re.sub(pattern, replacement, text)
        self._lines = text.split("\n")
        try:
            self.data: dict[str, Any] = _unquoted(tomllib.loads(text))
        except (ValueError, RecursionError) as error:
            raise DewscaleError(f"{path} has a mistake in it, and is not valid TOML: {error}.") from None

    def error(self, message: str, key: str = "", table: str = "", index: int = 0) -> DewscaleError:
        """An error at a key of the `index`th table of that name, or at the table if the key is not there."""
        tables: list[str] = []
        found = None
        for number, line in enumerate(self._lines, 1):
            if header := re.match(r"\s*\[+\s*([\w.\"' -]+?)\s*\]+\s*(#.*)?$", line):
                tables.append(header[1])
            inside = tables[-1:] == [table] and tables.count(table) == index + 1 if table else not tables
            names_key = key and re.match(rf"\s*[\"']?{re.escape(key)}[\"']?\s*[=.]", line)
            if (inside and (names_key or header)) or (
                header and not table and header[1] == key and not found
            ):
                found = number
        return DewscaleError(f"{self.path}{f', line {found}' if found else ''}: {message}")

    def check_keys(self, given: Iterable[str], known: Iterable[str], table: str = "", index: int = 0) -> None:
        names = list(known)
        for key in given:
            if key not in names:
                raise self.error(f'unknown key "{key}"; {suggestion(key, names)}', key, table, index)
