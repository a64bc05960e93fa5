"""Follows a recorded climate from the flash, a reading at a time. It is loaded only for a replay.

The file is `HEADER` (the bytes `DR`, the format, the record's length in ticks, and where its second track
begins), a track of RH, and a track of air temperature, which may be empty. A track is a run of points, each
the change since the last in ticks and in `QUANTUM`s. A change is stored in groups of seven bits, the lowest
first, with the top bit set on all but the last; that of a value is doubled, and inverted if negative.
"""

import struct
from binascii import crc32

from dewscale_fw import checks
from dewscale_fw.checks import Refused
from dewscale_fw.hints import Json, Say
from dewscale_fw.store import storage

MAGIC, FORMAT = b"DR", 1
HEADER, HEADER_BYTES = "<2sBII", 11
QUANTUM = 0.05  # %RH or K: tenths come out exact, and most changes fit one byte
LIMIT_BYTES = 80_000  # an upload borrows the room that is kept for an update
ID_MASK = (1 << 30) - 1  # a file is known by its CRC-32, cut to one of MicroPython's small integers
LONGEST_S = 3660 * 86_400
SPEEDS = (0.01, 1000)
AIR_KEYS = ("air_c", "air_low_c", "air_high_c")
_POINT_BYTES = 10  # at most
_MOST_POINTS = 8  # in a cycle, so that no file can make one overrun


def check(step: Json, rh_pct: tuple[float, float], air_c: tuple[float, float]) -> None:
    """A replay's step sums up its file. `rh_pct` and `air_c` are the last readings, held afterwards.

    `hourly_pct` is the RH's greatest change within an hour. `from_s` is the start by the logger's clock.
    """
    ranges: Json = {"replay": (0, ID_MASK), "duration_s": (2, LONGEST_S), "speed": SPEEDS}
    ranges.update({"hourly_pct": (0, 100), "rh_pct": rh_pct, "rh_low_pct": rh_pct, "rh_high_pct": rh_pct})
    if "air_c" in step:
        ranges.update(dict.fromkeys(AIR_KEYS, air_c))
    if "from_s" in step:
        ranges["from_s"] = (-1 << 34, 1 << 34)
    if len(step) > len(ranges):
        raise Refused("a replay has an unknown key")
    for key, (low, high) in ranges.items():
        checks.number(key, step.get(key), low, high, whole=key == "replay" or key.endswith("_s"))


def path(identity: int) -> str:
    return "%s/%s-%d" % (storage.FOLDER, storage.REPLAY, identity)


def sound_header(name: str, identity: int) -> tuple[int, int, int] | None:
    """A file's ticks, and its second track's start and end, if it is whole and of this format."""
    try:
        with open(name, "rb") as file:
            header = file.read(HEADER_BYTES)
            crc, size = crc32(header), len(header)
            while piece := file.read(256):
                crc, size = crc32(piece, crc), size + len(piece)
    except OSError:
        return None
    if crc & ID_MASK != identity or size <= HEADER_BYTES:
        return None
    magic, version, ticks, second = struct.unpack(HEADER, header)
    return (ticks, second, size) if (magic, version) == (MAGIC, FORMAT) and ticks else None


class Replay:
    """Each track's cursor lives in the programme's place, and so outlasts a power cut.

    A cursor is the next byte to read, the last point's tick, and the seconds and quanta of the points
    behind and ahead. If the file is lost, the present values are held.
    """

    def __init__(self, step: Json, place: Json, say: Say) -> None:
        self._step, self._place, self._say = step, place, say
        self._path = path(step["replay"])
        header = sound_header(self._path, step["replay"])
        self.lost = header is None
        self._ticks, second, size = header or (1, 0, 0)
        self._ends = (second, size)
        if "tracks" not in place:
            place["tracks"] = [[start, 0, 0, 0, 0, 0] for start in (HEADER_BYTES, second)]

    def rh(self) -> tuple[float, float]:
        """The RH now, and its change per second."""
        return self._follow(0, self._step["rh_low_pct"], self._step["rh_high_pct"])

    def air(self) -> tuple[float, float]:
        """The same for the air's temperature, if the step has one."""
        return self._follow(1, self._step["air_low_c"], self._step["air_high_c"])

    def _follow(self, track: int, low: float, high: float) -> tuple[float, float]:
        """The step's bounds are what the board has accepted, so no file can take the chamber beyond them."""
        cursor, now_s = self._place["tracks"][track], self._place["s"]
        for _ in range(_MOST_POINTS):
            if now_s < cursor[4] or self.lost or cursor[0] >= self._ends[track]:
                break
            self._read_point(cursor)
        _, _, from_s, before, to_s, after = cursor
        if not to_s:  # lost before its first point
            return (low + high) / 2, 0.0
        per_s = QUANTUM * (after - before) / (to_s - from_s) if now_s < to_s else 0.0
        value = QUANTUM * after - per_s * (to_s - now_s)
        return min(max(value, low), high), per_s

    def _read_point(self, cursor: list[int]) -> None:
        changes, at = [0, 0], 0
        try:
            with open(self._path, "rb") as file:
                file.seek(cursor[0])
                data = file.read(_POINT_BYTES)
            for index in (0, 1):
                shift, byte = 0, 0x80
                while byte & 0x80:
                    byte = data[at]
                    changes[index] |= (byte & 0x7F) << shift
                    shift, at = shift + 7, at + 1
        except (OSError, IndexError):
            self.lost = True
            self._say("warning", "The recorded climate cannot be read. Its last target is held.")
            return
        tick = cursor[1] + changes[0]
        quanta = cursor[5] + (~(changes[1] >> 1) if changes[1] & 1 else changes[1] >> 1)
        to_s = tick * self._step["duration_s"] // self._ticks
        cursor[:] = [cursor[0] + at, tick, cursor[4], cursor[5], to_s, quanta]
