"""Stacks of layers, and the cells into which the solver divides them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from dewscale._moisture.sorbent import RH_GRID, Sorbent
from dewscale._moisture.specimen import Array


@dataclass(frozen=True)
class Layer:
    sorbent: Sorbent
    thickness_m: float
    cells: int
    resistance: float = 0.0  # in front of it, of a surface or a paint, in m² s Pa/kg


@dataclass(frozen=True)
class Stack:
    """Layers from the air inwards, all at one temperature."""

    layers: Sequence[Layer]
    start_rh: float
    back_resistance: float = inf  # to the air behind it
    insulation: float = 0.0  # 1/h, in m² K/W; 0 is a stack that its own uptake does not warm
    heat_j_per_m2_k: float = 0.0


def _halves_m(layer: Layer, reach_pa_s: float, both_faces: bool) -> Array:
    """The widths of each cell's front and back part, in turn.

    They widen geometrically from an open face, starting at the depth that the quickest change reaches.
    """
    if layer.cells == 1:
        return np.full(2, layer.thickness_m / 2)
    sorbent, depth_m = layer.sorbent, layer.thickness_m / (1 + both_faces)
    diffusivities = np.sort(sorbent.permeability / sorbent.capacities)
    stretch = np.log1p(depth_m / np.sqrt(diffusivities[len(diffusivities) // 2] * reach_pa_s))
    places = np.expm1(stretch / (2 * layer.cells) * np.arange(2 * layer.cells + 1))
    halves_m = (places[1:] - places[:-1]) * (depth_m / places[-1])
    return np.append(halves_m, halves_m[::-1]) if both_faces else halves_m


class Cells:
    """The cells of many stacks in one row. An array has an entry for each cell, unless it says not."""

    def __init__(self, stacks: Sequence[Stack], full_pa: float, shortest_s: float) -> None:
        """`full_pa` is a usual saturation pressure. Changes quicker than `shortest_s` are not resolved."""
        layers = [(number, layer) for number, stack in enumerate(stacks) for layer in stack.layers]
        halves = [
            _halves_m(layer, full_pa * shortest_s, stacks[number].back_resistance < inf)
            for number, layer in layers
        ]
        counts = np.array([len(each) // 2 for each in halves])
        self._front_m, self._back_m = np.concatenate(halves).reshape(-1, 2).T
        self.widths_m = self._front_m + self._back_m
        self.stack = np.repeat([number for number, _ in layers], counts)
        self.faces = np.searchsorted(self.stack, np.arange(len(stacks)))  # the first cell of each stack
        self.backs = np.append(self.faces[1:], len(self.stack)) - 1  # and the last
        self._coats = np.zeros(len(self.stack))
        self._coats[np.cumsum(counts) - counts] = [layer.resistance for _, layer in layers]
        self._behind = np.array([stack.back_resistance for stack in stacks])

        sorbents = dict.fromkeys(layer.sorbent for _, layer in layers)
        kinds = {sorbent: number for number, sorbent in enumerate(sorbents)}
        kind = np.repeat([kinds[layer.sorbent] for _, layer in layers], counts)
        self.loop = np.array([sorbent.loop for sorbent in kinds])[kind]
        self.turn = np.array([sorbent.turn for sorbent in kinds])[kind]
        self.rh_per_k = np.array([sorbent.rh_per_k for sorbent in kinds])[kind]
        self._bins = len(RH_GRID) - 1
        self._first_bin = kind * self._bins
        slopes = np.array([sorbent.capacities for sorbent in kinds])
        permeabilities = np.array([sorbent.permeability + 0 * sorbent.capacities for sorbent in kinds])
        self._slopes, self._permeabilities = slopes.ravel(), permeabilities.ravel()
        self._intercepts = (slopes.cumsum(axis=1) / self._bins - slopes * RH_GRID[1:]).ravel()
        self.curved = bool(np.ptp(slopes, axis=1).any())
        self.mu_varies = bool(np.ptp(permeabilities, axis=1).any())

    def _bin(self, rh: Array) -> np.typing.NDArray[np.intp]:
        bins = np.minimum(np.maximum(rh * self._bins, 0), self._bins - 1).astype(np.intp)
        return np.asarray(self._first_bin + bins)

    def tangents(self, rh: Array) -> tuple[Array, Array]:
        """Near this RH each cell holds the first, plus the second times its RH, in kg/m²."""
        at = self._bin(rh)
        return self._intercepts[at] * self.widths_m, self._slopes[at] * self.widths_m

    def conductances(self, rh: Array) -> tuple[Array, Array, Array]:
        """In kg/(m² s Pa): from each cell to the next, and through each stack's face and its back."""
        permeability = self._permeabilities[self._bin(rh)]
        front, back = self._coats + self._front_m / permeability, self._back_m / permeability
        onward = 1 / (back[:-1] + front[1:])
        onward[self.backs[:-1]] = 0
        return onward, 1 / front[self.faces], 1 / (back[self.backs] + self._behind)
