"""The rig's parts. Drivers, pins, alarms, records, settings, the self-test and simulator follow from this.

A part is declared by the setting of its name. Its `fields` and `alarms` take their places in the records
from this table's order, so new parts go at the end. What an optional part does is in `extras`.
"""

from dewscale_fw.hints import Any, Json


class Part:
    """A row keeps only what it is given, to spare the heap."""

    default = False  # it is fitted unless the settings say otherwise
    needs: str | None = None
    outputs: dict[str, int] = {}  # name: GPIO. Active high, so a board with no program leaves them off
    pwm_hz = 0  # of those of its outputs that are in `DUTIES`
    inputs: dict[str, int] = {}  # name: GPIO, pulled up
    chips: dict[str, tuple[str, int, int]] = {}  # name: type, bus, address
    fields: tuple[tuple[str, str, float, int], ...] = ()  # that it adds to `records.FIELDS`
    shows = ""  # the fields and flags of every record that mean nothing without it
    alarms = ""
    settings = ""
    replaces = ""  # the alarms, fields and settings that a rig with it lacks. A chip goes with its alarm

    def __init__(self, name: str, **given: Any) -> None:
        self.name = name
        for key, value in given.items():
            setattr(self, key, value)


# A psychrometer, unless `hygrometer_only`. The aspirator's tachometer gives two pulses a turn.
CORE = Part(
    "core",
    outputs={"alarm": 14, "led": 25},
    inputs={"tach": 13},
    chips={"dry": ("TMP117", 0, 0x48), "wet": ("TMP117", 0, 0x49), "barometer": ("BMP390", 1, 0x77)},
)
# The object's limits are no hardware. They count as fitted while any of their settings is set.
LIMITS = Part(
    "limits",
    alarms="object-rh object-temperature object-rh-rate",
    settings="object_rh_min_pct object_rh_max_pct object_air_min_c object_air_max_c object_rh_pct_per_h "
    "object_rh_pct_per_day",
)
PARTS = (
    Part(
        "cooler",  # with its tray and the chamber's fan
        default=True,
        outputs={"enable": 10, "fan": 12},
        chips={
            "reservoir": ("TMP117", 0, 0x4A),
            "sink": ("TMP117", 0, 0x4B),
            "dac": ("MCP4706", 1, 0x60),
            "meter": ("INA260", 1, 0x40),
        },
        shows="target_rh_pct reservoir_c sink_c dac cooler_a from-tray cooler-cut out-of-reach",
        alarms="reservoir-lost sink-lost dac-lost meter-lost coolant-stop sink-hot cooler-open "
        "cooler-stuck-on no-cooling lid-open tray-wrong dry-wrong wet-wrong sensors-disagree bulbs-swapped "
        "barometer-wrong",
        settings="reservoir_correction_k coolant_max_c",
    ),
    Part(
        "beam",  # with the membrane and its valve
        default=True,
        needs="cooler",
        outputs={"valve": 11},
        chips={"beam": ("NAU7802", 1, 0x2A)},
        shows="mass_g mass_u_g target_mass_g spikes weighing uncalibrated rh-limit refill rejected",
        alarms="beam-lost valve-stuck membrane-down beam-unsteady tray-empty tray-full",
        settings="weigh_every_s unweighed_pct beam_counts_per_g beam_tare_g beam_reseat_g beam_steady_g "
        "beam_capacitor tray_low_g tray_high_g",
    ),
    Part("shutter", needs="cooler", outputs={"shutter": 15}, shows="shutter-shut", alarms="shutter-stuck"),
    Part(
        "hygrometer",
        chips={"hygrometer": ("SHT45", 0, 0x44)},
        fields=(("hygrometer_pct", "H", 100, 2),),
        alarms="hygrometer-lost hygrometer-wrong",
        settings="hygrometer_gain hygrometer_correction_pct",
    ),
    Part(
        "air_unit",
        needs="cooler",
        outputs={"air_heat": 18, "air_cool": 19, "air_enable": 20},
        pwm_hz=20_000,  # what the bridge's filter is made for
        inputs={"air_tach": 21},
        chips={"fins": ("TMP117", 1, 0x48)},
        fields=(("target_air_c", "h", 200, 3), ("fins_c", "h", 200, 3), ("air_drive_pct", "b", 1, 0)),
        shows="air-out-of-reach",
        alarms="fins-lost air-fan-stop air-unit-open air-unit-stuck-on",
        settings="default_air_c",
    ),
    Part(
        "tray_heater",
        needs="cooler",
        outputs={"heater": 16},
        pwm_hz=20,
        fields=(("heater_pct", "b", 1, 0),),
        alarms="heater-open heater-stuck-on",
    ),
    Part("leak_sensor", needs="cooler", inputs={"leak": 17}, alarms="water-leak"),
    Part("pwm_drive", needs="cooler", outputs={"drive": 22}, pwm_hz=20_000, replaces="dac-lost"),
    Part(
        "air_sink",
        needs="cooler",
        inputs={"sink_tach": 26},
        alarms="sink-fan-stop sink-blocked",
        replaces="coolant-stop coolant_max_c",
    ),
    Part(
        "hygrometer_only",  # there is no psychrometer
        needs="hygrometer",
        replaces="dry-lost wet-lost barometer-lost wick-dry wick-fouled aspirator-stop wet_c pressure_pa "
        "psychrometer_per_k dry_correction_k wet_correction_k aspirator_min_rpm dry-wrong wet-wrong "
        "bulbs-swapped barometer-wrong",
    ),
)
DUTIES = ("air_heat", "air_cool", "heater", "drive")  # outputs that take a share from 0 to 1


def fitted(settings: Json) -> list[Part]:
    """Settings that say nothing of a part, such as those of release 0.1.0, leave it at its default."""
    found = [part for part in PARTS if settings.get(part.name, part.default)]
    limited = any(settings.get(name) is not None for name in LIMITS.settings.split())
    return [CORE] + found + [LIMITS] * limited


def chips(settings: Json) -> dict[str, tuple[str, int, int]]:
    gone = absent(settings)
    return {n: chip for part in fitted(settings) for n, chip in part.chips.items() if n + "-lost" not in gone}


def absent(settings: Json) -> set[str]:
    """The fields, flags, alarms and settings of the parts that are not fitted."""
    present, names = fitted(settings), set()
    for part in PARTS + (LIMITS,):
        if part in present:
            names.update(part.replaces.split())
        else:
            names.update([field[0] for field in part.fields] + part.shows.split() + part.alarms.split())
            if part is not LIMITS:
                names.update(part.settings.split())
    return names
