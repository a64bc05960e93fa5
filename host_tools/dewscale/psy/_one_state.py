"""One state that was typed in, with what was assumed to work it out."""

import numpy as np

from dewscale import DewscaleError
from dewscale._common.quantities import STANDARD_PA
from dewscale.psy import State
from dewscale.psy._method import ICED_NOTE, SEA_LEVEL_NOTE, Method
from dewscale.psy._output import as_json, as_text
from dewscale.psy._roots import Array
from dewscale.psy._saturated import saturate


class OneState:
    def __init__(self, given: dict[str, float], method: Method, pressure_pa: float | None) -> None:
        arrays = {name: np.array([value]) for name, value in given.items()}
        notes = list(saturate(arrays).values())
        solution = method.solve({name: each[0] for name, each in arrays.items()}, pressure_pa or STANDARD_PA)
        if solution.refused:
            raise DewscaleError(solution.cause(0))
        self.caution = method.range_note(solution.value("dry_c"))
        self._method, self._values = method, State[float](solution).as_dict()
        notes += [ICED_NOTE] * bool(method.iced(self._values["wet_c"]))
        self._notes = notes + [SEA_LEVEL_NOTE] * (pressure_pa is None)

    def text(self) -> str:
        return "\n".join([as_text(self._values), f"({self._method.describe()})", *self._notes])

    def json(self) -> str:
        method, more = self._method, {"notes": self._notes} if self._notes else {}
        over = "ice" if method.over_ice else "water"
        return as_json(self._values, formula=method.formula.name, rh_over=over, **more)

    def readings(self) -> dict[str, Array]:
        return {name: np.array([value]) for name, value in self._values.items()}
