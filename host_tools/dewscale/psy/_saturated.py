"""Readings from a wet sensor, which lie a little beyond saturation."""

import numpy as np

from dewscale._common.quantities import QUANTITIES, SATURATED_UP_TO_PCT, SATURATED_WITHIN_K
from dewscale.psy._roots import Array


def saturate(given: dict[str, Array]) -> dict[int, str]:
    """Bring such readings back to saturation, in place. Gives a flag for each, by its position."""
    flags = {}
    for name, values in given.items():
        if name == "rh_pct":
            most, margin = np.full(len(values), 100.0), SATURATED_UP_TO_PCT - 100
        elif name in ("wet_c", "thermodynamic_wet_c", "dew_c") and "dry_c" in given:
            most, margin = given["dry_c"], SATURATED_WITHIN_K
        else:
            continue
        for row in np.flatnonzero((values > most) & (values <= most + margin + 1e-9)).tolist():
            reading = QUANTITIES[name].show(values[row])
            flags[row] = f"Taken as saturated, since the {reading} is only a little too high."
            values[row] = most[row]
    return flags
