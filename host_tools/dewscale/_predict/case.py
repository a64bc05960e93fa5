"""A case: the space, and what is in it."""

from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path

import numpy as np

from dewscale._common.times import format_duration
from dewscale._moisture.enclosure import NOTHING, Space, Temperature, Wall
from dewscale._moisture.layers import Layer, Stack
from dewscale._moisture.library import Substance
from dewscale._moisture.sorbent import Sorbent
from dewscale._moisture.specimen import Array

DAY_S = 86_400
_CELLS = 20  # in a layer
# A loose buffer is a film so thin that it follows the air within a second. Any quicker, and rounding leaks.
_LOOSE_M, _LOOSE_RESISTANCE = 1e-7, 3e7


@dataclass(frozen=True)
class Board:
    """A layer that holds water."""

    substance: Substance
    thickness_m: float
    resistance: float  # in front of it, in m² s Pa/kg
    cells: int = _CELLS


@dataclass(frozen=True)
class Surface:
    name: str
    area_m2: float
    boards: tuple[Board, ...] = ()
    last_resistance: float = 0.0  # of what lies behind the last board, and holds no water
    open_back: bool = False
    start_rh_pct: float | None = None
    temperature: Temperature = field(default_factory=Temperature)

    def wall(self, sorbents: dict[Substance, Sorbent], start_rh_pct: float) -> Wall:
        layers = [Layer(sorbents[b.substance], b.thickness_m, b.cells, b.resistance) for b in self.boards]
        behind = self.last_resistance if self.open_back else inf
        if not layers:
            layers, behind = [Layer(NOTHING, 0, 1, self.last_resistance / 2)], behind / 2
        start_rh = (start_rh_pct if self.start_rh_pct is None else self.start_rh_pct) / 100
        return Wall(self.area_m2, Stack(layers, start_rh, behind), self.temperature)


@dataclass(frozen=True)
class Buffer:
    name: str
    substance: Substance
    mass_kg: float
    area_m2: float | None
    resistance: float
    start_rh_pct: float | None

    @property
    def volume_m3(self) -> float:
        return self.mass_kg / self.substance.density_kg_per_m3

    def surface(self) -> Surface:
        """With an area it is a bed, which is well mixed unless its μ and its density are known."""
        if self.area_m2 and self.mass_kg:
            cells = 1 if self.substance.lacks else _CELLS
            board = Board(self.substance, self.volume_m3 / self.area_m2, self.resistance, cells)
        else:
            board = Board(self.substance, _LOOSE_M, _LOOSE_RESISTANCE, 1)
        return Surface(
            self.name, self.volume_m3 / board.thickness_m, (board,), start_rh_pct=self.start_rh_pct
        )


@dataclass(frozen=True)
class Release:
    name: str
    g_per_h: float
    from_s: float  # after midnight
    length_s: float
    weekdays: frozenset[int]  # on which it begins; Monday is 0

    def spells_s(self, week_s: float, length_s: float) -> Array:
        """When it begins and ends, in turn, in a record that starts `week_s` after a Monday's midnight."""
        days = np.arange(-1, (week_s + length_s) // DAY_S + 8)
        starts_s = days[np.isin(days % 7, list(self.weekdays))] * DAY_S + self.from_s - week_s
        return np.asarray(np.add.outer(starts_s, (0, self.length_s)).ravel())

    def released_kg(self, spells_s: Array, t_s: Array) -> Array:
        on_s = np.interp(t_s, spells_s, (np.arange(len(spells_s)) + 1) // 2 * self.length_s)
        return np.asarray((on_s - on_s[0]) * self.g_per_h / 3.6e6)


@dataclass(frozen=True)
class Case:
    name: str
    volume_m3: float
    air_changes_per_day: float | None  # may be left to be found
    start_rh_pct: float | None
    temperature_c: tuple[float, float]  # the least and the most that the space is let reach
    limits_pct: tuple[float, float] | None
    surfaces: tuple[Surface, ...]
    buffers: tuple[Buffer, ...]
    releases: tuple[Release, ...]
    files: tuple[Path, ...]  # its own, and those of its materials

    @property
    def parts(self) -> list[Surface]:
        """All that takes up or passes water."""
        surfaces = [each for each in self.surfaces if each.boards or each.open_back]
        return [*surfaces, *(buffer.surface() for buffer in self.buffers)]

    @property
    def substances(self) -> list[Substance]:
        return list(dict.fromkeys(board.substance for part in self.parts for board in part.boards))

    def with_buffer(self, mass_kg: float) -> "Case":
        """With that much of the first buffer."""
        return replace(self, buffers=(replace(self.buffers[0], mass_kg=mass_kg), *self.buffers[1:]))

    def spaces(self) -> list[Space]:
        """The likeliest, and then the two 95 % limits of each doubt about a material."""
        assert self.air_changes_per_day is not None
        assert self.start_rh_pct is not None
        likeliest = {substance: substance.sorbent for substance in self.substances}
        limits = [
            likeliest | {substance: sorbent.scaled(*np.exp(way * doubt))}
            for substance, sorbent in likeliest.items()
            for doubt in substance.doubts
            for way in (1, -1)
        ]
        air, parts = (self.volume_m3, self.air_changes_per_day, self.start_rh_pct / 100), self.parts
        return [
            Space(*air, [part.wall(sorbents, self.start_rh_pct) for part in parts])
            for sorbents in (likeliest, *limits)
        ]


def band(values: Array) -> tuple[Array, Array, Array]:
    """The likeliest, the lowest and the highest, from values whose last axis follows `Case.spaces`."""
    likeliest = values[..., 0]
    moves = (values[..., 1:] - values[..., :1]).reshape(*likeliest.shape, -1, 2)
    below, above = (np.linalg.norm((way * moves).max(axis=-1, initial=0), axis=-1) for way in (-1, 1))
    return likeliest, likeliest - below, likeliest + above


def roughly(seconds: float) -> str:
    """A prediction is not good to the minute, so a long time is given in whole days."""
    if seconds >= 10 * DAY_S:
        return f"{seconds / DAY_S:,.0f} days"
    return format_duration(max(round(seconds / 60), 1) * 60)
