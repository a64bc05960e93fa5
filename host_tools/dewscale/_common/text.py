"""Text as people really save it, and text that must stay text."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path

from dewscale import DewscaleError

COMMA_ADVICE = "use a point for decimals, and no mark between thousands."
# UTF-32's marks begin with UTF-16's, so they are tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .ods; .xls
# Bytes that are not UTF-8, as the "surrogateescape" handler leaves them.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
# Western words have no long runs of accented letters; Cyrillic, Greek and East Asian code pages do.
_NOT_WESTERN = re.compile("[\udc81\udc8d\udc8f\udc90\udc9d]|[\udc80-\udcff][^\0-\x7f]{3}")


class EncodingError(DewscaleError):
    """A file is in a code page that cannot be told from its bytes."""


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:400]
    if start.count(0) > len(start) // 4:  # UTF-16 without a mark
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _decode_unmarked(path: Path, data: bytes) -> tuple[str, bool]:
    """UTF-8, with Windows-1252 for the bytes that are not: a file may have been edited in both."""
    text = data.removeprefix(codecs.BOM_UTF8).decode(errors="surrogateescape")
    if text.isascii() or "\0" in text or not _STRAY_BYTE.search(text):
        return text, False
    if foreign := _NOT_WESTERN.search(text):
        line = len(text[: foreign.end()].splitlines())
        raise EncodingError(
            f"{path}, line {line}: the encoding is neither UTF-8 nor Windows-1252. Save the file as UTF-8."
        )
    return _STRAY_BYTE.sub(lambda byte: _WESTERN[ord(byte[0])], text), True


def is_workbook(path: Path) -> bool:
    """Whether a file begins as a spreadsheet's own formats do, whatever its name. A pipe is left unread."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in _SPREADSHEETS


def decode_file(path: Path, limit_bytes: int, encoding: str | None = None) -> tuple[str, bool]:
    """The text that `read_text` gives, and whether Windows-1252 had to be assumed."""
    with path.open("rb") as file:
        too_long = path.stat().st_size > limit_bytes
        data = b"" if too_long else file.read(limit_bytes + 1)  # a pipe has no size to check
    if too_long or len(data) > limit_bytes:
        raise DewscaleError(f"{path} is larger than the limit of {limit_bytes:,} bytes.")
    if data.startswith(_SPREADSHEETS):
        raise DewscaleError(f"{path} is a workbook or an archive, not a text file. Save it as CSV or text.")
    encoding = encoding or _marked_encoding(data)
    try:
        text, guessed = (data.decode(encoding), False) if encoding else _decode_unmarked(path, data)
    except LookupError:
        raise DewscaleError(f'Unknown encoding "{encoding}". Try utf-8 or cp1252.') from None
    except UnicodeError as error:
        raise DewscaleError(f"{path} cannot be read as text ({error}). Save it as UTF-8.") from None
    if "\0" in text:
        raise DewscaleError(
            f"{path} is not a text file, or is damaged (it holds a NUL). Save it as plain text in UTF-8."
        )
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), guessed


def read_text(path: Path, limit_bytes: int, encoding: str | None = None) -> str:
    """A file's text with plain line ends, from UTF-8, UTF-16, UTF-32, Windows-1252 or the given encoding."""
    return decode_file(path, limit_bytes, encoding)[0]


def listing(words: Sequence[str]) -> str:
    """As "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def spreadsheet_safe(text: str) -> str:
    """Mark text that a spreadsheet would otherwise run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def parse_number(name: str, text: str) -> float:
    """A comma is a decimal point, unless it might be parting thousands."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text.strip()):
        raise DewscaleError(f'"{text}" could be read in two ways. In {name}, {COMMA_ADVICE}')
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise DewscaleError(f'{name} must be a number, not "{text}".') from None
    return int(value) if value.is_integer() else value
