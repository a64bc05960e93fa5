"""Tells a cut of the mains, in which USB may keep the board alive, from a fault of one part.

The rig needs no wire for this. The fans and the cooler stop together only when their power has gone.
"""

from dewscale_fw import peltier
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State


class Supply:
    def __init__(self) -> None:
        self._proved = False  # current has flowed since the aspirator stopped

    def observe(self, r: Readings, code: int, least_rpm: float, state: State) -> None:
        """`code` is the drive of the cycle that has just ended."""
        dead = r.cooler_a is not None and abs(r.cooler_a) < peltier.DEAD_A
        if dead:
            state.test_code = peltier.least_code(r.sink_c, r.reservoir_c if state.tray_read else None)
        state.no_current = dead and code >= state.test_code
        if r.aspirator_rpm >= least_rpm or r.sink_fan_rpm:
            self._proved = state.power_cut = state.power_in_doubt = False
            return
        self._proved = not dead or (self._proved and not state.no_current)
        state.power_cut = not self._proved and (state.power_cut or state.no_current)
        state.power_in_doubt = not self._proved
