"""The air by the two bulbs alone, for a rig with no cooler: a logging psychrometer."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State
from dewscale_fw.psychro import psychrometer_pa, saturation_pa

_WET_LAG_S = 60  # a wet wick on a small probe
_DRY_WICK, _DRY_WICK_S = 0.99, 1800  # indoor air does not stay so near saturation for so long


class Bulbs:
    def __init__(self) -> None:
        self._dry_c: float | None = None
        self._pressure_pa = 101_325.0
        self._saturated_s = 0

    def observe(self, r: Readings, settings: dict[str, float], state: State) -> None:
        self._pressure_pa = r.pressure_pa or self._pressure_pa
        state.known, state.doubt = False, None
        if r.dry_c is not None:
            # Delayed until it lags as the wet bulb does, or each change of temperature would give a false RH.
            share = CYCLE_S / max(_WET_LAG_S - settings["dry_lag_s"], CYCLE_S)
            dry_c = self._dry_c = (
                r.dry_c if self._dry_c is None else self._dry_c + (r.dry_c - self._dry_c) * share
            )
            state.air_c, state.full_pa = dry_c, saturation_pa(dry_c)
            if r.wet_c is not None and r.aspirator_rpm >= settings["aspirator_min_rpm"]:
                shown_pa = psychrometer_pa(dry_c, r.wet_c, self._pressure_pa, settings["psychrometer_per_k"])
                self._saturated_s = self._saturated_s + CYCLE_S if shown_pa > _DRY_WICK * state.full_pa else 0
                if self._saturated_s > _DRY_WICK_S:
                    state.doubt = ("wick-dry", "")
                elif shown_pa > 0:
                    _show(state, shown_pa)
        if not state.known and r.hygrometer_pct and r.hygrometer_c is not None:
            state.air_c, state.full_pa = r.hygrometer_c, saturation_pa(r.hygrometer_c)
            _show(state, r.hygrometer_pct / 100 * state.full_pa)


def _show(state: State, vapour_pa: float) -> None:
    state.known, state.vapour_pa, state.rh_pct = True, vapour_pa, min(100 * vapour_pa / state.full_pa, 100)
