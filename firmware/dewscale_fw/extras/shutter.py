"""A shutter over the tray and the wick, which a spring shuts.

It opens when the tray would take the air towards its goal and no further, and stays open while control lasts.
"""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Any, Json
from dewscale_fw.link import records
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand
from dewscale_fw.psychro import psychrometer_pa, saturation_pa

_READY = 0.015  # of saturation: about half a kelvin of the tray
_READY_S = 20  # and it must stay so for this, and for as long as its surface needs to follow
_POCKET = 0.08  # under a shut shutter the bulbs soon read the tray's own vapour, to well within this
# Even a small chamber cannot gain or lose so much vapour unless the tray's mass changes by more than that.
_MOVED_PA, _MOVED_G = 300, 0.06


class Fitted(Extra):
    OUTPUTS = ("shutter",)
    _open = _sealed = False
    _ready_s = 0
    _from_pa = _from_g = 0.0

    def want(
        self, r: Readings, state: State, demand: Demand, aim: Aim, now: Outputs, active: Any
    ) -> tuple[Any, ...]:
        if demand.manual:
            self._open = demand.manual["shutter"]
        elif not (demand.controlling and state.known) or state.power_cut:
            self._open = False
        elif not self._open:
            goal_pa, room_pa = aim.goal_pa or state.vapour_pa, _READY * state.full_pa
            low_pa, high_pa = min(goal_pa, state.vapour_pa), max(goal_pa, state.vapour_pa)
            ready = low_pa - room_pa < saturation_pa(state.heading_c) < high_pa + room_pa
            self._ready_s = self._ready_s + CYCLE_S if ready else 0
            self._open = self._ready_s > _READY_S + 2 * state.surface_s
        self._open = self._open and not now.cut
        if self._open or now.cut:
            self._ready_s = 0
        return (self._open,)

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        weight = state.weight
        if weight:
            if (
                not last.shutter
                or state.from_tray
                or abs(weight.mass_g - self._from_g) > _MOVED_G + 3 * weight.uncertainty_g
            ):
                self._from_pa, self._from_g = state.vapour_pa, weight.mass_g
                self._sealed = False
            self._sealed = self._sealed or abs(state.vapour_pa - self._from_pa) > _MOVED_PA
        if last.shutter:
            if self._sealed:
                seen["shutter-stuck"] = "it is still shut"
        elif (
            state.known and r.dry_c is not None and r.wet_c is not None and r.pressure_pa and r.aspirator_rpm
        ):
            pocket_pa = min(state.surface_pa, state.full_pa)
            if psychrometer_pa(r.dry_c, r.wet_c, r.pressure_pa) < pocket_pa - _POCKET * state.full_pa:
                seen["shutter-stuck"] = "it is still open"

    def show(self, fields: Json, r: Readings, now: Outputs) -> int:
        return 0 if now.shutter else records.SHUTTER_SHUT
