"""Small files on the board's flash, each replaced whole or not at all.

A file is the two bytes `D1`, lines of JSON, and their CRC-32 in eight hex digits. The first line is an
object. If that has `steps`, each follows on a line of its own: a heap that has been in use for a while has
no room for a long programme's text in one piece.
"""

import json
import os
from binascii import crc32

from dewscale_fw.hints import Iterable, Json

FOLDER = "data"
REPLAY = "replay"  # how the names of recorded climates begin
_MAGIC = b"D1"


def make_folder(path: str) -> None:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)


def save(name: str, value: Json) -> None:
    parts = [dict(value, steps=[])] + value["steps"] if "steps" in value else [value]
    write(name, (json.dumps(part, separators=(",", ":")).encode() + b"\n" for part in parts))


def write(name: str, pieces: "Iterable[bytes]") -> None:
    """littlefs commits a file when it is closed and renames atomically, so a power cut leaves old or new."""
    make_folder(FOLDER)
    crc = 0
    with open(FOLDER + "/new", "wb") as file:
        file.write(_MAGIC)
        for piece in pieces:
            crc = crc32(piece, crc)
            file.write(piece)
        file.write(("%08x" % crc).encode())
    os.rename(FOLDER + "/new", FOLDER + "/" + name)


def remove_replays(but: int | None) -> bool:
    """Remove the recorded climates that are finished with or half sent. True if there were any."""
    make_folder(FOLDER)
    kept = "%s-%s" % (REPLAY, but)
    names = [name for name in os.listdir(FOLDER) if name.startswith(REPLAY) and name != kept]
    for name in names:
        os.remove(FOLDER + "/" + name)
    return bool(names)


def load(name: str, damaged: list[str]) -> Json:
    """The saved value, or {} if there is none. An unreadable file is set aside and named in `damaged`."""
    path = FOLDER + "/" + name
    try:
        with open(path, "rb") as file:
            magic, line = file.read(len(_MAGIC)), file.readline()
            value: Json = json.loads(line)
            crc = crc32(line)
            while (line := file.readline()).endswith(b"\n"):
                value["steps"].append(json.loads(line))
                crc = crc32(line, crc)
            if magic == _MAGIC and line == ("%08x" % crc).encode():
                return value
    except (ValueError, LookupError, TypeError, AttributeError):
        pass  # whatever damage makes of a line
    except OSError as error:
        if error.errno == 2:
            return {}
    damaged.append(name)
    try:
        os.rename(path, path + ".bad")
    except OSError:
        pass  # the alarm has been raised either way
    return {}
