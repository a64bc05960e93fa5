"""The update itself: fill the spare slot, verify it, and make it the live one with a single rename."""

import base64
import hashlib
import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dewscale import DewscaleError
from dewscale._flash.compiler import SCRIPTS
from dewscale._flash.remote import Failure, Remote
from dewscale_fw.store import journal, room
from dewscale_fw.store.room import POINTER, SLOTS

_SCRATCH = "dewscale-new"
_PIECE_BYTES = 8000  # the board must hold a piece's text and its bytes at once
_WORKING_BLOCKS = 4  # for the saves of the new firmware, until it removes the old
_REMOVE_OTHERS = (
    "Remove the files that are not Dewscale's (see \"Making room\" in the manual's page on the firmware)"
)


def blocks(files: dict[str, bytes]) -> int:
    """What a slot takes, with its folder."""
    return room.blocks(None) + sum(room.blocks(len(content)) for content in files.values())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Slots:
    """`live` is the slot that the board starts from, or None on a board that has never been flashed."""

    def __init__(self, remote: Remote, say: Callable[[str], object]) -> None:
        self._remote, self._say = remote, say
        remote.run(Path(__file__).with_name("agent.py").read_text(encoding="utf-8"))
        pointer = self._call("digest", POINTER)
        self.live = next((slot for slot in SLOTS if _digest(slot.encode()) == pointer), None)

    def _call(self, function: str, *arguments: str) -> Any:
        return self._remote.value(f"{function}(*{arguments!r})")

    def install(self, files: dict[str, bytes], drop_oldest: bool = False) -> None:
        """If this is cut off anywhere, the board starts the firmware that it had, or this one, whole."""
        spare = SLOTS[self.live == SLOTS[0]]
        try:
            try:
                self._call("remove", spare)
                self._make_room(blocks(files) + _WORKING_BLOCKS, drop_oldest)
                self._fill(spare, files)
                self._keep_strangers(files)
            except Failure:
                self._call("remove", spare)
                self._call("remove", _SCRATCH)
                raise
            self.switch(spare)
            for name in SCRIPTS:  # they suit every version, so they need not change at the same instant
                if self._call("digest", name) != _digest(files[name]):
                    self._replace(name, files[name])
        except Failure as failure:
            if failure.flash_is_full:
                raise DewscaleError(
                    f"The board's memory is too full for the update. {_REMOVE_OTHERS}, then flash again."
                ) from None
            raise

    def switch(self, slot: str) -> None:
        self._replace(POINTER, slot.encode())
        self.live = slot

    def size(self, slot: str) -> int:
        return int(self._call("size", slot))

    def _make_room(self, wanted_blocks: int, drop_oldest: bool) -> None:
        """The journal of firmware 0.1.0 leaves no room for an update on a Pico W."""
        if (short_blocks := wanted_blocks - self._call("free_blocks")) <= 0:
            return
        segments = sorted(int(name) for name in self._call("names", journal.FOLDER) if name.isdigit())
        count = -(-short_blocks // journal.SEGMENT_BLOCKS)
        too_full = f"The board's memory is too full for the update, by {4 * short_blocks} kB."
        if count >= len(segments):
            raise DewscaleError(f"{too_full} {_REMOVE_OTHERS}, then flash again.")
        share = f"the oldest {count / len(segments):.0%} of the journal"
        if not drop_oldest:
            raise DewscaleError(
                f'{too_full} It carries on as it was. Run "dewscale monitor" until it has fetched the '
                f'journal, then "dewscale flash --drop-oldest", which deletes {share} from the board.'
            )
        for segment in segments[:count]:
            self._call("remove", f"{journal.FOLDER}/{segment}")
        self._say(f"Deleted {share}.")

    def _fill(self, slot: str, files: dict[str, bytes]) -> None:
        self._call("make_folder", slot)
        for name, content in files.items():
            self._write(f"{slot}/{name}", content)
        self._say(f"Uploaded {len(files)} files, {sum(map(len, files.values())):,} bytes; SHA-256 verified.")

    def _write(self, path: str, content: bytes) -> None:
        self._call("remove", path)
        for start in range(0, len(content), _PIECE_BYTES):
            self._call("append", path, base64.b64encode(content[start : start + _PIECE_BYTES]).decode())
        if self._call("digest", path) != _digest(content):
            raise DewscaleError(
                f"{path} reads back wrongly from the board, so it was not used. "
                "Flash again with another cable; if that fails too, replace the Pico."
            )

    def _replace(self, path: str, content: bytes) -> None:
        self._write(_SCRATCH, content)
        self._call("rename", _SCRATCH, path)

    def _keep_strangers(self, files: dict[str, bytes]) -> None:
        """Back up what is about to be replaced, unless a flash put it there."""
        for name in ("main.py", "boot.py"):
            ours = {None, _digest(files[name]), self.live and self._call("digest", f"{self.live}/{name}")}
            if self._call("digest", name) not in ours:
                self._back_up(name)
        if not self.live and self._call("kind", POINTER):
            self._back_up(POINTER)

    def _back_up(self, name: str) -> None:
        names = (f"{name}.bak{number if number > 1 else ''}" for number in itertools.count(1))
        backup = next(free for free in names if not self._call("kind", free))
        if self.live:  # the chamber may depend on it until it is replaced
            self._call("copy", name, _SCRATCH)
            self._call("rename", _SCRATCH, backup)
        else:  # another program, which is never to run half replaced
            self._call("rename", name, backup)
        self._say(f"The board had a {name} of its own. It is kept there as {backup}.")
