"""The framing of every line, in either direction: `$`, the payload, `*`, its CRC-32 in hex, a line feed."""

import json
from binascii import crc32

from dewscale_fw.hints import Any

FORMAT = 1
COMMAND_LIMIT_BYTES = 1400
NOTE_LIMIT_BYTES = 200


def dumps(value: Any) -> str:
    """Compact JSON in which no `$` appears, so that a reader can always find the start of a line."""
    return json.dumps(value, separators=(",", ":")).replace("$", "\\u0024")


def seal(payload: str) -> bytes:
    return b"".join(framed([payload.encode()]))


def framed(pieces: list[bytes]) -> list[bytes]:
    """The pieces of a line, from those of its payload."""
    crc = 0
    for piece in pieces:
        crc = crc32(piece, crc)
    return [b"$"] + pieces + [("*%08x\n" % crc).encode()]


def unseal(frame: bytes) -> str | None:
    """The payload of what lay between `$` and the line's end, or None if it is damaged."""
    data = frame[:-9]
    if frame[-9:] != ("*%08x" % crc32(data)).encode():
        return None
    try:
        return data.decode()
    except UnicodeError:
        return None
