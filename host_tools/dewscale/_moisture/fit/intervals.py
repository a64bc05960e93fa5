"""How far from the best fit each property may truly be.

The interval holds every slab that explains the weighings nearly as well as the best, once the model's own
error is allowed for. Slopes at the best fit give only a first guess at its ends, since the fit is lopsided:
every thick slab looks alike, and so does every slab that resists far less than its surface. So each end is
found by holding the property there and fitting all else again, which is the method of profile likelihood.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dewscale._moisture.fit.least_squares import Fit, Problem
from dewscale._moisture.fit.parameters import NUDGES
from dewscale._moisture.specimen import Array

WIDEST = np.log(1.4)  # as ln(1 + share), of a 95 % interval, for a value to be given
_END_CHI2 = 4  # a fit that loses by less lies within the 95 % interval
_BACK_FACE_CHI2 = 20  # what a bottomless slab must lose by: over four standard deviations
FELT = 0.3  # the Fourier number at which the back face begins to show
_THICKNESS_SHARE = 0.01  # a standard uncertainty
_FIRMNESS = 20  # with which a property is held: to this part of its distance from the best fit
_ENDLESS = 100  # of a logarithm
_MOST_TRIES = 3  # for one end
_HOPELESS = 2  # an end that slopes put this many times too far off is not sought

Logs = Callable[[Array], Array]  # from a row for each choice, to a column for each property's logarithm


def by_slopes(fit: Fit, logs_of: Logs) -> tuple[Array, Array, Array]:
    """The logarithms, their 95 % intervals, and for each a row of how the choice moves with it."""
    logs = logs_of(np.vstack([fit.choice, fit.choice + np.diag(NUDGES)]))
    slopes = (logs[1:] - logs[0]).T / NUDGES
    together = slopes @ fit.covariance
    variances = np.sum(together * slopes, axis=1)
    return logs[0], 2 * np.sqrt(variances), together / variances[:, None]


def _reach(problem: Problem, fit: Fit, logs_of: Logs, which: int, side: int, stated: float) -> float:
    """ln(1 + share), for the share by which a property may lie to one side. Beyond WIDEST it is a guess."""
    log, away, along = (each[which] for each in by_slopes(fit, logs_of))
    along, shift = side * along, side * (log - stated)
    furthest = side * np.log1p(side * np.expm1(WIDEST)) - shift
    aways, deviations = [0.0], [0.0]
    for _ in range(_MOST_TRIES):
        if not 0 < (tried := min(away, furthest)) > away / _HOPELESS:
            break

        def held(choices: Array, tried: float = tried) -> Array:
            return np.asarray(_FIRMNESS * ((logs_of(choices)[:, which] - log) / tried - side))

        other = problem.search(fit.choice + tried * along, held=held)
        aways.append(abs(logs_of(other.choice[None])[0, which] - log))
        deviations.append(np.sqrt(max(other.chi2 - fit.chi2, 1) / _END_CHI2))
        along, away = (other.choice - fit.choice) / aways[-1], aways[-1] / deviations[-1]
        if max(deviations) > 1:
            away = np.interp(1, sorted(deviations), sorted(aways))
        if abs(deviations[-1] - 1) < 0.1 or (deviations[-1] < 1 and tried == furthest):
            break
    return float(np.log1p(side * np.expm1(min(side * (shift + away), _ENDLESS))))


@dataclass(frozen=True)
class Intervals:
    fit: Fit  # the best, with a covariance that allows for the model's error
    logs: Array  # of effusivity, μ and capacity
    widths: Array  # the longer side of each one's interval
    reached: bool  # whether moisture reached the back face

    @classmethod
    def of(cls, problem: Problem, best: Fit, rivals: list[Fit], logs_of: Logs) -> "Intervals":
        logs, widths = logs_of(best.choice[None])[0], np.full(3, np.inf)
        bottomless = problem.search(best.choice, thick=True)
        reached = bottomless.chi2 - best.chi2 > _BACK_FACE_CHI2 and problem.fourier(best.choice) > FELT
        lenient, fit = problem.lenient(best)
        for which in range(3 if reached else 1):
            widths[which] = max(_reach(lenient, fit, logs_of, which, side, logs[which]) for side in (1, -1))
        for rival in [*rivals, bottomless]:  # a ridge may part these from the best
            if (room := 1 - max(rival.chi2 - best.chi2, 0) / _END_CHI2) > 0:
                other_logs, other_widths, _ = by_slopes(rival, logs_of)
                widths = np.maximum(widths, np.abs(other_logs - logs) + other_widths * np.sqrt(room))
        widths = np.hypot(widths, 2 * _THICKNESS_SHARE * np.array([0, 1, 1]))
        return cls(replace(best, covariance=fit.covariance), logs, widths, reached)
