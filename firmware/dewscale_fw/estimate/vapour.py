"""The air's vapour pressure by the psychrometer, and the rig's constants.

The wet bulb's reading w lags: dw/dt = follow × (wet-bulb temperature − w). A Kalman filter compares it with
`air_model` every ten seconds, and so learns from the room's ripple and from each change of target.
"""

from math import sqrt

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.air_model import BUFFER, DELAY, EXCHANGE, FOLLOW, LAYERS, LEAST_PA, Air, Sources
from dewscale_fw.estimate.air_temperature import AirTemperature
from dewscale_fw.estimate.kalman import Kalman, clamp
from dewscale_fw.estimate.noise import Noise
from dewscale_fw.estimate.proof import Proof
from dewscale_fw.estimate.surface import Surface
from dewscale_fw.psychro import saturation_growth_per_k, saturation_pa

_BLOCK = 5  # cycles to a correction, which keeps most cycles short
_BLOCK_S = _BLOCK * CYCLE_S
_READING, _VAPOUR, _OFFSET, _RIG = range(4)  # the filter's states. The rig's constants follow in their order

# For each constant: its first guess, least and most; how unsure the guess is, and how far it may wander in a
# day. The two rates' errors are relative.
_CONSTANTS = (
    (1 / 370, 1 / 6000, 1 / 50, 0.7, 0.05),  # exchange: a quarter of a cubic metre
    (1 / 60, 1 / 125, 1 / 20, 0.25, 0.02),  # follow: a wet wick on a small probe
    (0.3, 0, 8, 0.4, 0.1),  # buffer: a tenth of a square metre of wood
    (15, 0, 90, 15, 3),  # delay: one fan in a small box
    (0.04, 0, 0.5, 0.08, 0.02),  # layers: between a finned tray and a plain one
)
_WANDER = tuple(row[4] * row[4] * _BLOCK_S / 86_400 for row in _CONSTANTS)
_MOST_STEP = 0.2  # of a rate at one correction, since the filter is linear only nearby
_MIRROR = 0.85  # two lags in a row look much the same in either order. The chamber's is kept the longer

_MOST_PA = 20_000  # saturation at 60 °C
_MOST_OFFSET_PA = 3000  # more than an open lid gives
_START_PA, _START_OFFSET_PA = 100, 25  # how unsure the air is when the psychrometer comes into use
_READING_NOISE = 9  # a block's variance, to that of `Noise`: eddies are slower than `Noise` can see
_EDDY_NOISE = 60  # the same for the air that reaches the wick, which is unsteady in moisture too
_VAPOUR_PA2, _OFFSET_PA2 = 1e-3, 0.1  # what a block adds to their variances in a chamber at rest,
_MOVING = 0.05  # and for each Pa² by which the air has moved: no specimen is quite the model's
_PRODUCT = 12  # a linear filter ignores the product of two errors, and would soon grow sure of wrong values
# While the model keeps missing on one side, by so many deviations, the offset is let go by this much a block.
_MISFIT_S, _MISFIT, _MISFIT_PA2 = 60, 1.0, 3
_STRANGE, _KNOWN = 2, 0.15  # deviations of misfit, and the relative one of the chamber's time constant
_MOST_MISFIT = 8  # a wick that dries misses by hundreds, and must not make the filter wild


