"""Safety as the rest of the firmware sees it: signs raise alarms, and interlocks limit the outputs."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.control.effort import Effort
from dewscale_fw.control.weighing import PHASES, RUNNING
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Json
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand
from dewscale_fw.safety import interlocks, signs
from dewscale_fw.safety.alarms import Alarms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.extras.extra import Extra

# After a cut: if the fault is still there, it shows before the sink is hot.
_GENTLE_S, _GENTLE_CODE = 600, 140
_DANGERS = ("object-rh", "object-temperature", "object-rh-rate", "water-leak")  # whatever their cause


class Guard:
    def __init__(self, alarms: Alarms) -> None:
        self._alarms = alarms
        self._cooler = signs.Cooler()
        self._last, self._spare = Outputs(), Outputs()
        self._gentle_s = 0
        self._extras: list[Extra] = []

    def fit(self, extras: "list[Extra]") -> None:
        """The outputs of a part that has gone are switched off."""
        for extra in self._extras:
            for name in () if extra in extras else extra.OUTPUTS:
                setattr(self._last, name, 0)
                setattr(self._spare, name, 0)
        self._extras = extras

    def drive_failed(self) -> None:
        """The board could not set this cycle's drive, and has disabled the cooler."""
        self._last.code = 0

    def step(self, r: Readings, state: State, demand: Demand, effort: Effort, config: Json) -> Outputs:
        """The outputs that are allowed."""
        last, now, wanted = self._last, self._spare, effort.wanted
        self._last, self._spare = now, last
        seen = signs.of_chips(r)
        now.runaway = self._cooler.look(seen, r, state, last, config["settings"]["coolant_max_c"])
        if demand.mode == "halted":
            seen["reset-loop"] = ""
        if effort.beam_fault:
            seen[effort.beam_fault[0]] = effort.beam_fault[1]
        # On the bench a dry wick and an empty tray are part of the work. A logger is always at work.
        if (state.known and demand.controlling) or not (config["settings"]["cooler"] or demand.manual):
            signs.of_chamber(seen, r, state, config)
        for extra in self._extras:
            extra.look(seen, r, state, last)
        if state.power_cut:  # it explains every other sign, but USB keeps the chips alive
            seen = {name: seen[name] for name in seen if name in _DANGERS}
            seen.update(signs.of_chips(r))
            seen["power-cut"] = ""
        now.cut = self._alarms.update(seen)

        now.code, now.enabled, now.fan, now.pressed = wanted.code, wanted.enabled, wanted.fan, wanted.pressed
        now.phase, now.by_hand = wanted.phase, bool(demand.manual)
        if self._gentle_s and demand.controlling and state.known:
            self._gentle_s -= CYCLE_S
            now.code = min(now.code, _GENTLE_CODE)
        if now.cut:
            self._gentle_s = _GENTLE_S
        if now.cut or not (state.known or now.by_hand):
            # Still air and a released sink slow the drift, but an unstoppable cooler needs its water.
            now.fan = now.runaway and PHASES[now.phase][RUNNING]
            now.pressed = now.runaway or (now.pressed and bool(now.phase))
        elif now.phase:
            now.pressed = now.pressed or now.runaway
        now.interlock = interlocks.holding(r, state, now, last)
        if now.interlock:
            now.code, now.enabled = 0, False
        for extra in self._extras:
            values = extra.want(r, state, demand, effort.aim, now, self._alarms.active)
            for place in range(len(values)):  # unlike `zip`, this takes nothing from the heap
                setattr(now, extra.OUTPUTS[place], values[place])
        if now.leaking:  # even under a cooler that is stuck on, which has its thermal switch
            now.pressed, now.phase = False, None
        return now
