"""Options that take a measurement, in its own unit or in any other that is typed after the number."""

import re
import unicodedata
from dataclasses import dataclass
from math import nan

from dewscale import DewscaleError
from dewscale._common.text import COMMA_ADVICE
from dewscale._common.units import UNITS, Unit, by_key, unit_key

_INCH_M, _FOOT_M = 0.0254, 0.3048
# These are kept from the units of tables, where "in" and "l" are words of a heading.
_UNITS = UNITS | {
    "m": {
        "m metre metres meter meters": Unit(),
        "cm": Unit(1e-2),
        "mm": Unit(1e-3),
        "µm um": Unit(1e-6),
        "in inch inches": Unit(_INCH_M),
    },
    "m²": {
        "m² sqm": Unit(),
        "dm²": Unit(1e-2),
        "cm² sqcm": Unit(1e-4),
        "mm²": Unit(1e-6),
        "in² sqin": Unit(_INCH_M**2),
        "ft² sqft": Unit(_FOOT_M**2),
    },
    "m³": {"m³": Unit(), "l litre litres liter liters dm³": Unit(1e-3), "ft³": Unit(_FOOT_M**3)},
    "kg/m³": UNITS["kg/m³"] | {"g/cm³ kg/l kg/dm³ g/ml": Unit(1e3)},
    "m² s Pa/kg": {"m²sPa/kg Pam²s/kg Pasm²/kg m²Pas/kg": Unit(), "m²sGPa/kg GPam²s/kg": Unit(1e9)},
    "%RH": UNITS["%"],
}
_TYPED = re.compile(r"([-+]?[\d.,_]+(?:[eE][-+]?\d+)?)\s*((?:[^\W\d]|[°%]).*)?")


@dataclass(frozen=True)
class Measure:
    """A number in a unit, and the limits beyond which it cannot be meant."""

    unit: str
    least: float
    most: float

    def _converted(self, name: str, text: str) -> float:
        """NaN if the text is no number."""
        if not (typed := _TYPED.fullmatch(unicodedata.normalize("NFKC", text).strip().replace("−", "-"))):
            return nan
        units = _UNITS.get(self.unit, {self.unit: Unit()})
        unit = by_key(units).get(unit_key(typed[2])) if typed[2] else Unit()
        if unit is None:
            known = ", ".join(spellings.split()[0] for spellings in units)
            raise DewscaleError(f'{name} must be a number in one of these units: {known}. "{text}" is not.')
        if unit.scale < 1 and re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed[1]):
            raise DewscaleError(f'{name} "{text}" could be read in two ways. In a number, {COMMA_ADVICE}')
        try:
            return float(f"{float(typed[1].replace(',', '.')) * unit.scale + unit.offset:.15g}")
        except ValueError:
            return nan

    def parse(self, name: str, given: object) -> float:
        """From a number, or from text with a decimal point or a comma, and perhaps a unit."""
        value = self._converted(name, str(given))
        if not self.least <= value <= self.most:
            limits = f"from {self.least:g} to {self.most:g}"
            raise DewscaleError(f'{name} must be a number {limits}, in {self.unit}, not "{given}".')
        return value
