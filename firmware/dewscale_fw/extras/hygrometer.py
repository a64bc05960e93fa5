"""An SHT45 in the specimen's air. `estimate.hygrometer_check` has its part in the estimate."""

from dewscale_fw.board.readings import Readings
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Json
from dewscale_fw.outputs import Outputs


class Fitted(Extra):
    PROBED = "hygrometer_pct hygrometer_c"

    def show(self, fields: Json, r: Readings, now: Outputs) -> int:
        fields["hygrometer_pct"] = r.hygrometer_pct
        return 0
