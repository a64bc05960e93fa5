"""The tray and the beam as a hygrometer, which no leak and no specimen can mislead.

Air that is moister than the water's surface condenses in the tray, wherever its moisture came from. So the
air's vapour pressure is the tray's, plus a resistance times the rate at which the tray gains mass.
"""

from math import exp, sqrt

from dewscale_fw.estimate.air_model import WICK
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.state import Weight
from dewscale_fw.estimate.usual_difference import UsualDifference

_MEMORY_H = 1 / 6  # weighings are pooled over this long, which brings their noise down to about 0.3 %RH
_PA_PER_G_PER_H = 54  # a nominal tray's resistance
_USUAL = (
    (0, 25),  # Pa: the thermometers' offsets
    (0.04, 0.12),  # K/W: the water's layers
    (WICK, 0.03),  # of what the air lacks of saturation: the wick, and the psychrometer's coefficient
    (0, 0.4),  # the relative error of the resistance
)
_UNEXPLAINED_PA, _UNEXPLAINED = 12, 0.1  # what the model lacks: at rest, and as a share of the flow
_RIM = 0.12  # of the tray's exchange may be on its cold rim, whose dew is weighed until it drips off


class BeamCheck:
    """`gap_pa` is how far the beam has lately stood above the model. It says nothing if `unsure_pa` is 0."""

    def __init__(self, learned: list[list[float]] | None) -> None:
        self.usual = UsualDifference(_USUAL, learned)
        self.restart()

    def restart(self) -> None:
        """The time since the last weighing cannot be accounted for."""
        self._mass_g: float | None = None
        self._sums: dict[str, float] = {}
        self._pooled: dict[str, float] = {}
        self.gap_pa = self.unsure_pa = self._above_pa = 0.0

    def add(self, hours: float, values: dict[str, float]) -> None:
        """Vapour pressures are counted from the tray's."""
        for name, value in values.items():
            self._sums[name] = self._sums.get(name, 0) + hours * value

    def _mean(self, name: str) -> float:
        return self._pooled.get(name, 0) / self._pooled["hours"]

    def excess_pa(self, name: str, gap_pa: float) -> float:
        """How far a sensor that is `gap_pa` above the model stands above the beam, both lately and now."""
        lately_pa, now_pa = self._mean(name) - self._above_pa, gap_pa - self.gap_pa
        return lately_pa if abs(lately_pa) < abs(now_pa) else now_pa

    def sure_pa(self, pa: float) -> float:
        """As much of a difference as the beam is sure of."""
        return pa**3 / (pa**2 + (self.unsure_pa / 2) ** 2)

    def weigh(self, weight: Weight, moving_pa: float, learning: bool) -> None:
        sums, before_g, self._sums, self._mass_g = self._sums, self._mass_g, {}, weight.mass_g
        if before_g is None or not sums.get("hours"):
            return
        sums["gained"], kept = weight.mass_g - before_g, exp(-sums["hours"] / _MEMORY_H)
        self._pooled = {name: kept * self._pooled.get(name, 0) + sums[name] for name in sums}
        mean = self._mean
        flow_pa, shown_pa = _PA_PER_G_PER_H * mean("gained"), mean("psychrometer")
        terms = (1.0, mean("layers"), mean("lack"))
        rest_pa = _PA_PER_G_PER_H * sqrt(2) * weight.uncertainty_g / self._pooled["hours"]
        rest_pa, usual, apart_pa = max(rest_pa, _UNEXPLAINED_PA), self.usual, shown_pa - flow_pa
        usual.blur(2, max(abs(moving_pa) - _UNEXPLAINED_PA, 0) / max(terms[2], 100))
        usual.excess(terms + (flow_pa,), apart_pa, rest_pa + _UNEXPLAINED * abs(flow_pa), learning)
        # A flow excuses an error only as far as both find it, or a fault of either would excuse itself.
        due_pa = usual.excess(terms + (0.0,), shown_pa, 0)[0]
        both_pa = clamp(flow_pa, min(due_pa, 0), max(due_pa, 0))
        excess_pa, most_pa = usual.excess(terms + (both_pa,), apart_pa, rest_pa + _UNEXPLAINED * abs(both_pa))
        self._above_pa = shown_pa - excess_pa
        self.gap_pa, self.unsure_pa = self._above_pa - mean("model"), most_pa + _RIM * max(mean("model"), 0)

    def shifted(self, by_pa: float) -> None:
        """The model has been corrected, and so is its past."""
        self.gap_pa -= by_pa
        for sums in (self._pooled, self._sums):
            sums["model"] = sums.get("model", 0) + by_pa * sums.get("hours", 0)
