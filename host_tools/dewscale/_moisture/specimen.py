"""The record of a specimen. A run and another instrument's table both become one, and results follow."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Span = tuple[float, float]

AREA_SHARE = 0.005  # a standard uncertainty: a millimetre on each side of a 30 cm square


@dataclass(frozen=True)
class Bias:
    """What one standard error of one systematic source does to the record. Biases are independent.

    A source with several degrees of freedom, such as a blank run's fit, gives several of the same name.
    """

    source: str
    uptake_g: Array  # at each weighing
    rh_pct: Array  # at each reading of the climate

    @cached_property
    def moves_rh(self) -> bool:
        return bool(self.rh_pct.any())


@dataclass(frozen=True)
class Specimen:
    climate_s: Array
    rh_pct: Array  # with straight lines across its holes, like `air_c`
    air_c: Array
    t_s: Array  # of the weighings
    uptake_g: Array  # since the first
    noise_g: float  # of one weighing
    biases: list[Bias] = field(default_factory=list)
    breaks_s: list[Span] = field(default_factory=list)  # water went astray, so later uptake may be offset
    blind_s: list[Span] = field(default_factory=list)  # the specimen's RH is not known
    area_m2: float | None = None
    dry_mass_g: float | None = None
    mass_g: float | None = None  # at the first weighing, if the specimen itself was on the balance
    steps: list[tuple[float, float, float]] = field(default_factory=list)  # start, end and level of RH
    air_assumed: bool = False
    # Losses and gains that may set in at any time, and then persist. Cycles show them by not closing, but a
    # result that rests on the whole course of the uptake must allow for them.
    drifts: list[Bias] = field(default_factory=list)

    def sound(self, first_s: float = -np.inf, last_s: float = np.inf) -> tuple["Specimen", Array]:
        """Without the weighings in a break or a blind spell, and a column for each stretch between breaks."""
        kept, stretch = (self.t_s >= first_s) & (self.t_s <= last_s), np.zeros(len(self.t_s))
        for start_s, end_s in self.breaks_s + self.blind_s:
            kept &= (self.t_s <= start_s) | (self.t_s >= end_s)
        for start_s, _ in self.breaks_s:
            stretch += self.t_s > start_s
        biases, drifts = (
            [replace(bias, uptake_g=bias.uptake_g[kept]) for bias in each]
            for each in (self.biases, self.drifts)
        )
        left = replace(self, t_s=self.t_s[kept], uptake_g=self.uptake_g[kept], biases=biases, drifts=drifts)
        return left, (stretch[kept, None] == np.unique(stretch[kept])).astype(float)

    def standard_g(self, weights: Array, rh_effects_g: list[float] | float = 0) -> float:
        """Of a weighted sum of the uptake. `rh_effects_g` is what each bias's error of RH adds to it."""
        biases_g = np.array([weights @ bias.uptake_g for bias in self.biases]) + rh_effects_g
        drifts_g = [weights @ drift.uptake_g for drift in self.drifts]
        others_g = self.noise_g * np.linalg.norm(weights), AREA_SHARE * weights @ self.uptake_g
        return float(np.linalg.norm([*biases_g, *drifts_g, *others_g]))
