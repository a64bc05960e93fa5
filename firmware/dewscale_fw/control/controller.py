"""Control as the rest of the firmware sees it: the regulator, interrupted by weighings."""

from dewscale_fw import CYCLE_S
from dewscale_fw.control.effort import Effort
from dewscale_fw.control.regulator import Regulator
from dewscale_fw.control.weighing import PHASES, PRESSED, RUNNING, Weighing
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Json, Say
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand

_FAILURES_FOR_ALARM = 3  # one or two are a door that slams
_BEAM_LOST_S = 20  # as for the alarm of that name
_DISPUTE_S = 90  # while the psychrometer is in dispute the tray is weighed this often
_FIRST_WEIGHING_S = 6  # the converter needs this to start
MOST_PAUSE_S = 40  # of the fan, for a laboratory's balance. It then runs at least as long again


class Controller:
    def __init__(self, say: Say) -> None:
        self._regulator = Regulator(say)
        self.effort = Effort(self._regulator.aim)
        self._weighing = Weighing()
        self._weigh_in_s = _FIRST_WEIGHING_S
        self._failures = 0
        self._pause_s = -MOST_PAUSE_S

    def begin(self, demand: Demand) -> None:
        """Forget what belonged to the last step."""
        self._regulator.new_step()
        if demand.mode == "flux" and demand.target_g is None:
            self._weigh_in_s = 0  # a flux step counts from a weighing

    def weigh(self) -> int:
        """Start a weighing, and return the number that it will have."""
        self._weighing.start()
        return self._weighing.number + 1

    def pause(self, seconds: int) -> int:
        """Stop the fan, and return for how long it will stand. Asking again never lengthens a pause."""
        self._pause_s = seconds if seconds and self._pause_s <= -MOST_PAUSE_S else min(self._pause_s, seconds)
        return max(self._pause_s, 0)

    def clear(self) -> None:
        self._failures = 0

    def probe(self) -> Json:
        return {name: getattr(self._weighing, name) for name in ("phase", "number", "outcome", "stuck_down")}

    def step(self, state: State, demand: Demand, last: Outputs, settings: dict[str, float]) -> Effort:
        effort, wanted, manual = self.effort, self.effort.wanted, demand.manual
        if demand.begun:
            self.begin(demand)
        self._regulator.new_cycle(last.cut or state.power_cut)
        may_weigh = not (manual or demand.mode == "halted" or state.beam_silent_s or last.runaway)
        # Only a drive that must draw current can tell whether the rig has power.
        testing = state.power_in_doubt and demand.controlling and not last.cut
        if testing or last.leaking or not settings["beam"]:  # the valve cannot be worked
            may_weigh, self._failures = False, 0
            self._weighing.abandon()
        self._weigh(state, may_weigh, int(settings["weigh_every_s"]))
        wanted.enabled = bool(manual or demand.controlling)
        if manual:
            wanted.code, wanted.fan, wanted.pressed = manual["dac"], manual["fan"], manual["pressed"]
        elif demand.controlling and state.known:
            beam_works = self._failures < _FAILURES_FOR_ALARM and state.beam_silent_s < _BEAM_LOST_S
            wanted.code = self._regulator.code(state, demand, beam_works)
            if testing:
                wanted.code = max(wanted.code, state.test_code + 1)
            wanted.fan = wanted.pressed = True
        else:
            wanted.code, wanted.fan, wanted.pressed = 0, False, False
        wanted.fan = wanted.fan and self._pause_s <= 0
        self._pause_s = max(self._pause_s - CYCLE_S, -MOST_PAUSE_S)
        wanted.phase = self._weighing.phase
        if wanted.phase:
            wanted.fan = wanted.fan and PHASES[wanted.phase][RUNNING]
            wanted.pressed = PHASES[wanted.phase][PRESSED]
        return effort

    def _weigh(self, state: State, may_start: bool, every_s: int) -> None:
        weighing, effort = self._weighing, self.effort
        effort.rejected = False
        if weighing.step(state.beam):
            effort.rejected = weighing.outcome != "ok"
            self._failures = self._failures + 1 if effort.rejected else 0
        self._weigh_in_s -= CYCLE_S
        if state.disputed:
            self._weigh_in_s = min(self._weigh_in_s, _DISPUTE_S)
        if self._weigh_in_s <= 0 and may_start:
            self._weigh_in_s = every_s
            weighing.start()
        effort.beam_fault = None
        if weighing.stuck_down:
            effort.beam_fault = ("membrane-down", "")
        elif weighing.outcome == "no-step":
            effort.beam_fault = ("valve-stuck", "")
        elif self._failures >= _FAILURES_FOR_ALARM and not state.beam_silent_s:
            effort.beam_fault = ("beam-unsteady", weighing.outcome or "")
