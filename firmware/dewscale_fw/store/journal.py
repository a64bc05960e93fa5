"""The ring of records in flash: numbered segment files, of which the oldest is deleted to make room.

A segment is the two bytes `J1`, then entries. An entry is its length in a byte (0xFF and two more bytes
for a long one), its content, and the low byte of the content's CRC-32. The content `B` and a number names
the boot of the entries that follow; `records` has the others. A place is a segment's number × 65536 plus an
offset.
"""

import os
import struct
from binascii import crc32

from dewscale_fw.link import records
from dewscale_fw.store import room, storage

FOLDER = storage.FOLDER + "/journal"
_MAGIC = b"J1"
SEGMENT_BLOCKS = 4
_SEGMENT_BYTES = 16_350  # those blocks, less littlefs's pointers
_SLACK_BLOCKS = 2  # a folder may grow by so much in an update, which is to cost no record
_READINGS_A_DAY = 1600  # one a minute, and the worth of 160 more for weighings and events
_DAY_S = 86_400


def _path(segment: int) -> str:
    return "%s/%d" % (FOLDER, segment)


def _framed(content: bytes) -> bytes:
    length = bytes([len(content)]) if len(content) < 0xFF else struct.pack("<BH", 0xFF, len(content))
    return length + content + bytes([crc32(content) & 0xFF])


class Journal:
    def __init__(self, boot: int) -> None:
        self._boot_entry = _framed(b"B" + struct.pack("<I", boot))
        self._boot_written = False
        try:
            numbers = [int(name) for name in os.listdir(FOLDER) if name.isdigit()]
        except OSError:
            numbers = []
        self._oldest, self._newest = (min(numbers), max(numbers)) if numbers else (0, 0)
        self._size = os.stat(_path(self._newest))[6] if numbers else 0
        self._segments = 0  # how many there is room for
        self._written_bytes = self._reading_bytes = 0

    def days(self, uptime_s: int) -> float:
        """How far back the full ring reaches, at the usual rate or at this boot's if that is more."""
        seen_a_day = self._written_bytes * (_DAY_S / max(uptime_s, _DAY_S))
        a_day = max(self._reading_bytes * _READINGS_A_DAY, seen_a_day, 1)
        return round(max(self._segments - 1, 0) * _SEGMENT_BYTES / a_day, 1)

    def end(self) -> int:
        return self._newest << 16 | self._size

    def append(self, contents: list[bytes]) -> None:
        """Commit the entries together. Once this returns, no power cut can lose them."""
        data = b"".join([_framed(content) for content in contents])
        if records.is_plain_reading(contents[-1]):
            self._reading_bytes = len(_framed(contents[-1]))
        if self._size and self._size + len(self._boot_entry) + len(data) > _SEGMENT_BYTES:
            self._newest, self._size = self._newest + 1, 0
        if not self._size:
            storage.make_folder(storage.FOLDER)
            storage.make_folder(FOLDER)
        if not (self._size and self._boot_written):
            self.make_room()
            data = (b"" if self._size else _MAGIC) + self._boot_entry + data
        try:
            with open(_path(self._newest), "ab") as file:
                file.write(data)
        except OSError:
            room.reclaim()
            self.make_room()
            raise
        self._size += len(data)
        self._written_bytes += len(data)
        self._boot_written = True

    def make_room(self) -> None:
        """Leave room for the newest segment to fill, and for an update, whatever else is on the flash."""
        growth_blocks = SEGMENT_BLOCKS - room.blocks(self._size) + (0 if self._size else _SLACK_BLOCKS)
        while (spare_blocks := room.spare_blocks() - growth_blocks) < 0 and self._oldest < self._newest:
            self._drop_oldest()
        self._segments = self._newest - self._oldest + 1 + spare_blocks // SEGMENT_BLOCKS

    def _drop_oldest(self) -> None:
        self._oldest += 1
        try:
            os.remove(_path(self._oldest - 1))
        except OSError:
            pass  # never written, because of a power cut

    def read(self, place: int, boot: int, most: int) -> tuple[list[bytes], int, int, bool]:
        """Lines from a place at which `boot` held; the next place and boot; and whether any were lost."""
        segment, offset = place >> 16, place & 0xFFFF
        lost = segment < self._oldest or place > self.end()
        if lost:
            segment, offset = self._oldest, 0
        lines: list[bytes] = []
        if segment << 16 | offset == self.end():
            return lines, self.end(), boot, lost
        try:
            with open(_path(segment), "rb") as file:
                if file.read(2) not in (_MAGIC, b""):
                    raise ValueError
                offset = max(offset, file.tell())
                file.seek(offset)
                while len(lines) < most:
                    length = file.read(1)
                    if not length:
                        break
                    size = length[0] if length[0] < 0xFF else struct.unpack("<H", file.read(2))[0] & 0x3FF
                    content = file.read(size)
                    if file.read(1) != bytes([crc32(content) & 0xFF]):
                        raise ValueError
                    if content[:1] == b"B":
                        boot = struct.unpack("<I", content[1:])[0]
                    else:
                        lines.append(records.entry_line(boot, content))
                    offset = file.tell()
        except Exception:  # damage can make any step fail; the rest of the segment is given up
            lost = True
        else:
            if len(lines) == most:
                return lines, segment << 16 | offset, boot, lost
        return lines, min((segment + 1) << 16, self.end()), boot, lost