class Vapour:
    """`air` is the estimate and `rig` the constants."""

    def __init__(self, vapour_pa: float, learned: list[float], wet_noise_k: float | None) -> None:
        """`learned` is the constants and then their deviations, or as many of them as are known."""
        first = [row[0] for row in _CONSTANTS] + [row[3] for row in _CONSTANTS]
        self._proof = Proof(learned + first[len(learned) :])
        self.air = Air(vapour_pa)
        self.noise = Noise(wet_noise_k)
        self.rig: list[float] = []
        self._filter = Kalman([0.0] * (_RIG + len(_CONSTANTS)), (0,) * (_RIG + len(_CONSTANTS)))
        self._reading = False
        self._cycles = 0
        self._misfit = 0.0
        self._sums = [0.0] * 6
        self._go_back()

    def learned(self) -> list[float]:
        return self._proof.proved

    def _go_back(self) -> None:
        self.rig, deviations = self._proof.proved[: len(_CONSTANTS)], self._proof.proved[len(_CONSTANTS) :]
        for i, deviation in enumerate(deviations):
            self._filter.restart(_RIG + i, 0.0, deviation)
        self.unsure = deviations[EXCHANGE]  # the relative one of the chamber's time constant

    def learn(self, allowed: bool) -> None:
        if self._proof.broken(allowed):
            self._go_back()
        elif self._proof.due():
            p = self._filter.p
            self._proof.offer(self.rig + [sqrt(abs(p[i][i])) for i in range(_RIG, len(p))])

    def miss(self, other: Air) -> None:
        """There is no psychrometer. When it is back, the filter will start from the other account."""
        self.air.copy(other)
        self._reading = False

    def observe(
        self,
        wet_c: float | None,
        dry: AirTemperature,
        surface: Surface,
        sources: Sources,
        fan: float,
        pa_per_k: float,
    ) -> None:
        """Account for one cycle. `pa_per_k` is the psychrometer's coefficient times the pressure."""
        air, kalman, sums = self.air, self._filter, self._sums
        arrived_pa = air.arriving_pa
        change_pa = air.move(self.rig, surface.pa, fan, sources.pa)
        if not self._reading:
            if wet_c is not None:
                self._reading, self._cycles, self._sums = True, 0, [0.0] * len(sums)
                kalman.restart(_READING, wet_c, 3 * self.noise.k)
                kalman.restart(_VAPOUR, 0.0, _START_PA)
                kalman.restart(_OFFSET, 0.0, _START_OFFSET_PA)
            return
        # One Newton step from the reading finds the temperature to which the wet bulb is heading.
        w = kalman.x[_READING]
        wick_pa = saturation_pa(w)
        k_per_pa = CYCLE_S * self.rig[FOLLOW] / (wick_pa * saturation_growth_per_k(w) + pa_per_k)
        unbalanced_pa = air.pa - change_pa / 2 - wick_pa - pa_per_k * w
        kalman.x[_READING] = w = w + k_per_pa * (unbalanced_pa + pa_per_k * dry.rough_c)
        sums[0] += 0 if wet_c is None else wet_c - w
        sums[1] += k_per_pa * (unbalanced_pa + pa_per_k * dry.c)
        sums[2] += change_pa
        sums[3] += sources.thirst_pa
        sums[4] += air.arriving_pa - arrived_pa
        sums[5] += fan * surface.layer_pa
        self._cycles += 1
        if self._cycles == _BLOCK:
            self._link(_BLOCK * k_per_pa, fan, _BLOCK * k_per_pa * pa_per_k * dry.noise.k)
            self._correct(sums[0] / _BLOCK)
            self._cycles, self._sums = 0, [0.0] * len(sums)

    def _link(self, k_per_pa: float, fan: float, eddy_k: float) -> None:
        """Tell the filter how the block's changes hung on each state, and what it could not foresee."""
        kalman, rig, p = self._filter, self.rig, self._filter.p
        _, bulb_k, change_pa, thirst_pa, arrived_pa, layer_pa = self._sums
        share = CYCLE_S * rig[EXCHANGE]
        to_reading = [(_READING, -_BLOCK_S * rig[FOLLOW]), (_VAPOUR, k_per_pa)]
        to_vapour = [(_VAPOUR, -(fan + rig[BUFFER] / 2) * _BLOCK * share), (_OFFSET, _BLOCK * share)]
        wander: tuple[float, ...] = (0.0,) * len(_WANDER)
        # On a rig that is known, what keeps missing is more likely a lid than a constant.
        if self._proof.sound and (abs(self._misfit) < _STRANGE or self.unsure > _KNOWN):
            wander = _WANDER
            to_reading.append((_RIG + FOLLOW, bulb_k))
            to_vapour += [
                (_RIG + EXCHANGE, change_pa),
                (_RIG + BUFFER, -share * thirst_pa),
                (_RIG + DELAY, -rig[EXCHANGE] * arrived_pa),
                (_RIG + LAYERS, share * layer_pa),
            ]
        kalman.link(_READING, *to_reading)
        kalman.link(_VAPOUR, *to_vapour)
        product = (_BLOCK * share) ** 2 * p[_RIG][_RIG] * (p[_OFFSET][_OFFSET] + p[_VAPOUR][_VAPOUR])
        misfit = max(abs(self._misfit) / _MISFIT - 1, 0)
        kalman.blur(
            (
                _EDDY_NOISE * eddy_k * eddy_k,
                _VAPOUR_PA2 + _PRODUCT * product * self._proof.sound,
                _OFFSET_PA2 + _MOVING * change_pa * change_pa + _MISFIT_PA2 * misfit / (_BLOCK * share) ** 2,
            )
            + wander
        )

    def _correct(self, surprise_k: float) -> None:
        kalman, rig, air = self._filter, self.rig, self.air
        x, variance = kalman.x, _READING_NOISE * self.noise.k * self.noise.k
        deviations = surprise_k / sqrt(abs(kalman.p[_READING][_READING]) + variance)
        self._misfit += (clamp(deviations, -_MOST_MISFIT, _MOST_MISFIT) - self._misfit) * _BLOCK_S / _MISFIT_S
        kalman.observe(_READING, x[_READING] + surprise_k, variance)
        # All but the reading are errors, which are now folded into the estimate.
        air.pa = clamp(air.pa + x[_VAPOUR], LEAST_PA, _MOST_PA)
        air.offset_pa = clamp(air.offset_pa + x[_OFFSET], -_MOST_OFFSET_PA, _MOST_OFFSET_PA)
        for i, (_, least, most, _, _) in enumerate(_CONSTANTS):
            step = rig[i] * clamp(x[_RIG + i], -_MOST_STEP, _MOST_STEP) if i <= FOLLOW else x[_RIG + i]
            rig[i] = clamp(rig[i] + step, least, most)
        rig[EXCHANGE] = min(rig[EXCHANGE], _MIRROR * rig[FOLLOW])
        self.unsure = sqrt(abs(kalman.p[_RIG][_RIG]))
        x[1:] = [0.0] * (len(x) - 1)
