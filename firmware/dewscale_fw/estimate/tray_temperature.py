"""The tray's true temperature, and how strongly it responds.

    dT/dt = leak × (watts flowing in) − pull × (watts pumped out)

The watts are those of a nominal 10 A module under a nominal tray. `leak` and `pull`, in K/s per nominal
watt, carry everything in which a rig differs. Every weighing switches the drive off, which tells them apart.
"""

from dewscale_fw import CYCLE_S, peltier
from dewscale_fw.estimate.kalman import Kalman, clamp
from dewscale_fw.estimate.proof import Proof
from dewscale_fw.estimate.state import State

_NOMINAL_K_PER_J = 1 / 900  # an aluminium tray with 150 g of water
_LEAST_K_PER_J, _MOST_K_PER_J = 0.1 * _NOMINAL_K_PER_J, 8 * _NOMINAL_K_PER_J
_SENSOR_LAG_S = 8  # a small potted probe in water
_FOLLOW = CYCLE_S / (_SENSOR_LAG_S + CYCLE_S / 2)

_READING, _TRUE, _LEAK, _PULL = range(4)
_SPREAD = (0.01, 0.05, 0.5 * _NOMINAL_K_PER_J, 0.5 * _NOMINAL_K_PER_J)  # at the start
_JUMP_K = 1  # more than the model can miss in a cycle: a refill, or a thermometer that has come back
# What a cycle adds to the variances of the temperature, the leak and the pull: at rest, and for each K² that
# the tray has moved, since the model is least sure then.
_TRUE_K2, _TRUE_MOVING = 2e-7, 1e-2
_LEAK_K2_PER_J2, _PULL_K2_PER_J2, _RATES_MOVING_PER_J2 = 1e-12, 1e-13, 1e-8
_LEAST_NOISE_K2 = 0.004**2  # a TMP117's own
_NOISE_CYCLES = 100  # the noise is averaged over these


class TrayTemperature:
    def __init__(self, reading_c: float, learned: list[float] | None) -> None:
        self._filter = Kalman([reading_c, reading_c] + (learned or [_NOMINAL_K_PER_J] * 2), _SPREAD)
        self._proof = Proof(self._filter.x[_LEAK:])
        self.c = reading_c
        self.change_k = self._inflow_w = self._across_k = self._surprise_k = self._noise_k2 = 0.0
        self._cycles = 0

    def learned(self) -> list[float]:
        return self._proof.proved

    def prove(self, sound: bool) -> None:
        if self._proof.broken(sound):
            self._filter.x[_LEAK:] = self._proof.proved
        elif self._proof.due():
            self._proof.offer(self._filter.x[_LEAK:])

    def observe(
        self,
        reading_c: float | None,
        code: int,
        heater_w: float,
        fan: float,
        sink_c: float,
        from_air_w: float,
    ) -> None:
        """Account for a cycle at `code`. `from_air_w` is with the fan on."""
        kalman = self._filter
        x = kalman.x
        self._across_k = sink_c - x[_TRUE]
        conducted_w = peltier.W_PER_K * self._across_k
        self._inflow_w = conducted_w + from_air_w
        in_j = CYCLE_S * (conducted_w + fan * from_air_w)
        out_j = CYCLE_S * (peltier.pumped_w(code, self._across_k) - heater_w)
        self.change_k = change_k = x[_LEAK] * in_j - x[_PULL] * out_j
        x[_READING] += _FOLLOW * (x[_TRUE] + change_k / 2 - x[_READING])
        x[_TRUE] += change_k
        if reading_c is not None:
            if abs(reading_c - x[_READING]) > _JUMP_K:
                kalman.restart(_READING, reading_c, _SPREAD[_READING])
                kalman.restart(_TRUE, reading_c, _JUMP_K)
            moving = change_k * change_k
            kalman.link(_READING, (_READING, -_FOLLOW), (_TRUE, _FOLLOW))
            kalman.link(_TRUE, (_LEAK, in_j), (_PULL, -out_j))
            rates = _RATES_MOVING_PER_J2 * moving
            kalman.blur(
                (0.0, _TRUE_K2 + _TRUE_MOVING * moving, _LEAK_K2_PER_J2 + rates, _PULL_K2_PER_J2 + rates)
            )
            kalman.observe(_READING, reading_c, self._noise(reading_c - x[_READING]))
            x[_LEAK] = clamp(x[_LEAK], _LEAST_K_PER_J, _MOST_K_PER_J)
            x[_PULL] = clamp(x[_PULL], _LEAST_K_PER_J, _MOST_K_PER_J)
        self.c = x[_TRUE]

    def _noise(self, surprise_k: float) -> float:
        """The thermometer's variance. Noise changes from cycle to cycle, and a model's error does not."""
        step_k, self._surprise_k = surprise_k - self._surprise_k, surprise_k
        self._cycles = min(self._cycles + 1, _NOISE_CYCLES)
        self._noise_k2 += (step_k * step_k / 2 - self._noise_k2) / self._cycles
        return max(self._noise_k2, _LEAST_NOISE_K2)

    def describe(self, state: State) -> None:
        x = self._filter.x
        state.tray_c, state.across_k = self.c, self._across_k
        state.idle_k_per_s, state.k_per_j = x[_LEAK] * self._inflow_w, x[_PULL]
