"""The estimate as the rest of the firmware sees it: readings go in, and a `State` comes out."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.beam import Beam
from dewscale_fw.estimate.climate import GAP_CYCLES, Climate
from dewscale_fw.estimate.state import Conditions, State
from dewscale_fw.estimate.supply import Supply
from dewscale_fw.estimate.tray_water import Water
from dewscale_fw.hints import Json
from dewscale_fw.outputs import Outputs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.estimate.bulbs import Bulbs
    from dewscale_fw.estimate.implied_bulbs import ImpliedBulbs

_START_CYCLES = 3  # how long the first readings may take to be complete
_STILL_AIR = 0.2  # the share of the tray's exchange that goes on with the fan off
_MISSED_WEIGHINGS = 3  # after these the beam is no witness
HEATER_W = 15
_USUAL_WATER_G = 150  # until the beam says otherwise
_READING_SETTINGS = (
    "psychrometer_per_k dry_correction_k wet_correction_k reservoir_correction_k "
    "hygrometer_gain hygrometer_correction_pct cooler shutter hygrometer hygrometer_only"
)


class Estimator:
    def __init__(self, config: Json, saved: Json) -> None:
        self.state = State()
        self._config = config
        self._climate: Climate | None = None
        self._learned: Json = saved.get("learned", {})
        self._beam = Beam()
        self._water = Water(saved.get("water"))
        self._supply = Supply()
        self._bulbs: Bulbs | None = None
        self._implied: ImpliedBulbs | None = None
        self._last = Conditions()
        self._starting = self._unweighed_s = 0

    def configure(self, config: Json) -> None:
        before, self._config = self._config["settings"], config
        if any(config["settings"][name] != before[name] for name in _READING_SETTINGS.split()):
            self._start_afresh()  # the readings will step, and that is no fault

    def saved(self) -> Json:
        """What a reset must not lose."""
        learned = self._climate.learned() if self._climate else self._learned
        return {"learned": learned, "water": self._water.saved()}

    def probe(self) -> Json:
        """The last weighing, in counts."""
        return {name: getattr(self._beam, name) for name in ("step_counts", "error_counts", "spikes")}

    def measured(self) -> dict[str, float]:
        """What has been learned of the rig."""
        found = self._climate.probe() if self._climate else {}
        found["vibration_g"] = self._beam.scatter_counts / self._config["settings"]["beam_counts_per_g"]
        return found

    def believe(self) -> None:
        """End a doubt of the sensors, since someone is at the chamber and has looked."""
        if self._climate and self._climate.believe():
            self._start_afresh()
        elif self._climate:
            self._climate.describe(self.state)

    def _start_afresh(self) -> None:
        """Take the sensors as they now read, and learn again how they usually differ."""
        self._learned, self._climate, self._starting = self.saved()["learned"], None, 0
        for name in ("baseline", "hygrometer", "warmth", "verdict"):
            self._learned.pop(name, None)
        self.state.known, self.state.doubt, self._implied = False, None, None

    def step(self, r: Readings, last: Outputs, goal_pa: float | None, controlling: bool) -> State:
        """Account for the cycle that has just ended, in which the outputs were `last`."""
        state, settings = self.state, self._config["settings"]
        if not settings["cooler"]:
            return self._log(r, settings)
        self._supply.observe(r, last.code, settings["aspirator_min_rpm"], state)
        if settings["hygrometer_only"]:
            if self._implied is None:
                from dewscale_fw.estimate.implied_bulbs import ImpliedBulbs

                self._implied = ImpliedBulbs()
            r = self._implied.follow(r, settings)
        if self._climate:
            conditions = self._conditions(r, last, goal_pa, controlling)
            self._climate.observe(r, settings, conditions)
            seen = conditions.checked and state.tray_read and not state.disputed
            self._water.flow(0 if state.shut else conditions.fan * (state.tray_pa - state.vapour_pa), seen)
        if self._climate is None and r.reservoir_c is not None:
            self._starting += 1
            if self._starting > _START_CYCLES or None not in (r.dry_c, r.wet_c, r.pressure_pa):
                self._climate = Climate(r, r.reservoir_c, settings, self._learned)
                self._learned = {}  # the climate has it now
                self._climate.observe(r, settings, self._conditions(r, last, goal_pa, controlling))
        self._weigh(r, last.phase)
        self._water.describe(state)
        state.tray_read = r.reservoir_c is not None
        if self._climate:
            self._climate.describe(state)
            state.heater_k_per_s = HEATER_W * state.k_per_j * settings["tray_heater"]
        else:
            state.shut = bool(settings["shutter"])
        return state

    def _log(self, r: Readings, settings: dict[str, float]) -> State:
        if self._bulbs is None:
            from dewscale_fw.estimate.bulbs import Bulbs  # so that it costs other rigs no heap

            self._bulbs = Bulbs()
        self._bulbs.observe(r, settings, self.state)
        return self.state

    def _conditions(self, r: Readings, last: Outputs, goal_pa: float | None, controlling: bool) -> Conditions:
        state, settings, conditions = self.state, self._config["settings"], self._last
        powered = not (state.power_cut or state.power_in_doubt)
        conditions.code = 0 if state.no_current else last.code
        state.shut = conditions.shut = bool(settings["shutter"]) and (state.power_cut or not last.shutter)
        conditions.fan = 1.0 if last.fan and powered and not conditions.shut else _STILL_AIR
        conditions.goal_pa, conditions.heater_w = goal_pa, last.heater_w * powered
        conditions.tray_read = r.silent.get("reservoir", 0) <= GAP_CYCLES
        conditions.checked = controlling and powered and not (last.cut or conditions.shut)
        water_g = state.latest_g if settings["beam"] and "beam" in self._config["calibration"] else None
        conditions.water_g = _USUAL_WATER_G if water_g is None else max(water_g, settings["tray_low_g"])
        self._unweighed_s += CYCLE_S
        conditions.audited = (
            water_g is not None
            and settings["tray_low_g"] < water_g < settings["tray_high_g"]
            and self._unweighed_s < _MISSED_WEIGHINGS * settings["weigh_every_s"]
            and not state.beam_silent_s
        )
        return conditions

    def _weigh(self, r: Readings, phase: str | None) -> None:
        state, settings = self.state, self._config["settings"]
        state.beam = self._beam.judge(phase, r.beam_counts, settings)
        state.beam_silent_s = CYCLE_S * r.silent.get("beam", 0)
        state.weight = None
        if phase == "load" and state.beam == "ok":
            state.weight = weight = self._beam.weight(settings)
            state.latest_g = weight.mass_g
            weight.added_g = self._water.weigh(weight.mass_g, weight.uncertainty_g)
            self._unweighed_s = 0
            if self._climate:
                self._climate.weighed(weight)
