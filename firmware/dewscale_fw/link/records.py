"""Records, in their two forms: text on the wire and bytes in the journal.

Both are written from the same whole numbers, so a record fetched later reads exactly as it did live.
"""

import struct

from dewscale_fw.board.parts import PARTS
from dewscale_fw.hints import Any
from dewscale_fw.link import wire

# name, struct code, stored units to one unit, decimals on the wire. A weighing's four follow
# the alarms, and the optional parts' follow those. New modes, flags and kinds go at the end of their lists.
FIELDS: tuple[tuple[str, str, float, int], ...] = (
    ("mode", "B", 1, 0),
    ("step", "H", 1, 0),
    ("target_rh_pct", "H", 100, 2),
    ("rh_pct", "H", 100, 2),
    ("dew_c", "h", 200, 3),
    ("dry_c", "h", 200, 3),
    ("wet_c", "h", 200, 3),
    ("pressure_pa", "H", 0.5, 0),
    ("reservoir_c", "h", 200, 3),
    ("sink_c", "h", 200, 3),
    ("dac", "B", 1, 0),
    ("cooler_a", "h", 1000, 3),
    ("flags", "H", 1, 0),
    ("alarms", "i", 1, 0),
    ("mass_g", "i", 1000, 3),
    ("mass_u_g", "H", 10_000, 4),
    ("target_mass_g", "i", 1000, 3),
    ("spikes", "B", 1, 0),
) + tuple(field for part in PARTS for field in part.fields)
WEIGHED = 14  # the place of the first of a weighing's
MODES = ("off", "rh", "dew", "flux", "manual", "halted")
FLAGS = (
    "weighing",
    "from-tray",
    "cooler-cut",
    "uncalibrated",
    "out-of-reach",
    "rh-limit",
    "refill",
    "rejected",
    "shutter-shut",
    "air-out-of-reach",
)
WEIGHING, FROM_TRAY, COOLER_CUT, UNCALIBRATED, OUT_OF_REACH = 1, 2, 4, 8, 16  # their bits, in that order
RH_LIMIT, REFILL, REJECTED, SHUTTER_SHUT, AIR_OUT_OF_REACH = 32, 64, 128, 256, 512

# struct code: (lowest, the value that means missing). An unsigned byte is missing only with its group.
_SPAN = {
    "b": (-0x80, 0x7F),
    "B": (0, 0x100),
    "h": (-0x8000, 0x7FFF),
    "H": (0, 0xFFFF),
    "i": (-0x3FFFFFFF, 0x3FFFFFFF),
}
_CODES = "".join([field[1] for field in FIELDS])

# A journal entry holds the fields up to the alarms, then only those groups in which there is a value: a
# weighing's, each part's, and last the alarms from bit 29 up. The tag's low bits say which, under 0x80.
# The tags R (no group) and W (a weighing's) are those of format 1, so a rig without new parts writes only it.
_ALARMS, _LOW_BITS = 13, 29
_GROUP_SIZES = [4] + [len(part.fields) for part in PARTS if part.fields]
_MORE_ALARMS = 0x40
_OLD_TAGS = b"RW"


def stored(values: list[Any]) -> list[int]:
    """A reading's values as whole numbers. What is absent, not a number or out of range is missing."""
    numbers = []
    for value, (_, code, scale, _) in zip(values, FIELDS):
        low, missing = _SPAN[code]
        if value is not None:
            value *= scale
        numbers.append(round(value) if value is not None and low <= value < missing - 0.5 else missing)
    numbers[_ALARMS] = values[_ALARMS]  # any width
    return numbers


def texts(numbers: list[int]) -> list[str]:
    cells = [
        "" if n == _SPAN[code][1] else str(n) if scale == 1 else "%.*f" % (decimals, n / scale)
        for n, (_, code, scale, decimals) in zip(numbers, FIELDS)
    ]
    cells[0], cells[_ALARMS] = MODES[numbers[0]], str(numbers[_ALARMS])
    return cells + [""] * (len(FIELDS) - len(cells))


def _layout(groups: int) -> tuple[str, list[int]]:
    """The struct format of an entry with these groups, and the places in `FIELDS` of what it holds."""
    start = _ALARMS + 1
    places = list(range(start))
    for bit, size in enumerate(_GROUP_SIZES):
        if groups >> bit & 1:
            places.extend(range(start, start + size))
        start += size
    return "<II" + "".join([_CODES[i] for i in places]) + ("I" if groups & _MORE_ALARMS else ""), places


def reading_line(boot: int, seq: int, uptime_s: int, numbers: list[int]) -> bytes:
    return wire.seal("R,%d,%d,%d,%s" % (boot, seq, uptime_s, ",".join(texts(numbers))))


def event_line(boot: int, seq: int, uptime_s: int, kind: str, text: str) -> bytes:
    return wire.seal("E,%d,%d,%d,%s,%s" % (boot, seq, uptime_s, kind, wire.dumps(text)))


def reading_entry(seq: int, uptime_s: int, numbers: list[int]) -> bytes:
    more = numbers[_ALARMS] >> _LOW_BITS
    groups, start = _MORE_ALARMS if more else 0, _ALARMS + 1
    for bit, size in enumerate(_GROUP_SIZES):
        for place in range(start, min(start + size, len(numbers))):
            if numbers[place] != _SPAN[_CODES[place]][1]:
                groups |= 1 << bit
        start += size
    layout, places = _layout(groups)
    held = [numbers[place] for place in places] + ([more] if more else [])
    held[_ALARMS] &= (1 << _LOW_BITS) - 1
    tag = _OLD_TAGS[groups] if groups < len(_OLD_TAGS) else 0x80 | groups
    return bytes([tag]) + struct.pack(layout, seq, uptime_s, *held)


def is_plain_reading(entry: bytes) -> bool:
    """True unless it is an event, or has a weighing."""
    return entry[0] == _OLD_TAGS[0] or entry[0] & 0x81 == 0x80


def event_entry(seq: int, uptime_s: int, kind: str, text: str) -> bytes:
    return b"E" + struct.pack("<II", seq, uptime_s) + (kind + "," + text).encode()


def entry_line(boot: int, entry: bytes) -> bytes:
    """The line that was sent live when the entry was written."""
    if entry[:1] == b"E":
        seq, uptime_s = struct.unpack("<II", entry[1:9])
        kind, text = entry[9:].decode().split(",", 1)
        return event_line(boot, seq, uptime_s, kind, text)
    groups = entry[0] & 0x7F if entry[0] & 0x80 else _OLD_TAGS.index(entry[:1])
    layout, places = _layout(groups)
    if len(entry) != 1 + struct.calcsize(layout):
        raise ValueError
    seq, uptime_s, *held = struct.unpack(layout, entry[1:])
    numbers = [_SPAN[code][1] for code in _CODES]
    for place, number in zip(places, held):
        numbers[place] = number
    if groups & _MORE_ALARMS:
        numbers[_ALARMS] |= held[-1] << _LOW_BITS
    return reading_line(boot, seq, uptime_s, numbers)


def is_wide(low_pct: float | None, high_pct: float | None) -> bool:
    """Whether the range of the RH shows a disagreement. Sound sensors leave about 2 %RH on either side."""
    return low_pct is not None and high_pct is not None and high_pct - low_pct > 6
