"""What the sensors tell the logic, once a cycle."""


class Readings:
    """A missing value is None: the last one is never kept in its place."""

    # Those of the optional parts take no room until they are read.
    hygrometer_pct: float | None = None
    hygrometer_c: float | None = None
    fins_c: float | None = None
    air_fan_rpm = sink_fan_rpm = 0
    leak = False

    def __init__(self) -> None:
        self.dry_c: float | None = None
        self.wet_c: float | None = None
        self.reservoir_c: float | None = None
        self.sink_c: float | None = None
        self.pressure_pa: float | None = None
        self.cooler_a: float | None = None
        self.cooler_v: float | None = None
        self.aspirator_rpm = 0
        self.beam_counts: list[int] = []  # the last cycle's samples, during a weighing
        self.silent: dict[str, int] = {}  # chip: cycles since it last gave a value
        self.bus_stuck = False
