"""What the chips share. One converts lazily: a transfer works out what has ended since the last."""

import random
from math import inf


def signed(value: float, bits: int) -> bytes:
    try:
        return round(value).to_bytes(bits >> 3, signed=True)
    except OverflowError:  # the converter is at the end of its range
        return ((1 << bits - 1) - (value > 0)).to_bytes(bits >> 3)


class Chip:
    forgiving = False  # if set, it has only the quirks that release 0.1.0 of the firmware can live with

    def __init__(self) -> None:
        self._rng = random.Random(type(self).__name__)

    def reset(self, t_s: float) -> None:
        """Power up."""
        raise NotImplementedError

    def write(self, t_s: float, data: bytes) -> None:
        raise NotImplementedError

    def read(self, t_s: float, count: int) -> bytes:
        raise NotImplementedError

    def _padded(self, defined: bytes, count: int) -> bytes:
        """`count` bytes, of which those past the defined ones are rubbish."""
        missing = count - len(defined)
        if not missing:
            return defined
        return defined + self._rng.randbytes(missing) if missing > 0 else defined[:count]


class Converter(Chip):
    """A chip that converts again and again."""

    _due_s = inf
    _period_s = 1.0
    _ready = False
    _pointer = 0

    def _converted_at_s(self, t_s: float) -> float | None:
        if t_s < self._due_s:
            return None
        latest_s = t_s - (t_s - self._due_s) % self._period_s
        self._due_s, self._ready = latest_s + self._period_s, True
        return latest_s
