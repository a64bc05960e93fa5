"""The SHT45 as the only humidity sensor. `estimate.implied_bulbs` has its part in the estimate."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.outputs import Outputs
from dewscale_fw.psychro import saturation_pa

# The estimate learns away a slow drift, so there is also a plain bound: settled air lies near the tray's dew
# point. Poorly mixed water has a surface this share of the way from its thermometer to the air.
_LAYERS = 0.15
_MOISTER, _DRIER = 0.04, 0.06  # of saturation: what a specimen, a leak and a sound SHT45 may add or take
_SETTLED_S = 4 * 3600  # by then a specimen has slowed down


class Fitted(Extra):
    _astray_s = 0

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        """What the estimate holds against either bulb, it holds against the hygrometer."""
        for name in ("wick-dry", "wick-fouled", "wet-wrong", "dry-wrong"):
            if seen.pop(name, None) is not None:
                seen["hygrometer-wrong"] = "only the tray can check it"
        for name in ("lid-open", "sensors-disagree"):
            if name in seen:
                seen[name] = "suspected: hygrometer, lid, tray thermometer, an empty tray"
        surface_c = state.tray_c + _LAYERS * (state.air_c - state.tray_c)
        most_pa = saturation_pa(surface_c) + _MOISTER * state.full_pa
        astray = not state.tray_pa - _DRIER * state.full_pa < state.vapour_pa < most_pa
        self._astray_s = self._astray_s + CYCLE_S if astray and last.enabled and state.tray_read else 0
        if self._astray_s > _SETTLED_S:
            seen["hygrometer-wrong"] = "far from the tray's dew point; first check the lid and the water"
