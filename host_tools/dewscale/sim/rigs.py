"""Rig files: the reference rig, with a user's changes."""

import copy
import itertools
import math
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dewscale import DewscaleError
from dewscale._common.toml import TomlFile, suggestion


class Rig:
    """One attribute a table, each with one attribute a key. Python reads a `SimpleNamespace` more slowly."""

    def __init__(self, **entries: Any) -> None:
        for name, value in entries.items():
            setattr(self, name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rig) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Rig(**{vars(self)})"

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


SHIPPED = (
    *("reference", "typical", "poor", "full", "box", "box-sht45"),
    *("spruce", "plasterboard", "concrete", "wet-cloth"),
)
_FOLDER = Path(__file__).parent
_REFERENCE = tomllib.loads((_FOLDER / "reference.toml").read_text(encoding="utf-8"))
_REFERENCE["specimen"]["start_rh_pct"] = None  # the chamber's, which TOML has no way to say
_FORMAT = 1
_SUPPLIES = ("reservoir", "separate")
# The model holds, and its one-second step is stable, within these. Other keys may be anything from 0 up.
_RANGES = {
    "air_c": (5, 45),
    "daily_swing_k": (0, 10),
    "ripple_k": (0, 5),
    "ripple_period_s": (60, 1e6),
    "rh_pct": (0, 100),
    "pressure_pa": (50_000, 115_000),
    "pressure_swing_pa": (0, 8000),
    "volume_m3": (0.01, 50),
    "heat_capacity_j_per_k": (100, 1e7),
    "wall_w_per_k": (1, 100),
    "fan_w": (0, 100),
    "leak_per_h": (0, 100),
    "start_rh_pct": (5, 100),
    "water_g": (0, 2000),
    "capacity_g": (10, 2000),
    "tray_j_per_k": (50, 1e5),
    "transfer_m3_per_s": (1e-5, 5e-3),
    "fan_off_fraction": (0, 1),
    "seebeck_v_per_k": (0.005, 0.2),
    "resistance_ohm": (0.2, 20),
    "conductance_w_per_k": (0.05, 10),
    "pressed_w_per_k": (0.1, 80),
    "released_w_per_k": (0, 80),
    "coolant_c": (2, 45),
    "membrane_time_s": (0.01, 600),
    "coefficient_per_k": (3e-4, 2e-3),
    "wick_w_per_k": (0, 1),
    "dry_offset_k": (-5, 5),
    "wet_offset_k": (-5, 5),
    "noise_k": (0, 1),
    "counts_per_g": (100, 20_000),
    "tare_g": (0, 5000),
    "zero_drift_g_per_k": (-10, 10),
    "span_drift_ppm_per_k": (-1000, 1000),
    "ring_decay_s": (0.01, 600),
    "fan_force_g": (-100, 100),
    "spike_probability": (0, 1),
    "area_m2": (0, 20),
    "thickness_m": (1e-5, 1),
    "mu": (0.1, 1e6),
    "surface_kg_per_m2_s_pa": (1e-12, 1e-3),
    "sawtooth_k": (0, 5),
    "sawtooth_period_s": (60, 1e6),
    "setback_k": (0, 15),
    "sun_w": (0, 500),
    "sun_at_h": (0, 24),
    "delay_s": (0, 300),
    "mixing_s": (0, 600),
    "gradient_k": (-3, 3),
    "plastic_m2": (0, 20),
    "wall_film_m3_per_s": (0, 0.1),
    "surface_w_per_k": (0, 1e4),
    "skin_k_per_w": (0, 1),
    "rim_share": (0, 1),
    "coolant_swing_k": (0, 10),
    "coolant_period_s": (60, 1e6),
    "plate_film_m3_per_s": (0, 5e-3),
    "membrane_g_per_day_kpa": (0, 100),
    "eddy_k": (0, 1),
    "eddy_pa": (0, 50),
    "jitter_k": (0, 1),
    "coefficient_error": (-0.5, 1),
    "wet_error_k": (-2, 2),
    "creep_ppm": (-5000, 5000),
    "span_ppm_per_pct": (-100, 100),
    "vibration_g": (0, 100),
    "hysteresis_pct": (0, 20),
    "heat_j_per_m3_k": (0, 1e7),
    "cloth_water_g": (0, 5000),
    "cloth_radiation_w_per_m2_k": (0, 10),
    "leak_share": (0, 1),
    "tolerance_pct": (0, 10),
    "drift_pct_per_year": (-1000, 1000),
    "creep_pct": (0, 20),
    "air_unit.lag_s": (10, 3600),
    "fins_w_per_k": (1, 40),
    "heating_w": (0, 500),
    "cooling_w": (0, 500),
    "power_w": (0, 100),
    "specimen.start_rh_pct": (0, 100),
    "supply_v": (5, 24),
    "series_ohm": (0, 2),
    "lost_us": (0, 10),
    "digit_g": (1e-5, 1),
    "draught_g": (-100, 100),
    "drift_g_per_day": (-10, 10),
    "density_kg_per_m3": (2, 25_000),
}


