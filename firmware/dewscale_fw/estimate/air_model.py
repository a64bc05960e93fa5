"""How the air's vapour pressure e follows the water's surface.

    delay × dj/dt = fan × (e_surface − e) − j               what is on its way from the tray
    de/dt = exchange × (j + offset + wick − buffer × thirst + freed)

`thirst` is what a thick specimen takes after a change of RH, `freed` is what warming does by itself, and
`offset` is all that the model lacks. Each is in pascals: the e_surface that would do as much.
"""

from dewscale_fw import CYCLE_S

# The rig's constants, by their place in a list: per second, per second, no unit, seconds, K/W.
EXCHANGE, FOLLOW, BUFFER, DELAY, LAYERS = range(5)

# Weights and time constants that fit the uptake of a thick slab behind a surface resistance.
_DEPTHS = ((0.45, CYCLE_S / 45), (0.33, CYCLE_S / 450), (0.22, CYCLE_S / 7000))
_GAS_PER_K = 1 / 295  # warming raises the pressure of the vapour that is there,
_WALLS_S_PER_K = 0.8  # and draws a little more from bare steel
WICK = 0.012  # of what the air lacks of saturation: 10 g a day at 33 %RH, against a nominal tray
LEAST_PA = 10  # no chamber is so dry, and a dew point needs some vapour
_FADE_S = 10_800  # an offset dies away, as a specimen's thirst does


class Sources:
    """What acts on the air beside the tray, as far as it can be foreseen."""

    def __init__(self, rh: float) -> None:
        self._remembered = [rh] * len(_DEPTHS)  # the RH, at three depths of a specimen
        self.pa = self.thirst_pa = 0.0

    def follow(
        self, rig: list[float], vapour_pa: float, full_pa: float, air_k_per_s: float, shut: bool
    ) -> None:
        remembered, rh, thirst = self._remembered, vapour_pa / full_pa, 0.0
        for i, (weight, share) in enumerate(_DEPTHS):
            above = rh - remembered[i]
            remembered[i] += share * above
            thirst += weight * above
        self.thirst_pa = full_pa * thirst
        freed_pa = vapour_pa * air_k_per_s * (_WALLS_S_PER_K + _GAS_PER_K / rig[EXCHANGE])
        self.pa = (0 if shut else WICK * (full_pa - vapour_pa)) - rig[BUFFER] * self.thirst_pa + freed_pa


class Air:
    """One account of the air. There are two: the psychrometer's, and the tray's."""

    def __init__(self, vapour_pa: float) -> None:
        self.pa = vapour_pa
        self.arriving_pa = self.offset_pa = 0.0

    def copy(self, other: "Air") -> None:
        self.pa, self.arriving_pa, self.offset_pa = other.pa, other.arriving_pa, other.offset_pa

    def shift(self, by_pa: float) -> None:
        """The air is moister by this, and something keeps it so."""
        self.pa += by_pa
        self.offset_pa += by_pa

    def move(self, rig: list[float], surface_pa: float, fan: float, sources_pa: float) -> float:
        """Go on by a cycle, and return the change."""
        sent_pa = fan * (surface_pa - self.pa)
        self.arriving_pa += (sent_pa - self.arriving_pa) * CYCLE_S / (rig[DELAY] + CYCLE_S)
        change_pa = CYCLE_S * rig[EXCHANGE] * (self.arriving_pa + self.offset_pa + sources_pa)
        self.pa = max(self.pa + change_pa, LEAST_PA)
        self.offset_pa *= 1 - CYCLE_S / _FADE_S
        return change_pa
