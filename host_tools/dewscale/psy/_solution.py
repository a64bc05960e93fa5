"""From any pair of properties to the dry bulb and the vapour pressure, with the cause of each refusal."""

from collections.abc import Callable, Collection

import numpy as np
from numpy.typing import NDArray

from dewscale import DewscaleError
from dewscale._common.quantities import COLDEST_C, HOTTEST_C, PROPERTIES, QUANTITIES
from dewscale.psy._air import Air
from dewscale.psy._roots import Array, bisect

_ROUNDING = 1e-9
ALIKE = (
    ({"dew_c", "frost_c", "vapour_pa", "mixing_g_per_kg"}, "both tell only how much water the air holds"),
    ({"wet_c", "thermodynamic_wet_c", "enthalpy_kj_per_kg"}, "their lines on the chart nearly coincide"),
    ({"rh_pct", "saturation_pct"}, "their lines on the chart nearly coincide"),
)
_BELOW_DRY_BULB = ("wet_c", "thermodynamic_wet_c", "dew_c")


def pair_fault(names: Collection[str]) -> str | None:
    """Why these properties do not fix a state, or None if they do."""
    labels = " and ".join(PROPERTIES[name].label for name in names)
    if len(names) != 2:
        return f"Give exactly two properties, such as dry bulb and wet bulb. Given: {labels or 'none'}."
    for group, reason in ALIKE:
        if group.issuperset(names):
            return f"The {labels} are not enough, because {reason}. Replace one with the dry bulb."
    return None


def range_fault(name: str, value: float) -> str:
    """Say that a value lies outside its quantity's limits."""
    quantity = QUANTITIES[name]
    low, high = f"{quantity.low:g}", f"{quantity.high:g}"
    limits = f"{low} to {high}" if np.isfinite(quantity.high) else f"{low} or more"
    hint = " If it is in another unit, such as hPa, name the unit." if name == "pressure_pa" else ""
    return f"The {quantity.show(value)} is outside its range ({limits} {quantity.unit}).{hint}"


def out_of_range(name: str, value: Array) -> NDArray[np.bool_]:
    """Where a value lies outside its quantity's limits. NaN, a missing value, does not."""
    quantity = QUANTITIES[name]
    return (value < quantity.low) | (value > min(quantity.high, 1e300))


class Solution:
    """The states that two arrays of properties describe. An impossible or missing one is NaN."""

    def __init__(self, air: Air, given: dict[str, Array]) -> None:
        if fault := pair_fault(given):
            raise DewscaleError(fault)
        self.air = air
        self._inputs = given | {"pressure_pa": air.pressure_pa}
        try:
            self.shape = np.broadcast_shapes(*(value.shape for value in self._inputs.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {value.shape}" for name, value in self._inputs.items())
            raise DewscaleError(f"The arrays' shapes do not match: {shapes}.") from None
        self.refused = np.zeros(self.shape, bool)
        self._causes: list[tuple[NDArray[np.bool_], Callable[[int], str]]] = []
        with np.errstate(all="ignore"):
            dry_c, vapour_pa = self._solve(given)
        self._void = self.refused | np.isnan(vapour_pa) | self._missing()
        self._known = {"dry_c": dry_c, "vapour_pa": vapour_pa} | self._inputs
        self._dry_c, self._vapour_pa = self._spread(dry_c), self._spread(vapour_pa)

    def value(self, name: str) -> Array:
        """One property of every state. A property that was given comes back unchanged."""
        if name in self._known:
            return self._spread(self._known[name])
        with np.errstate(all="ignore"):
            return self.air.value(name, self._dry_c, self._vapour_pa)

    def cause(self, index: int) -> str:
        """Why the state at this flat index was refused."""
        return next(explain(index) for where, explain in self._causes if where.flat[index])

    def _spread(self, value: Array) -> Array:
        if self._void.any():
            return np.where(self._void, np.nan, value)
        return np.broadcast_to(value, self.shape)

    def _missing(self) -> NDArray[np.bool_]:
        first, second, pressure = map(np.isnan, self._inputs.values())
        return first | second | pressure

    def _at(self, value: Array, index: int) -> float:
        return float(value.flat[0] if value.size == 1 else np.broadcast_to(value, self.shape).flat[index])

    def _refuse(self, where: NDArray[np.bool_], explain: Callable[[int], str]) -> None:
        if where.any():
            self.refused |= where
            self._causes.append((np.broadcast_to(where, self.shape), explain))

    def _impossible(self, where: NDArray[np.bool_], reason: Callable[[int], str]) -> None:
        def explain(index: int) -> str:
            first, second, _ = (QUANTITIES[k].show(self._at(v, index)) for k, v in self._inputs.items())
            return f"No air has {first} and {second}: {reason(index)}."

        self._refuse(where, explain)

    def _check_range(self, name: str, value: Array) -> None:
        self._refuse(out_of_range(name, value), lambda index: range_fault(name, self._at(value, index)))

    def _solve(self, given: dict[str, Array]) -> tuple[Array, Array]:
        for name, value in self._inputs.items():
            self._check_range(name, value)
        first, second = sorted(given, key=list(PROPERTIES).index)

        def line(name: str, dry_c: Array) -> Array:
            return self.air.vapour_pa(name, given[name], dry_c)

        if first == "dry_c":
            return given[first], self._checked_vapour_pa(given[first], line(second, given[first]))
        low, high = COLDEST_C - 1e-6, HOTTEST_C + 1e-6
        if (first, second) == ("mixing_g_per_kg", "enthalpy_kj_per_kg"):
            dry_c = self.air.formula.heat.temperature_c(given[second], given[first] / 1000)
        else:
            dry_c = bisect(lambda t_c: line(first, t_c) - line(second, t_c), low, high)
        self._impossible(
            ~((low <= dry_c) & (dry_c <= high) | self._missing()),
            lambda _: f"they fit no temperature between {COLDEST_C:g} and {HOTTEST_C:g} °C",
        )
        return dry_c, self._checked_vapour_pa(dry_c, line(first, dry_c))

    def _checked_vapour_pa(self, dry_c: Array, vapour_pa: Array) -> Array:
        air = self.air
        most_pa = air.saturation_pa(dry_c)
        slack_pa = _ROUNDING * air.pressure_pa / 100

        def too_wet(index: int) -> str:
            dry = self._at(dry_c, index)
            if air.over_ice and dry < 0:
                return (
                    "it would be supersaturated over ice. Ask for RH over water if the water is supercooled"
                )
            for name in _BELOW_DRY_BULB:
                if name in self._inputs and self._at(self._inputs[name], index) > dry:
                    return f"the {PROPERTIES[name].label} cannot be above the dry bulb. Check for a swap"
            rh_pct = 100 * self._at(vapour_pa, index) / self._at(most_pa, index)
            return f"it would be supersaturated, with {rh_pct:.5g} %RH at {dry:.4g} °C"

        self._impossible(vapour_pa > most_pa * (1 + _ROUNDING) + slack_pa, too_wet)
        self._impossible(
            vapour_pa < -slack_pa,
            lambda _: "it would be drier than dry air, with a negative vapour pressure. Check the units",
        )
        self._impossible(
            vapour_pa >= air.pressure_pa - slack_pa,
            lambda index: (
                f"its vapour would reach the whole pressure, {self._at(air.pressure_pa, index):g} Pa"
            ),
        )
        return np.minimum(np.maximum(vapour_pa, 0), most_pa)
