"""The records that the estimate hands on."""


class Weight:
    """A weighing that has just succeeded."""

    def __init__(self, mass_g: float, uncertainty_g: float, spikes: int) -> None:
        self.mass_g, self.uncertainty_g, self.spikes = mass_g, uncertainty_g, spikes
        self.added_g = 0.0  # by a person, since the last


class State:
    """The best present knowledge. That of the air and the tray means nothing until it is `known`."""

    def __init__(self) -> None:
        self.known = False
        self.air_c = self.air_k_per_s = self.full_pa = 0.0  # `full_pa` would saturate the air
        self.vapour_pa = self.rh_pct = 0.0
        # The RH surely lies between these, whichever sensor is wrong. A logger has none.
        self.rh_low_pct: float | None = None
        self.rh_high_pct: float | None = None
        self.from_tray = False  # the psychrometer has no part in those
        self.doubt: tuple[str, str] | None = None  # the alarm for a sensor or the lid, and its detail
        self.disputed = False  # a weighing would show whether water or a sensor is the cause
        self.shut = False  # a shutter keeps the tray and the bulbs from the air
        self.noise_k = 0.0  # the dry bulb's

        # The air tends to `surface_pa + offset_pa` in `chamber_s`. What the surface gives it, `arriving_pa`,
        # comes `delay_s` late.
        self.surface_pa = self.offset_pa = self.chamber_s = self.arriving_pa = self.delay_s = 0.0
        # The surface tends to `heading_c` in `surface_s`, and moves by `surface_share` of what the tray does.
        self.tray_c = self.tray_pa = self.heading_c = self.surface_s = self.surface_share = 0.0
        self.tray_read = False  # else its temperature is only computed
        self.tray_refuted = False  # the air does not follow its thermometer
        # The tray warms at `idle_k_per_s`, less `k_per_j` for each watt pumped to a sink `across_k` warmer.
        self.idle_k_per_s = self.k_per_j = self.across_k = 0.0
        self.heater_k_per_s = 0.0  # what a heater could add

        self.no_current = False  # although the cooler was driven at `test_code` or more
        self.test_code = 0
        self.power_in_doubt = self.power_cut = False  # the aspirator has stopped; and so has the cooler

        # It loses `g_per_h_pa × (tray_pa − vapour_pa) + drain_g_per_h` of its water.
        self.water_g = self.g_per_h_pa = self.drain_g_per_h = 0.0
        self.beam: str | None = None  # how the beam looked in the last cycle of a weighing
        self.beam_silent_s = 0
        self.weight: Weight | None = None
        self.latest_g: float | None = None


class Conditions:
    """What the estimator tells its own parts of the cycle that has just ended."""

    def __init__(self) -> None:
        self.code = 0  # as far as it had any effect
        self.fan = 0.0  # the share of the tray's exchange that went on
        self.heater_w = self.water_g = 0.0
        self.goal_pa: float | None = None
        self.shut = False
        self.checked = False  # the chamber was steered and powered, so its sensors are worth comparing
        self.tray_read = False
        self.audited = False  # the beam can be a witness
