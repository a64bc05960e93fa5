"""The weighing sequence. It moves on once a control cycle, so it never holds the loop up."""

from dewscale_fw import CYCLE_S
from dewscale_fw.hints import Final

# phase: (membrane pressed, cooler and fan may run, beam is sampled, deadline in seconds)
PHASES = {
    None: (False, True, False, 0),
    "lift": (True, True, False, 4),  # in case the membrane was down; ends by its deadline
    "zero": (True, True, True, 20),  # ends when the unloaded beam is steady
    "load": (False, False, True, 20),  # ends when the beam has stepped and is steady
    "press": (True, False, True, 10),  # ends when the beam is back at its zero
}
PRESSED: Final = 0
RUNNING: Final = 1
SAMPLED: Final = 2
_DEADLINE_S: Final = 3


class Weighing:
    """`outcome` is "ok", "unsteady", "over-range", "no-step" or "no-samples"."""

    def __init__(self) -> None:
        self.phase: str | None = None
        self.number = 0  # of weighings ended since the start
        self.outcome: str | None = None
        self.stuck_down = False
        self._phase_s = 0

    def _enter(self, phase: str | None) -> None:
        self.phase = phase
        self._phase_s = 0
        if phase is None:
            self.number += 1

    def start(self) -> None:
        if self.phase is None:
            self._enter("lift")

    def abandon(self) -> None:
        """Give up any weighing, and forget what the last one said of the valve."""
        self.outcome, self.stuck_down = None, False
        if self.phase:
            self._enter(None)

    def step(self, beam: str | None) -> bool:
        """Move on by how the beam looked. True when the outcome has just been decided."""
        phase = self.phase
        if phase is None:
            return False
        self._phase_s += CYCLE_S
        if beam != "ok" and self._phase_s < PHASES[phase][_DEADLINE_S]:
            return False
        if phase == "lift":
            self._enter("zero")
        elif phase == "press":
            if self.outcome != "no-step" and beam != "no-samples":
                self.stuck_down = beam != "ok"
            self._enter(None)
        elif phase == "zero" and beam == "ok":
            self._enter("load")
        else:
            self.outcome = beam
            self._enter("press" if phase == "load" else None)
            return True
        return False
