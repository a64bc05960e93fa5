"""The record that the programme hands on."""

from dewscale_fw.hints import Json


class Demand:
    def __init__(self) -> None:
        self.mode = "off"  # one of `records.MODES`
        self.controlling = False  # the mode is "rh", "dew" or "flux"
        self.begun = False  # a step has begun in this cycle, or the programme has ended
        self.number = 0  # of the step, from 1; 0 when none runs
        self.value = self.per_s = 0.0  # the RH, dew point or flux, and its change
        self.asked_pct: float | None = None  # the programme's own RH, while the object's limits hold it back
        self.air_c: float | None = None  # if the programme names one
        self.air_k_per_s = 0.0
        self.target_g: float | None = None  # the tray's water in a flux step, once there is a weighing
        self.rh_min_pct = self.rh_max_pct = 0.0  # where a flux gives way
        self.manual: Json | None = None  # outputs set from the bench, and their seconds left
