"""A sensor's reading, smoothed for comparison and watched for jumps."""

from dewscale_fw import CYCLE_S

SMOOTH_S = 8
_SHARE = CYCLE_S / (SMOOTH_S + CYCLE_S)
_SCATTER_S, _SCATTERS = 300, 5  # its mean scatter over this long, times this, is no jump: 4 deviations


class Reading:
    """`level` is the smoothed reading, and `late` is that with the wet bulb's lag in place of its own."""

    def __init__(self, jump: float) -> None:
        self._jump, self._scatter, self._lagging = jump, jump / _SCATTERS, 0.0
        self.level: float | None = None
        self.late: float | None = None

    def jumps(self, value: float | None, follow: float = 0, lag_s: float = 0, driven: float = 0) -> bool:
        """Take a reading. `follow` is the wet bulb's rate, and `driven` a change that is expected."""
        if value is None or self.level is None:
            self.level = self.late = value
            self._lagging = value or 0.0
            return False
        step = value - self.level - driven
        self.level += driven + _SHARE * step
        self._lagging += (self.level - self._lagging) * CYCLE_S * follow
        self.late = self._lagging + lag_s * follow * (self.level - self._lagging)
        most = self._jump + _SCATTERS * self._scatter + abs(driven) / _SHARE / 2
        self._scatter += (min(abs(step), most) - self._scatter) * CYCLE_S / _SCATTER_S
        return abs(step) > most
