"""A bought half bridge and a filter, made to give the same volts for each code as the DAC and its stage.

The guard has already applied every interlock to the code. The bridge also has the enable line.
"""

from dewscale_fw import peltier
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Any
from dewscale_fw.outputs import Outputs

_SUPPLY_V = 12
# The bridge shortens each pulse, and the leads drop a little. The meter shows by how much, and that is added.
_USUAL_LOSS_V, _LEAST_LOSS_V, _MOST_LOSS_V = 0.5, -0.6, 1.3  # the last is too little to look like a fault
_TRIM = 0.2  # of what is missing, in each cycle


class Fitted(Extra):
    OUTPUTS = ("drive",)
    _loss_v, _asked_v = _USUAL_LOSS_V, 0.0

    def want(self, r: Readings, state: Any, demand: Any, aim: Any, now: Outputs, active: Any) -> tuple[float]:
        if self._asked_v and r.cooler_v is not None:
            self._loss_v += _TRIM * (self._asked_v - r.cooler_v)
            self._loss_v = clamp(self._loss_v, _LEAST_LOSS_V, _MOST_LOSS_V)
        self._asked_v = now.code * peltier.VOLTS_PER_CODE
        return (max(self._asked_v + self._loss_v, 0) / _SUPPLY_V if now.code else 0.0,)
