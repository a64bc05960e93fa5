"""Keeps the constants that have been proved. A fault begins before it shows, so the newest are not."""

from dewscale_fw import CYCLE_S

_PROOF_S = 300  # constants are proved once they have served for one to two of these with no doubt


class Proof:
    def __init__(self, constants: list[float]) -> None:
        self.proved = self._candidate = constants
        self.sound = False
        self._served_s = 0

    def broken(self, sound: bool) -> bool:
        """Count a cycle. True if a doubt has just begun, so that the caller must go back to `proved`."""
        was_sound, self.sound = self.sound, sound
        self._served_s = self._served_s + CYCLE_S if sound else 0
        if not sound:
            self._candidate = self.proved
        return was_sound and not sound

    def due(self) -> bool:
        return self._served_s >= _PROOF_S

    def offer(self, constants: list[float]) -> None:
        self.proved, self._candidate, self._served_s = self._candidate, constants, 0
