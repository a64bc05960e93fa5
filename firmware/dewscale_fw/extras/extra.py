"""What an optional part is asked in each cycle. It reads the stages' records, and writes none of them."""

from dewscale_fw.board.readings import Readings
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Any, Json, Say
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand


class Extra:
    OUTPUTS: tuple[str, ...] = ()  # its own, by their names in `Outputs`
    PROBED = ""  # its readings, for the command `probe`
    interlock: tuple[str, str] | None = None  # the one that holds it off, and what is the matter

    def __init__(self, say: Say) -> None:
        self._say = say

    def configure(self, settings: Json) -> None:
        self.settings = settings

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        """Add the signs of its faults."""

    def want(
        self, r: Readings, state: State, demand: Demand, aim: Aim, now: Outputs, active: Any
    ) -> tuple[Any, ...]:
        """The values of its `OUTPUTS`, as far as its interlocks and the `active` alarms allow."""
        return ()

    def show(self, fields: Json, r: Readings, now: Outputs) -> int:
        """Add its fields of a record, and return its flags."""
        return 0

    def _held(self, interlocks: Any, *facts: Any) -> bool:
        """Try rows of a name, what is the matter, and the test of the `facts` that lets the part run."""
        for name, matter, lets_run in interlocks:
            if not lets_run(*facts):
                self.interlock = (name, matter)
                return True
        self.interlock = None
        return False
