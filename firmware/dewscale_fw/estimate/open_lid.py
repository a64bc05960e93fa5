"""Notices water that has begun to enter or leave a settled chamber."""

from dewscale_fw import CYCLE_S

_SETTLE_S, _UNSETTLED = 900, 0.06  # while the goal has moved so much in this time, a specimen may do anything
_SPECIMEN_S = 14_400  # what it still gives or takes after that fades no more slowly
_LEAK = 0.08  # of saturation: an offset that has grown by this is more than a room's day can cause


class OpenLid:
    """`usual_pa` is the offset that the specimen can account for."""

    def __init__(self) -> None:
        self.usual_pa = self._goal_pa = 0.0
        self.doubt: tuple[str, str] | None = None

    def look(self, offset_pa: float, goal_pa: float | None, full_pa: float) -> None:
        """There is no goal while control is off. A start is a change of climate too."""
        self._goal_pa += (goal_pa - self._goal_pa) * CYCLE_S / _SETTLE_S if goal_pa else -self._goal_pa
        unsettled = not goal_pa or abs(goal_pa - self._goal_pa) > _UNSETTLED * full_pa
        self.usual_pa *= 1 - CYCLE_S / _SPECIMEN_S
        if abs(offset_pa) > self.usual_pa + _LEAK * full_pa and (self.doubt or not unsettled):
            self.doubt = ("lid-open", "water is entering" if offset_pa > 0 else "water is leaving")
        else:
            self.doubt = None
            if unsettled:
                self.usual_pa = max(self.usual_pa, abs(offset_pa))
