"""The tray's water between weighings.

    dm/dt = −conductance × (e_tray − e_air) − drain

`drain` stands for the wick and for the thermometers' offsets. Both constants are learned from the
weighings in every mode, so a flux step starts with them known.
"""

from math import sqrt

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.kalman import Kalman, clamp
from dewscale_fw.estimate.state import State

_MASS, _CONDUCTANCE, _DRAIN = 0, 1, 2
_NOMINAL = [0.018, 0.2]  # g/(h Pa) and g/h, for a tray that treats 0.7 litres of air a second
_SPREAD = (1.5, 0.01, 0.3)  # at the start
_LEAST_CONDUCTANCE, _MOST_CONDUCTANCE = 0.004, 0.1  # a fifth of that tray, and five times it
_CYCLE_H = CYCLE_S / 3600
# What is added to the variances: for each g² that has moved, since the model is least sure then; and an hour.
_MASS_MOVING, _DRAIN_MOVING_PER_H2 = 1e-3, 2e-2
_CONDUCTANCE_PER_H, _DRAIN_PER_H = 1e-8, 4e-3
_REFILL_G, _DEVIATIONS = 2, 3  # less than a spoonful is not worth anyone's while
_FASTEST_G_PER_H = 30  # what saturated air gives to a cold tray


class Water:
    def __init__(self, saved: list[float] | None) -> None:
        self._filter = Kalman(list(saved or [0.0] + _NOMINAL), _SPREAD)
        self._known = saved is not None
        # Summed from zero at each weighing: a 32-bit float near 150 g would round a cycle's change badly.
        self._pa_hours = self._hours = self._unseen_g = 0.0
        self._after_reset = True

    def saved(self) -> list[float] | None:
        return [self._mass_g()] + self._filter.x[_CONDUCTANCE:] if self._known else None

    def _mass_g(self) -> float:
        x = self._filter.x
        return x[_MASS] - x[_CONDUCTANCE] * self._pa_hours - x[_DRAIN] * self._hours

    def flow(self, tray_less_air_pa: float, seen: bool) -> None:
        """Count a cycle. In an outage or a dispute it is not `seen` how much water moves."""
        self._pa_hours += tray_less_air_pa * _CYCLE_H
        self._hours += _CYCLE_H
        if not seen:
            self._unseen_g += _FASTEST_G_PER_H * _CYCLE_H

    def weigh(self, mass_g: float, uncertainty_g: float) -> float:
        """Take a weighing. Returns the grams that someone has added or removed since the last, or 0."""
        kalman = self._filter
        expected_g = self._mass_g()
        moved = (expected_g - kalman.x[_MASS]) ** 2
        kalman.x[_MASS] = expected_g
        kalman.link(_MASS, (_CONDUCTANCE, -self._pa_hours), (_DRAIN, -self._hours))
        drain = _DRAIN_PER_H * self._hours + _DRAIN_MOVING_PER_H2 * moved
        kalman.blur((_MASS_MOVING * moved, _CONDUCTANCE_PER_H * self._hours, drain))
        jump_g = mass_g - expected_g
        natural = abs(jump_g) < _REFILL_G + self._unseen_g + _DEVIATIONS * sqrt(kalman.p[_MASS][_MASS])
        if natural and self._known and not self._unseen_g:
            kalman.observe(_MASS, mass_g, uncertainty_g * uncertainty_g)
            kalman.x[_CONDUCTANCE] = clamp(kalman.x[_CONDUCTANCE], _LEAST_CONDUCTANCE, _MOST_CONDUCTANCE)
        else:
            kalman.restart(_MASS, mass_g, uncertainty_g)
        # An uncooled tray loses water for as long as the board is off, and nothing says how long that was.
        natural = natural or not self._known or (self._after_reset and jump_g < 0)
        self._pa_hours = self._hours = self._unseen_g = 0.0
        self._known, self._after_reset = True, False
        return 0.0 if natural else jump_g

    def describe(self, state: State) -> None:
        state.water_g = self._mass_g()
        _, state.g_per_h_pa, state.drain_g_per_h = self._filter.x
