"""Counts boots, remembers why the last one ended, and recognises a reset loop."""

import binascii
import os
import sys

from dewscale_fw.store import room, storage

MAINTENANCE, UPDATE = "maintenance", "update"
GAVE_UP = "gave up: "  # before the text of an exception that came even with the chips left alone
_LOOP_RESETS = 5
_STARTED_S = 30  # a power cut after this long is the mains, not the rig browning out as its cooler starts
_PROVEN_S = 600


class Boots:
    def __init__(self, damaged: list[str]) -> None:
        self._file = storage.load("boots", damaged)
        self.first = not self._file
        if self.first:
            # Boot numbers start again if the flash is erased. The era tells the two series apart.
            era = binascii.hexlify(os.urandom(4)).decode()
            self._file = {"era": era, "boot": 0, "resets": 0, "started": True}
        self.era: str = self._file["era"]
        self.number: int = self._file["boot"] + 1
        self.reason: str | None = self._file.get("reason")  # MAINTENANCE, UPDATE or an exception's text
        # A new MicroPython is started by the watchdog, which would otherwise look like a hang.
        if not self.reason and self._file.get("python", sys.version) != sys.version:
            self.reason = UPDATE
        self.looping = self._proven = False

    def begin(self, power_was_cut: bool) -> None:
        planned = self.first or self.reason == UPDATE or (power_was_cut and self._file["started"])
        resets = 0 if planned else self._file["resets"] + 1
        self.looping = resets >= _LOOP_RESETS
        self._save(boot=self.number, resets=resets, started=False, reason=None, python=sys.version)

    def lived(self, working_s: int) -> None:
        if working_s >= _STARTED_S and not self._file["started"]:
            self._save(started=True)
        if working_s >= _PROVEN_S and not self._proven:
            if self._file["resets"]:
                self._save(resets=0)
            self._proven = True
            room.reclaim()

    def end(self, reason: str) -> None:
        self._save(reason=reason)

    def _save(self, **changes: int | str | None) -> None:
        self._file.update(changes)
        storage.save("boots", self._file)
