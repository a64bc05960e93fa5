"""A contact in the catch tray. Water there shuts the valve, until someone has looked."""

from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Any
from dewscale_fw.outputs import Outputs


class Fitted(Extra):
    OUTPUTS = ("leaking",)
    PROBED = "leak"

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        if r.leak:
            seen["water-leak"] = ""

    def want(self, r: Any, state: Any, demand: Any, aim: Any, now: Any, active: Any) -> Any:
        return ("water-leak" in active,)
