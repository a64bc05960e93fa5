"""Decides who has the say: a reset loop, someone at the bench, or the programme."""

from dewscale_fw import CYCLE_S
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Json, Say
from dewscale_fw.programme.demand import Demand
from dewscale_fw.programme.runner import Runner
from dewscale_fw.programme.steps import MODES, option
from dewscale_fw.psychro import dew_point_c

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.extras.limits import Fitted as Limits

_HELD_PCT = 1


class Schedule:
    def __init__(self, programme: Json, place: Json | None, say: Say) -> None:
        self.demand = Demand()
        self.runner = Runner(programme, place, say)
        self._say = say
        self._halted = False
        self.limits: Limits | None = None
        self._held = False  # the RH has met this step's target
        self._ask(False)

    def run(self, programme: Json, state: State) -> None:
        self.demand.manual = None
        self.runner = Runner(programme, None, self._say)
        self._ask(self.runner.advance(state, self.used_pct(state), None))

    def used_pct(self, state: State) -> float:
        """The RH that a change starts from."""
        return (self.limits and self.limits.used_pct()) or state.rh_pct

    def override(self, manual: Json | None) -> None:
        self.demand.manual = manual
        self._ask(False)

    def halt(self, halted: bool) -> None:
        self._halted = halted
        self._ask(False)

    def step(self, state: State, last: Aim) -> Demand:
        """Count one cycle. `last` is what control made of the previous demand."""
        demand, runner, manual, begun = self.demand, self.runner, self.demand.manual, False
        error_pct = demand.asked_pct - state.rh_pct if demand.asked_pct else last.error_pct
        self._held = self._held or (error_pct is not None and abs(error_pct) < _HELD_PCT)
        if last.gave_way:
            runner.move_target(last.gave_way_to_g)
        if manual:
            manual["seconds"] -= CYCLE_S
            if manual["seconds"] < 0:
                demand.manual = None
        elif not (self._halted or state.power_cut):
            begun = runner.advance(state, self.used_pct(state), error_pct)
        if state.weight:
            runner.weighed(state.weight, state.water_g)
        self._ask(begun)
        if self.limits and state.known:
            self._limit(self.limits, state)
        return demand

    def _limit(self, limits: "Limits", state: State) -> None:
        demand = self.demand
        asked_pct = state.rh_pct
        if demand.mode == "flux":
            asked_pct = min(max(asked_pct, demand.rh_min_pct), demand.rh_max_pct)
        elif demand.controlling:
            asked_pct = limits.as_rh_pct(demand.mode, demand.value, state)
        pct, per_s = limits.pace(asked_pct, state.rh_pct, self._held)
        if demand.mode == "flux":
            demand.rh_min_pct, demand.rh_max_pct = limits.room(demand.rh_min_pct, demand.rh_max_pct)
        elif demand.controlling and pct != asked_pct:
            demand.asked_pct, demand.value, demand.per_s = asked_pct, pct, per_s
            if demand.mode == "dew":
                demand.value, demand.per_s = dew_point_c(pct * state.full_pa / 100), 0

    def _ask(self, begun: bool) -> None:
        demand, runner = self.demand, self.runner
        demand.begun, demand.asked_pct = begun, None
        demand.number = runner.place["number"] if runner.running else 0
        demand.controlling = bool(runner.kind) and not (self._halted or demand.manual)
        mode = "manual" if demand.manual else MODES.get(runner.kind or "", "off")
        demand.mode = "halted" if self._halted else mode
        self._held = self._held and demand.controlling and not begun
        demand.target_g = runner.target_g()
        if demand.controlling:
            demand.value, demand.per_s = runner.demand()
            demand.air_c, demand.air_k_per_s = runner.air()
        if demand.mode == "flux":
            demand.rh_min_pct = option(runner.step, "rh_min_pct")
            demand.rh_max_pct = option(runner.step, "rh_max_pct")
