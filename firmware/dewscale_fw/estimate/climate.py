"""The best present knowledge of the air and the tray, from whichever sensors still work."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.air_model import DELAY, EXCHANGE, FOLLOW, LAYERS, LEAST_PA, Sources
from dewscale_fw.estimate.air_temperature import AirTemperature
from dewscale_fw.estimate.belief import SATURATED, Belief
from dewscale_fw.estimate.cross_check import BLOCK_S, DRY, HYGROMETER, TRAY, WET
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.open_lid import OpenLid
from dewscale_fw.estimate.plausible import Plausible
from dewscale_fw.estimate.state import Conditions, State, Weight
from dewscale_fw.estimate.surface import Surface
from dewscale_fw.estimate.tray_temperature import TrayTemperature
from dewscale_fw.estimate.vapour import Vapour
from dewscale_fw.hints import Json
from dewscale_fw.psychro import psychrometer_pa, saturation_pa

GAP_CYCLES = 3  # a thermometer may miss this many before it counts as lost
_GUESS_K, _GUESS_S = 6, 120  # how far and how fast the air's temperature is guessed without a dry bulb
_ROOM_RH = 0.5  # what a chamber that has never been measured is taken to hold
_CALM_S = 120  # learning waits so long after any upset, for the wet bulb to forget it


class Climate:
    """Starts from the first readings, which must include the tray's."""

    def __init__(self, r: Readings, tray_c: float, settings: dict[str, float], learned: Json) -> None:
        self._plausible = plausible = Plausible(learned.get("pressure_pa"))
        dry_c, wet_c, pressure_pa = plausible.read(r, None, None)
        dry_noise_k, wet_noise_k = learned.get("noise_k", (None, None))
        suspects = learned.get("suspects", [WET]) if learned.get("verdict") else []
        if suspects == [DRY]:
            dry_c = None
        self._air = AirTemperature(learned.get("air_c", 23) if dry_c is None else dry_c, dry_noise_k)
        self._full_pa = full_pa = saturation_pa(self._air.c)
        self._tray = TrayTemperature(tray_c, learned.get("tray"))
        self._surface = Surface(tray_c)
        shown_pa = start_pa = min(self._surface.pa, full_pa)
        if settings["shutter"]:  # it starts shut, so the air is as it was left
            shown_pa = start_pa = learned.get("rh", _ROOM_RH) * full_pa
        elif dry_c is not None and wet_c is not None:
            shown_pa = psychrometer_pa(dry_c, wet_c, pressure_pa, settings["psychrometer_per_k"])
        if LEAST_PA < shown_pa < SATURATED * full_pa and WET not in suspects:
            start_pa = shown_pa
        self._vapour = Vapour(start_pa, learned.get("rig", learned.get("air", [])), wet_noise_k)
        self._belief = Belief(start_pa, settings, suspects, learned)
        self._sources = Sources(start_pa / full_pa)
        self._lid = OpenLid()
        self._sink_c = tray_c
        self._last_dry_c = self._guessed_dry_c = self._air.c
        self._lagging_pa = start_pa
        self._missing = False
        self._calm_s, self._block_s = _CALM_S, 0

    def learned(self) -> Json:
        """What is worth keeping across a reset."""
        return dict(
            self._belief.learned(),
            pressure_pa=self._plausible.usual_pa,
            air_c=self._air.c,
            rh=self._belief.air.pa / self._full_pa,
            noise_k=[self._air.noise.k, self._vapour.noise.k],
            tray=self._tray.learned(),
            rig=self._vapour.learned(),
        )

    def probe(self) -> dict[str, float]:
        rig = self._vapour.rig
        return {
            "dry_noise_k": self._air.noise.k,
            "wet_noise_k": self._vapour.noise.k,
            "chamber_s": 1 / rig[EXCHANGE],
            "wet_lag_s": 1 / rig[FOLLOW],
            "delay_s": rig[DELAY],
            "layers_k_per_w": rig[LAYERS],
        }

    def describe(self, state: State) -> None:
        belief = self._belief
        air, rig, check = belief.air, self._vapour.rig, belief.check
        state.known = True
        state.air_c, state.air_k_per_s, state.full_pa = self._air.c, self._air.k_per_s, self._full_pa
        state.noise_k = self._air.noise.k
        state.vapour_pa = vapour_pa = max(air.pa, LEAST_PA)
        state.rh_pct = min(100 * vapour_pa / self._full_pa, 100)
        state.arriving_pa, state.offset_pa = air.arriving_pa, air.offset_pa + self._sources.pa
        state.chamber_s, state.delay_s = 1 / rig[EXCHANGE], rig[DELAY]
        self._tray.describe(state)
        self._surface.describe(state)
        belief.describe(state)
        state.doubt = state.doubt or self._plausible.doubt or (None if check.suspects else self._lid.doubt)
        state.from_tray = not (belief.from_bulbs or state.shut) and (self._missing or bool(check.alarm))
        state.tray_read = state.tray_read and check.suspects != [TRAY]

    def believe(self) -> bool:
        """Someone has looked at the sensors. True if a doubt of them is to end."""
        self._plausible.usual_pa = self._plausible.doubt = None
        return self._belief.vouched()

    def weighed(self, weight: Weight) -> None:
        self._belief.weighed(weight, self._calm_s >= _CALM_S)

    def observe(self, r: Readings, settings: dict[str, float], last: Conditions) -> None:
        """Account for the cycle that has just ended."""
        air, surface, vapour, belief = self._air, self._surface, self._vapour, self._belief
        seen, check, rig = belief.seen, belief.check, vapour.rig
        dry_c, wet_c, pressure_pa = self._plausible.read(r, seen.dry.level, seen.wet.level)
        pa_per_k = settings["psychrometer_per_k"] * pressure_pa
        for part, jumped in (
            (DRY, seen.dry.jumps(dry_c, rig[FOLLOW], settings["dry_lag_s"])),
            (WET, seen.wet.jumps(wet_c)),
            (TRAY, seen.tray.jumps(r.reservoir_c, driven=self._tray.change_k)),
            (HYGROMETER, seen.hygrometer and seen.hygrometer.jumps(r, rig[FOLLOW])),
        ):
            if jumped and last.checked:
                check.jumped(part)
        aspirated = not last.shut and r.aspirator_rpm >= settings["aspirator_min_rpm"]
        silent = max(r.silent.get("dry", 0), r.silent.get("wet", 0))
        self._missing = not aspirated or silent > GAP_CYCLES or check.left_out == DRY
        dry_c = None if check.left_out == DRY else dry_c
        air.listen(dry_c)
        air.observe(self._dry_c(dry_c, wet_c, r.hygrometer_c, pa_per_k), settings["dry_lag_s"])
        self._full_pa = full_pa = saturation_pa(air.c)

        # A thermometer that has only drifted still shows the tray's changes, which control needs.
        tray_c = None if check.jumper() == TRAY else r.reservoir_c
        self._sink_c = self._sink_c if r.sink_c is None else r.sink_c
        self._tray.observe(tray_c, last.code, last.heater_w, last.fan, self._sink_c, surface.inflow_w)
        believed_pa = min(belief.air.pa, full_pa)
        surface.follow(self._tray.c, air.c, believed_pa, last.fan, rig[LAYERS], last.water_g)
        self._sources.follow(rig, believed_pa, full_pa, air.k_per_s, last.shut)
        # To find out whether a suspect thermometer has recovered, the model must go on listening to it.
        tray_pa = saturation_pa(r.reservoir_c) if tray_c is None and r.reservoir_c else surface.tray_pa
        if last.shut:
            belief.model.offset_pa = 0.0
        fan, surface_pa = 0 if last.shut else last.fan, surface.pa - surface.tray_pa + tray_pa
        seen.moved(belief.model.move(rig, surface_pa, fan, self._sources.pa), rig, vapour.unsure)
        if self._missing:
            vapour.miss(belief.air)
        else:
            vapour.observe(wet_c, air, surface, self._sources, last.fan, pa_per_k)

        self._block_s = (self._block_s + CYCLE_S) % BLOCK_S
        if not self._block_s:
            calm = self._calm_s >= _CALM_S
            belief.judge(last, aspirated, pa_per_k, air.c, settings["unweighed_pct"] / 100, calm)
            seen.weigh_in(last, belief.model.pa - tray_pa, surface.layer_pa, full_pa)
        belief.follow(None if self._missing else vapour.air, full_pa, self._lid.usual_pa)
        self._lid.look(vapour.air.offset_pa, last.goal_pa if last.checked else None, full_pa)
        sound = last.checked and last.tray_read and belief.from_bulbs
        sound = sound and not (check.suspects or self._lid.doubt)
        self._calm_s = min(self._calm_s + CYCLE_S, _CALM_S) if sound else 0
        vapour.noise.observe(wet_c if sound else None)
        self._tray.prove(last.checked and last.tray_read and TRAY not in check.suspects)
        vapour.learn(self._calm_s >= _CALM_S)

    def _dry_c(
        self, dry_c: float | None, wet_c: float | None, second_c: float | None, pa_per_k: float
    ) -> float | None:
        """The dry bulb's reading. Without one, the hygrometer's, or what the wet bulb and the tray imply."""
        belief = self._belief
        self._lagging_pa += (belief.air.pa - self._lagging_pa) * CYCLE_S * self._vapour.rig[FOLLOW]
        if dry_c is not None:
            self._last_dry_c = self._guessed_dry_c = dry_c
        elif second_c is not None and belief.seen.hygrometer:
            self._guessed_dry_c = second_c + belief.seen.hygrometer.warmer_k
        elif wet_c is not None and self._missing:
            implied_c = wet_c + (saturation_pa(wet_c) - self._lagging_pa) / pa_per_k
            implied_c = clamp(implied_c, self._last_dry_c - _GUESS_K, self._last_dry_c + _GUESS_K)
            self._guessed_dry_c += (implied_c - self._guessed_dry_c) * CYCLE_S / _GUESS_S
        return self._guessed_dry_c if self._missing else dry_c
