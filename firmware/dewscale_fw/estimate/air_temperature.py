"""The air's true temperature, and how fast it is changing, from a thermometer that lags behind it."""

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.noise import BLOCK_S, Noise

# The best memory for such an observer goes as the cube root of the noise over what the room does. It is this
# when the air takes a second to move by its noise.
_MEMORY_S = 19
_LEAST_MEMORY_S, _MOST_MEMORY_S = 28, 110  # beyond these the drive is rough, or a thermostat is not followed
_RESTLESS_S = 1800  # the room's restlessness is averaged over a thermostat's cycle or so
_ORDINARY_K_PER_S, _STILL_K_PER_S = 7e-4, 1e-6  # until it is known, and the least that it is taken to be
_SLOPE_SCALE = 0.75  # the observer overshoots at each turn of a thermostat, and a slope is mostly noise


class AirTemperature:
    """A third-order Butterworth observer follows the reading; the air is the reading plus lag × slope."""

    def __init__(self, reading_c: float, noise_k: float | None) -> None:
        self.noise = Noise(noise_k)
        self._smooth_c = self._last_c = self.c = self.rough_c = reading_c
        self._slope = self._curve = self.k_per_s = 0.0
        self._restless_k_per_s = _ORDINARY_K_PER_S
        self._retune()

    def _retune(self) -> None:
        self._restless_k_per_s += (abs(self._slope) - self._restless_k_per_s) * BLOCK_S / _RESTLESS_S
        memory_s = _MEMORY_S * (self.noise.k / max(self._restless_k_per_s, _STILL_K_PER_S)) ** (1 / 3)
        self._memory_s = clamp(memory_s, _LEAST_MEMORY_S, _MOST_MEMORY_S)

    def listen(self, reading_c: float | None) -> None:
        """Measure the noise, of the thermometer's own readings only."""
        if self.noise.observe(reading_c):
            self._retune()

    def observe(self, reading_c: float | None, lag_s: float) -> None:
        if reading_c is None:  # for a few cycles at most; then `Climate` supplies a guess
            reading_c = self._last_c + CYCLE_S * self._slope
        # The cycle's mean, unfiltered: noisy, but with no delay, and its noise cancels in a sum.
        self.rough_c = reading_c + (lag_s / CYCLE_S - 0.5) * (reading_c - self._last_c)
        self._last_c = reading_c
        self._smooth_c += CYCLE_S * self._slope
        self._slope += CYCLE_S * self._curve
        memory_s = self._memory_s
        pull_k = CYCLE_S / memory_s * (reading_c - self._smooth_c)
        self._smooth_c += 2 * pull_k
        self._slope += 2 * pull_k / memory_s
        self._curve += pull_k / (memory_s * memory_s)
        self.c = self._smooth_c + lag_s * self._slope
        self.k_per_s = _SLOPE_SCALE * (self._slope + lag_s * self._curve)
