"""Dew on cold surfaces, and the places where a prediction has left its model's range."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dewscale._moisture.enclosure import FORMULA, Course, Temperature, saturation_pa
from dewscale._moisture.specimen import Array
from dewscale._predict.case import Case, roughly
from dewscale._predict.simulation import Curves
from dewscale._predict.statistics import first_rise_s, time_above_s

_BEYOND_PCT = 2  # past a material's range, before it is worth a warning
_LIQUID_PCT = 95  # above this, pores carry liquid water
_SATURATED_PCT = 99.99
_TEMPERATURES_C = (0, 45)  # within which an isotherm of room temperature is of use
_STEADY_K = 5  # a range over which an isotherm's shift with temperature hardly matters
_TABLE_C = np.linspace(-100, 100, 401)


@dataclass(frozen=True)
class Dew:
    """The margin is the surface's temperature less the dew point, or the frost point, at the band's top."""

    surface: str
    least_margin_k: float
    time_s: float
    first_s: float | None


def dew(case: Case, course: Course, curves: Curves) -> Iterator[Dew]:
    """On each surface that has a temperature of its own."""
    vapour_pa = np.maximum(curves.high_pct, 1e-6) / 100 * saturation_pa(course.inside_c)
    table_pa = np.where(_TABLE_C < 0, FORMULA.ice.pressure_pa(_TABLE_C), saturation_pa(_TABLE_C))
    dew_c = np.interp(np.log(vapour_pa), np.log(table_pa), _TABLE_C)
    for surface in case.surfaces:
        if surface.temperature != Temperature() or not surface.boards:
            excess_k = dew_c - surface.temperature.of(course.inside_c, course.outside_c)
            first_s = 0.0 if excess_k[0] > 0 else first_rise_s(course.t_s, excess_k)
            yield Dew(surface.name, -float(excess_k.max()), time_above_s(course.t_s, excess_k), first_s)


def _of_material(name: str, known_pct: tuple[float, float], t_s: Array, met_pct: Array) -> Iterator[str]:
    (low_pct, high_pct), least_pct, most_pct = known_pct, met_pct.min(axis=0), met_pct.max(axis=0)
    if beyond_s := time_above_s(t_s, np.maximum(low_pct - least_pct, most_pct - high_pct) - _BEYOND_PCT):
        yield (
            f"{name} has figures for {low_pct:.0f} to {high_pct:.0f} %RH, but meets {least_pct.min():.0f} to "
            f"{min(most_pct.max(), 100):.0f} %RH. For {roughly(beyond_s)} its figures are extrapolated."
        )
    if wet_s := time_above_s(t_s, most_pct - _LIQUID_PCT):
        yield f"{name} meets over {_LIQUID_PCT} %RH for {roughly(wet_s)}. Liquid water is not modelled."


def model_range(case: Case, course: Course, curves: Curves) -> Iterator[str]:
    """A material is judged by the air at its surface, though a deep layer may feel less of the extremes."""
    if full_s := time_above_s(course.t_s, curves.rh_pct - _SATURATED_PCT):
        yield (
            f"The air is saturated for {roughly(full_s)}, so water condenses. The model keeps that water in "
            "the space until it can evaporate."
        )
    inside_pa = curves.rh_pct / 100 * saturation_pa(course.inside_c)
    unshifted = set()
    for part in case.parts:
        part_c = part.temperature.of(course.inside_c, course.outside_c)
        met_pct = 100 * np.array([inside_pa, *[course.outside_pa] * part.open_back]) / saturation_pa(part_c)
        for substance in dict.fromkeys(board.substance for board in part.boards):
            name = f'The material "{substance.name}"'
            yield from _of_material(name, substance.range_pct, course.t_s, met_pct)
            if not _TEMPERATURES_C[0] <= part_c.min() <= part_c.max() <= _TEMPERATURES_C[1]:
                yield (
                    f"{name} goes from {part_c.min():.0f} to {part_c.max():.0f} °C. The model holds from "
                    f"{_TEMPERATURES_C[0]} to {_TEMPERATURES_C[1]} °C, and has no ice."
                )
            if np.ptp(part_c) > _STEADY_K and substance.shift_unknown:
                unshifted.add(f'"{substance.name}"')
            if substance.caution:
                yield f"{name}: {substance.caution}"
    if unshifted:
        yield (
            f"The temperature ranges over more than {_STEADY_K} K, but there is no rh_pct_per_k for "
            f"{', '.join(sorted(unshifted))}. One isotherm is used at every temperature."
        )
