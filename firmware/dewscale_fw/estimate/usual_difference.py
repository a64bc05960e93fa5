"""How two sound instruments differ. It is learned when a climate is first met, and then held.

If it went on learning, it would learn a slow fault too.
"""

from math import sqrt

from dewscale_fw.estimate.kalman import Kalman

_DEVIATIONS = 3  # that a sound difference may stray
_NEW, _KNOWN = 1.5, 0.5  # learning starts where it is less sure than this, times its noise, and ends at this


class UsualDifference:
    """It is the sum of terms × factors. `first` has each factor's first guess and its deviation."""

    def __init__(self, first: tuple[tuple[float, float], ...], learned: list[list[float]] | None) -> None:
        self._filter = Kalman([row[0] for row in first], tuple(row[1] for row in first))
        self._learning = False
        if learned:
            self._filter.x, self._filter.p = learned[0], learned[1:]

    def learned(self) -> list[list[float]]:
        return [self._filter.x] + self._filter.p

    def blur(self, index: int, by: float) -> None:
        """A factor that is being learned may change by this, since the climate has not yet settled."""
        self._filter.p[index][index] += by * by * self._learning

    def excess(
        self, terms: tuple[float, ...], difference: float, noise: float, calm: bool = False
    ) -> tuple[float, float]:
        """How far a difference is beyond the usual, and how far it may be. It is learned from, if `calm`."""
        kalman = self._filter
        along = kalman.along(terms)
        unsure = abs(sum([term * part for term, part in zip(terms, along)]))
        excess = difference - sum([term * factor for term, factor in zip(terms, kalman.x)])
        most = _DEVIATIONS * sqrt(unsure + noise * noise)
        if calm and abs(excess) < most:
            self._learning = sqrt(unsure) > noise * (_KNOWN if self._learning else _NEW)
            if self._learning:
                kalman.correct(along, excess, unsure + noise * noise)
                excess *= noise * noise / (unsure + noise * noise)
        return excess, most
