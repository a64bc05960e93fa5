"""Measures a thermometer's noise from its readings alone, so that no fault of a model can pass for it."""

from dewscale_fw import CYCLE_S

BLOCK_S = 30  # of a mean: longer than an eddy, and much shorter than a room's cycle
_BLOCK = BLOCK_S // CYCLE_S
_THIRD_DIFFERENCE = 3.57  # the mean size of one, for noise of 1
_MEMORY = 60  # blocks: half an hour
_LARGEST = 3  # times the noise so far. More is a step of the climate, or a fault
_UNKNOWN_K = 0.006  # that of an ordinary room
_LEAST_K = 0.001  # a TMP117's own


class Noise:
    """`k` is the scatter of 30-second means about a smooth curve."""

    def __init__(self, learned_k: float | None) -> None:
        self.k = learned_k or _UNKNOWN_K
        self._blocks: float = _MEMORY // 4 if learned_k else 2
        self._means: list[float] = []
        self._sum = 0.0
        self._count = 0

    def observe(self, reading_c: float | None) -> bool:
        """True at the end of a block."""
        if reading_c is None:
            self._means, self._sum, self._count = [], 0.0, 0
            return False
        self._sum += reading_c
        self._count += 1
        if self._count < _BLOCK:
            return False
        means = self._means = self._means[-3:] + [self._sum / _BLOCK]
        self._sum, self._count = 0.0, 0
        if len(means) == 4:
            size_k = abs(means[3] - means[0] + 3 * (means[1] - means[2])) / _THIRD_DIFFERENCE
            self._blocks = min(self._blocks + 0.5, _MEMORY)
            self.k = max(self.k + (min(size_k, _LARGEST * self.k) - self.k) / self._blocks, _LEAST_K)
        return True
