"""A CPU cooler in the room's air, in place of cooling water.

Neither of its faults cuts the cooler. The drive gives way as the sink warms, and `sink-hot` is the last word.
"""

from dewscale_fw import CYCLE_S, peltier
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.outputs import Outputs

# The sink is judged against the chamber's air, which follows the room, so a hot room is no fault.
_ROOM_K = 4  # the room may be warmer than the chamber by this: the tray cools it, and it lags
_MOST_K_PER_W = 0.6  # nearly twice that of a small tower cooler
_MEMORY_S = 300  # longer than a sound sink takes to cool


class Fitted(Extra):
    PROBED = "sink_fan_rpm"
    _shed_w = 0.0

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        seen.pop("coolant-stop", None)
        amps = r.cooler_a or 0
        # Some heat runs back to the tray: through a 6 A module, about half of what a 10 A one passes.
        back_w = peltier.W_PER_K / 2 * state.across_k
        shed_w = amps * (peltier.PELTIER_W_PER_A + (r.cooler_v or 0) / 2) - back_w
        self._shed_w += (shed_w - self._shed_w) * CYCLE_S / _MEMORY_S
        most_c = state.air_c + _ROOM_K + _MOST_K_PER_W * max(self._shed_w, 0)
        if not r.sink_fan_rpm:
            seen["sink-fan-stop"] = ""
        elif state.known and r.cooler_a is not None and r.sink_c is not None and r.sink_c > most_c:
            seen["sink-blocked"] = "%.0f C" % r.sink_c
