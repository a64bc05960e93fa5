"""What the fit is free to choose, what is believed of each beforehand, and the slab that a choice stands for.

Only the first two are wanted. The rest are there so that they neither bias those nor go missing from their
intervals. Each is believed usual until the weighings show otherwise.
"""

from dataclasses import dataclass
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from dewscale._moisture.layers import Layer, Stack
from dewscale._moisture.sample import USUAL_RESISTANCE, Sample
from dewscale._moisture.slab import CELLS
from dewscale._moisture.sorbent import AIR_PERMEABILITY, RH_GRID, RH_MIDDLES, Sorbent
from dewscale._moisture.specimen import Array

EFFUSIVITY, CAPACITY, RESISTANCE, START, LOOP, INSULATION, HEAT, SCANNING = range(8)
SHAPE = slice(8, 11)
NUDGES = 2e-3 * np.array([1, 1, 1, 0.1, 0.05, 0.3, 3, 3, 1, 1, 1])  # for derivatives: 0.2 % of the uptake

_USUAL_J_PER_KG_K, _USUAL_DENSITY = 1200, 600  # between minerals and wood


class Prior(NamedTuple):
    value: float
    spread: float  # a standard deviation
    least: float = -inf
    most: float = inf


def priors(sample: Sample, first_rh: float, width_rh: float) -> list[Prior]:
    heat = _USUAL_J_PER_KG_K * (sample.density_kg_per_m3 or _USUAL_DENSITY) * sample.depth_m
    return [
        Prior(log(3e-7), 4, log(1e-10), log(1e-4)),  # ln effusivity: from plastics to textiles
        Prior(log(50), 3, log(0.01), log(1e5)),  # ln capacity: from mineral wool to silica gel
        # A wet cloth gives the resistance to 10 %. Otherwise: from a brisk fan to still air.
        Prior(log(sample.resistance or USUAL_RESISTANCE), 0.05 if sample.resistance else 0.6, 0, log(1e11)),
        Prior(first_rh, 0.3, -0.01, 1.01)
        if sample.start_rh_pct is None
        else Prior(sample.start_rh_pct / 100, 0.005),
        Prior(0.02, 0.03, 0, 0.06),  # nearly every material has a loop, and wood's is about ±3 %RH
        Prior(0.12, 0.2, 0, 1),  # m² K/W: convection alone gives 0.3, and with radiation 0.12
        Prior(log(heat), 0.7, log(heat) - 4, log(heat) + 4),
        # A scanning curve may cross the loop within a few %RH, or hardly at all.
        Prior(log(0.1), 1, log(0.01), log(3)),
        # ln capacity may change by 1 over half the range of RH, and has smaller waves than that.
        *(Prior(0, share * width_rh, -2, 2) for share in (0.8, 0.5, 0.3)),
    ]


@dataclass(frozen=True)
class Family:
    """The slabs of one depth. Outside the run's range of RH their capacity stays as at its ends."""

    depth_m: float
    low_rh: float
    high_rh: float
    full_pa: float

    def capacities(self, choices: Array) -> Array:
        """Their logarithms are short series of cosines, which cannot run wild at the ends of the range."""
        angles = np.interp(RH_MIDDLES, (self.low_rh, self.high_rh), (0, np.pi))
        return np.asarray(
            np.exp(choices[:, [CAPACITY]] + choices[:, SHAPE] @ np.cos(np.outer((1, 2, 3), angles)))
        )

    def permeability(self, choices: Array) -> Array:
        return np.asarray(self.full_pa * np.exp(2 * choices[:, EFFUSIVITY] - choices[:, CAPACITY]))

    def slabs(self, choices: Array) -> list[Stack]:
        """`choices` has a row for each. With a turn under twice the loop, more RH would mean less water."""
        sorbents = [
            Sorbent(capacities, permeability, choice[LOOP], turn=2 * choice[LOOP] + exp(choice[SCANNING]))
            for capacities, permeability, choice in zip(
                self.capacities(choices), self.permeability(choices), choices, strict=True
            )
        ]
        return [
            Stack(
                [Layer(sorbent, self.depth_m, CELLS, exp(choice[RESISTANCE]))],
                choice[START],
                insulation=choice[INSULATION],
                heat_j_per_m2_k=exp(choice[HEAT]),
            )
            for sorbent, choice in zip(sorbents, choices, strict=True)
        ]

    def properties(self, choices: Array, low_rh: float, high_rh: float) -> Array:
        """Columns of ln effusivity, ln μ and ln capacity, which is the isotherm's chord over a range."""
        inside = np.clip(np.minimum(RH_GRID[1:], high_rh) - np.maximum(RH_GRID[:-1], low_rh), 0, None)
        capacity, permeability = self.capacities(choices) @ inside / inside.sum(), self.permeability(choices)
        effusivity = np.sqrt(permeability * capacity / self.full_pa)
        return np.log(np.column_stack([effusivity, AIR_PERMEABILITY / permeability, capacity]))