def build(**changes: dict[str, Any]) -> Rig:
    """The reference rig with some keys changed, table by table. The values are not checked."""
    tables = copy.deepcopy(_REFERENCE)
    return Rig(**{name: Rig(**table | changes.get(name, {})) for name, table in tables.items()})


def as_dict(rig: Rig) -> dict[str, dict[str, Any]]:
    return {name: vars(table) for name, table in vars(rig).items()}


def changed(rig: Rig, **changes: dict[str, Any]) -> Rig:
    """A copy of any rig with some keys changed."""
    return build(**{name: table | changes.get(name, {}) for name, table in as_dict(rig).items()})


def load(source: Path | str | None) -> Rig:
    """A rig file, or failing that the rig that ships under that name."""
    if source is None:
        return build()
    path = Path(source)
    if str(source) == "box-sht45" and not path.is_file():
        return changed(load(_FOLDER / "box.toml"), parts={"hygrometer_only": True}, chamber={"fan_w": 2})
    if str(source) in SHIPPED and not path.is_file():
        path = _FOLDER / f"{source}.toml"
    elif str(source).isalpha() and not path.exists():
        raise DewscaleError(f'There is no rig or file "{source}"; {suggestion(str(source), SHIPPED)}')
    file = TomlFile(path)
    file.data.pop("material", None)  # what a material's export adds for predictions
    file.check_keys(file.data, ["format", *_REFERENCE])
    if file.data.pop("format", _FORMAT) != _FORMAT:
        raise file.error(f"this Dewscale reads rig format {_FORMAT} only. Upgrade it.", "format")
    for name, table in file.data.items():
        if not isinstance(table, dict):
            raise file.error(f"{name} must be a table, headed [{name}].", name)
        file.check_keys(table, _REFERENCE[name], name)
        for key, value in table.items():
            if complaint := _complaint(name, key, value):
                raise file.error(f"{key} must be {complaint}.", key, name)
    parts = file.data.setdefault("parts", {})
    if parts.get("cooler") is False:
        parts.setdefault("beam", False)
        for name in ("beam", "shutter", "tray_heater", "leak_sensor", "pwm_drive", "air_sink"):
            if parts.get(name):
                raise file.error(f"{name} needs a cooler. Make it false, or fit one.", name, "parts")
    rig = build(**file.data)
    if rig.parts.air_sink and rig.parts.beam:
        raise file.error("an air-cooled heat sink cannot be weighed. Add beam = false.", "air_sink", "parts")
    if rig.parts.hygrometer_only and not rig.parts.hygrometer:
        raise file.error("hygrometer_only needs hygrometer = true.", "hygrometer_only", "parts")
    if rig.reservoir.water_g > rig.reservoir.capacity_g:
        raise file.error("water_g must not be more than capacity_g.", "water_g", "reservoir")
    exchange_s = rig.chamber.volume_m3 / rig.reservoir.transfer_m3_per_s
    if rig.chamber.delay_s > exchange_s:
        message = f"delay_s must not be more than the {exchange_s:.3g} s that the air takes to pass the tray."
        raise file.error(message, "delay_s", "chamber")
    return rig


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < math.inf


def _complaint(table: str, key: str, value: Any) -> str | None:
    if isinstance(_REFERENCE[table][key], bool):
        return None if isinstance(value, bool) else "true or false"
    if key == "wick_supply":
        return None if value in _SUPPLIES else " or ".join(f'"{supply}"' for supply in _SUPPLIES)
    if key == "isotherm":
        sound = (
            isinstance(value, list)
            and len(value) >= 2
            and all(isinstance(p, list) and len(p) == 2 and all(map(_is_number, p)) for p in value)
            and min(value[0]) >= 0
            and value[-1][0] <= 100
            and all(a[0] < b[0] and a[1] < b[1] for a, b in itertools.pairwise(value))
        )
        return None if sound else "two or more [%RH, kg/m3] pairs, both rising"
    low, high = _RANGES.get(f"{table}.{key}") or _RANGES.get(key, (0, 1e6))
    return None if _is_number(value) and low <= value <= high else f"a number from {low:g} to {high:g}"


def text(sizes: dict[str, Any], comments: Iterable[str], base: Rig | None = None) -> str:
    """A rig file with each key in the first table that has it. A size that no rig may have is left out.

    What the `base` has of its own is written too.
    """
    sizes = {key: float(f"{size:.4g}") if isinstance(size, float) else size for key, size in sizes.items()}
    if sizes.get("water_g", 0) > _REFERENCE["reservoir"]["capacity_g"]:
        sizes["capacity_g"] = sizes["water_g"]
    lines = [f"# {comment}" for comment in comments]
    for name, table in _REFERENCE.items():
        usual = vars(getattr(base, name)) if base else {}
        given = {key: size for key, size in usual.items() if size != table[key]}
        given |= {key: sizes.pop(key) for key in table if key in sizes}
        rows = [
            f"{key} = {str(size).lower()}" for key, size in given.items() if not _complaint(name, key, size)
        ]
        lines += ["", f"[{name}]", *rows] if rows else []
    return "\n".join(lines) + "\n"
