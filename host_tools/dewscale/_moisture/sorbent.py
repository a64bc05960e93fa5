"""How a material holds and passes water vapour."""

from dataclasses import dataclass, replace

import numpy as np

from dewscale._moisture.specimen import Array

AIR_PERMEABILITY = 2e-10  # kg/(m s Pa); μ is this over the material's
SORPTION_J_PER_KG = 2.6e6  # condensation, and a little for binding
SATURATION_PER_K = 0.06  # the share by which p_sat rises, at room temperature
TURN = 0.12  # a usual `Sorbent.turn`
ISOTHERM_C = 20  # the temperature at which an isotherm is stated
RH_GRID = np.linspace(0, 1, 201)
RH_MIDDLES = (RH_GRID[1:] + RH_GRID[:-1]) / 2


@dataclass(frozen=True, eq=False)
class Sorbent:
    """The arrays have an entry for each interval of RH_GRID."""

    capacities: Array  # kg/m³ for a unit of RH, midway between the isotherm's branches
    permeability: Array | float  # kg/(m s Pa)
    loop: float = 0.0  # half the width of the sorption loop, in RH
    rh_per_k: float = 0.0  # how RH rises with temperature while the water stays the same
    turn: float = TURN  # of RH: a scanning curve goes two thirds of the way to the other branch in this

    def contents(self) -> Array:
        """The isotherm on RH_GRID, in kg/m³."""
        return np.append(0, np.cumsum(self.capacities * np.diff(RH_GRID)))

    def capacity(self, low_rh: float, high_rh: float) -> float:
        """The isotherm's mean slope over a range of RH."""
        return float(np.ptp(np.interp((low_rh, high_rh), RH_GRID, self.contents())) / (high_rh - low_rh))

    def usual_loop(self, swing_rh: float) -> float:
        """The loop that, with the usual turn, would hold back as much in cycles of this size."""
        share = np.tanh(swing_rh / 2 / self.turn) / np.tanh(swing_rh / 2 / TURN)
        return float(min(self.loop * share, TURN / 2))

    def scaled(self, capacity: float, mu: float) -> "Sorbent":
        """The same material with its capacity and its μ multiplied."""
        return replace(self, capacities=capacity * self.capacities, permeability=self.permeability / mu)


def turned(side: Array, change: Array, turn: Array) -> Array:
    """Where a material lies between the drying branch, −1, and the wetting branch, 1, after a change of RH.

    It follows the isotherm at an RH that is `side × loop` behind its own. The side changes gradually after RH
    turns, as in Dahl's model of friction.
    """
    after: Array = (turn * side + change) / (turn + np.abs(change))
    return after
