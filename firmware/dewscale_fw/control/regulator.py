"""From what the programme asks for to a DAC code, by way of the tray's temperature."""

from dewscale_fw import CYCLE_S, peltier
from dewscale_fw.control import drive, flux, humidity
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Say
from dewscale_fw.link import records
from dewscale_fw.programme.demand import Demand
from dewscale_fw.psychro import saturation_growth_per_k, saturation_pa

_FLOOR_C = 1.08  # 1 °C, and a little for the loop to pass it by
_BLIND_FLOOR_C = 3.5  # when the tray's temperature is only computed, which is good to a kelvin or two
# Out of reach is so long at a limit of the drive, with a gap above this, of which this share is still left.
_REACH_S, _REACH_PCT, _REACH_SHARE = 1800, 0.5, 0.8


class Regulator:
    def __init__(self, say: Say) -> None:
        self.aim = Aim()
        self._say = say
        self.new_step()

    def new_step(self) -> None:
        aim = self.aim
        aim.target_pct = aim.error_pct = None
        aim.gave_way = False
        aim.flags = self._warned = self._flat_out_s = 0
        self._gap_pct = 1000.0
        self._parked_pct: float | None = None

    def new_cycle(self, cut: bool) -> None:
        self.aim.gave_way = False
        if cut:  # such time says nothing about what is in reach
            self._flat_out_s = 0

    def code(self, state: State, demand: Demand, beam_works: bool) -> int:
        aim = self.aim
        if demand.mode == "flux" and beam_works and not state.shut:
            self._parked_pct = aim.goal_pa = aim.target_pct = aim.error_pct = None
            aim_c = self._flux_aim_c(state, demand)
        else:
            if demand.mode == "flux":  # no beam or a shut shutter, no flux: hold the RH meanwhile
                parked_pct = self._parked_pct or state.rh_pct
                self._parked_pct = min(max(parked_pct, demand.rh_min_pct), demand.rh_max_pct)
                aim.gave_way, aim.gave_way_to_g = True, None
                goal_pa, goal_rate = _rh_goal(state, self._parked_pct, 0)
            elif demand.mode == "dew":
                goal_pa = saturation_pa(demand.value)
                goal_rate = goal_pa * saturation_growth_per_k(demand.value) * demand.per_s
            else:
                goal_pa, goal_rate = _rh_goal(state, demand.value, demand.per_s)
            aim.goal_pa = goal_pa
            aim.target_pct = 100 * goal_pa / state.full_pa
            aim.error_pct = aim.target_pct - state.rh_pct
            aim_c = humidity.tray_aim_c(state, goal_pa, goal_rate)
        floor_c = _FLOOR_C if state.tray_read else _BLIND_FLOOR_C
        aim.tray_w = drive.watts_for(state, aim_c, floor_c)
        most_code = drive.most_code(state)
        code = min(peltier.code_for(aim.tray_w, state.across_k), most_code)
        if aim.tray_w < 0 and state.heater_k_per_s:  # the heater's turn
            code = 0
        warmest = code == 0 and -aim.tray_w * state.k_per_j >= state.heater_k_per_s
        self._check_reach(aim_c <= floor_c or code == most_code or warmest, demand)
        return code

    def _flux_aim_c(self, state: State, demand: Demand) -> float:
        """The flux law, overruled by the RH law at either of the step's limits."""
        free_c = flux.tray_aim_c(state, demand.value, demand.target_g)
        near_high = state.rh_pct > (demand.rh_min_pct + demand.rh_max_pct) / 2
        limit_pct = demand.rh_max_pct if near_high else demand.rh_min_pct
        limit_c = humidity.tray_aim_c(state, *_rh_goal(state, limit_pct, 0))
        aim_c = min(free_c, limit_c) if near_high else max(free_c, limit_c)
        limited = aim_c != free_c
        if limited and demand.target_g is not None:  # water that a limit held back is not owed later
            self.aim.gave_way, self.aim.gave_way_to_g = True, state.water_g
        self._flag(
            records.RH_LIMIT, limited, "RH has reached its limit of %g %%; the flux gives way.", limit_pct
        )
        return aim_c

    def _check_reach(self, flat_out: bool, demand: Demand) -> None:
        aim = self.aim
        self._flat_out_s = self._flat_out_s + CYCLE_S if flat_out else 0
        if not flat_out:
            aim.flags &= ~records.OUT_OF_REACH
            self._gap_pct = 1000.0
        elif self._flat_out_s % _REACH_S == 0:
            gap_pct = 100 if aim.error_pct is None else abs(aim.error_pct)
            stuck = gap_pct > max(_REACH_PCT, _REACH_SHARE * self._gap_pct)
            self._gap_pct = gap_pct
            text = "The target of %g is out of reach; the chamber is held as near as it can be."
            self._flag(records.OUT_OF_REACH, stuck, text, demand.value)

    def _flag(self, flag: int, on: bool, text: str, value: float) -> None:
        aim = self.aim
        aim.flags = aim.flags | flag if on else aim.flags & ~flag
        if on and not self._warned & flag:
            self._warned |= flag
            self._say("warning", text % value)


def _rh_goal(state: State, rh_pct: float, pct_per_s: float) -> tuple[float, float]:
    """The vapour pressure of an RH, and its rate: it must follow the air's temperature."""
    rate = pct_per_s + rh_pct * saturation_growth_per_k(state.air_c) * state.air_k_per_s
    return rh_pct * state.full_pa / 100, rate * state.full_pa / 100
