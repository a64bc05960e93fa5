"""Compares an SHT45 with each bulb. It is loaded only if one is fitted.

The SHT45 has a thermometer of its own. That checks the dry bulb, and stands in for it to check the wet one.
"""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.cross_check import BLOCK_S
from dewscale_fw.estimate.reading import Reading
from dewscale_fw.estimate.usual_difference import UsualDifference
from dewscale_fw.hints import Json
from dewscale_fw.psychro import saturation_growth_per_k, saturation_pa

_LAG_S = 20  # behind a filter, in moving air
_JUMP_PCT = 2  # in the time of smoothing, an open lid moves the air by less
_USUAL_PA = ((0, 45), (0, 0.03))  # Pa, and a share of the vapour beyond 50 %RH: both instruments' tolerances
_USUAL_K = ((0, 0.25),)  # both thermometers' tolerances, and the air's gradient
_NOISE_PA, _NOISE_K = 10, 0.07  # what the lags leave in a draughty room
_LEARN_S = 120  # after this the noise is new
# By its data sheet it may come to read this share of saturation too moist in air above 78 %RH, in this time.
_CREEP, _DAMP, _CREEP_S = 0.035, 0.78, 30 * 3600


class HygrometerCheck:
    """`pa` and `warmer_k` put it on the bulbs' scale."""

    def __init__(self, learned: Json) -> None:
        self._vapour = UsualDifference(_USUAL_PA, learned.get("hygrometer"))
        self._warmth = UsualDifference(_USUAL_K, learned.get("warmth"))
        self._rh, self._air = Reading(_JUMP_PCT), Reading(0)
        self.pa = self.warmer_k = self._creep = 0.0
        self._calm_s = 0

    def learned(self) -> Json:
        return {"hygrometer": self._vapour.learned(), "warmth": self._warmth.learned()}

    def jumps(self, r: Readings, follow: float) -> bool:
        rh_pct = r.hygrometer_pct
        self._air.jumps(r.hygrometer_c, follow, _LAG_S)
        self._creep += (_CREEP * ((rh_pct or 0) > 100 * _DAMP) - self._creep) * CYCLE_S / _CREEP_S
        return self._rh.jumps(rh_pct, follow, _LAG_S)

    def compare(
        self,
        errors: dict[str, float],
        dry_c: float | None,
        wick_pa: float | None,
        pa_per_k: float,
        full_pa: float,
        limit_pa: float,
        calm: bool,
    ) -> bool:
        """Add its comparisons with the bulbs to `errors`. False if it cannot be read."""
        rh_pct, air_c = self._rh.late, self._air.late
        if rh_pct is None or air_c is None:
            return False
        self._calm_s = self._calm_s + BLOCK_S if calm and wick_pa is not None and dry_c is not None else 0
        learning = self._calm_s % _LEARN_S == BLOCK_S
        apart_k = 0.0 if dry_c is None else dry_c - air_c
        excess_k, most_k = self._warmth.excess((1.0,), apart_k, _NOISE_K, learning)
        self.warmer_k = apart_k - excess_k
        air_c += self.warmer_k
        read_pa = rh_pct / 100 * saturation_pa(air_c)
        apart_pa = 0.0 if wick_pa is None else wick_pa - pa_per_k * air_c - read_pa
        # While the air moves, the lags are not known to better than a sixth.
        noise_pa = _NOISE_PA + abs((self._rh.level or 0) - rh_pct) / 100 * full_pa / 6
        excess_pa, most_pa = self._vapour.excess((1.0, read_pa - full_pa / 2), apart_pa, noise_pa, learning)
        self.pa = read_pa + apart_pa - excess_pa
        worth_pa_per_k = pa_per_k + read_pa * saturation_growth_per_k(air_c)  # of an error in temperature
        if dry_c is not None:
            errors["dry-hygrometer"] = excess_k / max(most_k, limit_pa / worth_pa_per_k)
        if wick_pa is not None:
            most_pa = max(limit_pa, most_pa, most_k * worth_pa_per_k)
            errors["wet-hygrometer"] = excess_pa / (most_pa + self._creep * full_pa * (excess_pa < 0))
        return True
