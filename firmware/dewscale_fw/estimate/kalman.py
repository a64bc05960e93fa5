"""A small extended Kalman filter."""


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


class Kalman:
    """The caller moves the states `x` by its model; the filter keeps their covariance `p`."""

    def __init__(self, states: list[float], deviations: tuple[float, ...]) -> None:
        self.x = states
        self._indices = tuple(range(len(states)))
        self.p = [[0.0] * len(states) for _ in states]
        for i in self._indices:
            self.restart(i, states[i], deviations[i])

    def restart(self, i: int, value: float, deviation: float) -> None:
        """Forget what is known of one state."""
        self.x[i] = value
        for k in self._indices:
            self.p[i][k] = self.p[k][i] = 0.0
        self.p[i][i] = deviation * deviation

    def link(self, i: int, *terms: tuple[int, float]) -> None:
        """The model has just added to state i the sum of slope × state j, over the terms (j, slope)."""
        p, indices = self.p, self._indices
        row = p[i][:]
        for j, slope in terms:
            other = p[j]
            for k in indices:
                row[k] += slope * other[k]
        own = row[i]
        for j, slope in terms:
            own += slope * row[j]
        row[i] = own
        p[i] = row
        for k in indices:
            p[k][i] = row[k]

    def blur(self, variances: tuple[float, ...]) -> None:
        """Each state has also changed at random, by these variances."""
        p = self.p
        for i in self._indices:
            p[i][i] += variances[i]

    def observe(self, i: int, value: float, variance: float) -> None:
        """Correct every state by a measurement of state i."""
        column = self.p[i][:]
        self.correct(column, value - self.x[i], column[i] + variance)

    def along(self, terms: tuple[float, ...]) -> list[float]:
        """Each state's covariance with the sum of terms × states."""
        return [sum([term * value for term, value in zip(terms, row)]) for row in self.p]

    def correct(self, covariances: list[float], surprise: float, variance: float) -> None:
        """Take a measurement's surprise, which has this variance and these covariances with the states."""
        p, x = self.p, self.x
        for j in self._indices:
            gain = covariances[j] / variance
            x[j] += gain * surprise
            row = p[j]
            for k in range(j + 1):
                p[k][j] = row[k] = row[k] - gain * covariances[k]
