"""The settings, their ranges, and the record of how the calibrated ones were found."""

from dewscale_fw import checks
from dewscale_fw.board.parts import PARTS
from dewscale_fw.checks import Refused
from dewscale_fw.hints import Any, Json
from dewscale_fw.link import wire
from dewscale_fw.psychro import COEFFICIENT_PER_K

# name: (default, lowest, highest). docs/settings.md says what each one does.
# A default of None is a limit that need not be set.
TABLE: dict[str, tuple[Any, float, float]] = {
    "record_every_s": (10, 2, 60),
    "weigh_every_s": (300, 60, 86_400),
    "psychrometer_per_k": (COEFFICIENT_PER_K, 4e-4, 12e-4),
    "dry_correction_k": (0.0, -1, 1),
    "wet_correction_k": (0.0, -1, 1),
    "reservoir_correction_k": (0.0, -1, 1),
    "hygrometer_gain": (1.0, 0.8, 1.25),
    "hygrometer_correction_pct": (0.0, -6, 6),
    "dry_lag_s": (15.0, 0, 120),
    "aspirator_min_rpm": (2000, 0, 20_000),
    "unweighed_pct": (2.0, 1, 100),
    "coolant_max_c": (32.0, 10, 45),
    "beam_counts_per_g": (2147.0, 100, 20_000),
    "beam_tare_g": (1000.0, 0, 5000),
    "beam_reseat_g": (0.01, 0.001, 1),
    "beam_steady_g": (0.04, 0.01, 2),
    "beam_capacitor": (False, 0, 1),
    "tray_low_g": (15.0, 0, 1000),
    "tray_high_g": (245.0, 10, 2000),
    "default_air_c": (23.0, 15, 35),
    "object_rh_min_pct": (None, 0, 100),
    "object_rh_max_pct": (None, 0, 100),
    "object_air_min_c": (None, 0, 50),
    "object_air_max_c": (None, 0, 50),
    "object_rh_pct_per_h": (None, 0.01, 1000),
    "object_rh_pct_per_day": (None, 0.1, 1000),
}
TABLE.update({part.name: (part.default, 0, 1) for part in PARTS})
_ORDERED = (
    ("tray_low_g", "tray_high_g"),
    ("object_rh_min_pct", "object_rh_max_pct"),
    ("object_air_min_c", "object_air_max_c"),
)
CALIBRATIONS = ("beam", "bulbs", "salts", "coefficient")


def check(values: Any) -> None:
    if not isinstance(values, dict):
        raise Refused("settings must be names with values")
    for name, value in values.items():
        if name not in TABLE:
            raise Refused("there is no such setting", name)
        default, low, high = TABLE[name]
        if isinstance(default, bool):
            if not isinstance(value, bool):
                raise Refused("%s must be true or false" % name, name)
        elif value is not None or default is not None:
            checks.number(name, value, low, high, whole=isinstance(default, int))


def merged(stored: Json, values: Any, calibration: Any) -> Json:
    """Settings and calibration records with some replaced. Nothing is changed unless all of it is right.

    The board only hands a record back, so it keeps its text, which takes a quarter of the heap.
    """
    check(values)
    if not isinstance(calibration, dict) or any(name not in CALIBRATIONS for name in calibration):
        raise Refused("a calibration must be one of " + ", ".join(CALIBRATIONS))
    result: Json = {"settings": {name: row[0] for name, row in TABLE.items()}, "calibration": {}}
    for part, changes in (("settings", values), ("calibration", calibration)):
        result[part].update(stored.get(part, {}))
        result[part].update(changes)
    for name, record in result["calibration"].items():
        if not isinstance(record, bytes):
            result["calibration"][name] = wire.dumps(record).encode()
    now = result["settings"]
    for low, high in _ORDERED:
        if now[low] is not None and now[high] is not None and now[low] >= now[high]:
            raise Refused("%s must be below %s" % (low, high), low)
    for row in PARTS:
        if now[row.name] and row.needs and not now[row.needs]:
            raise Refused(
                "%s needs a %s; set %s=false too, or %s=true" % ((row.name, row.needs) * 2), row.name
            )
    if now["air_sink"] and now["beam"]:
        raise Refused("an air-cooled heat sink cannot be weighed; set beam=false too", "air_sink")
    return result


def pieces(config: Json) -> list[bytes]:
    """What `merged` gave, as JSON. A heap that has been in use may have no room for that in one piece."""
    found, comma = [b'{"settings":', wire.dumps(config["settings"]).encode(), b',"calibration":{'], ""
    for name, record in config["calibration"].items():
        found += [('%s"%s":' % (comma, name)).encode(), record]
        comma = ","
    return found + [b"}}"]
