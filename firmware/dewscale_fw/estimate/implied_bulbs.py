"""The readings that a psychrometer would give in the air that the SHT45 finds. It is loaded only without one.

So there is one estimator for both kinds of rig, and the SHT45 is checked against the tray as the bulbs are.
"""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.psychro import saturation_growth_per_k, saturation_pa

_PRESSURE_PA = 101_325  # any will do, since the estimator undoes it
_JUMP_PCT = 2  # no air moves the SHT45 so far in a cycle, and the lag must not hide that
_LAG_S = 40  # with the SHT45's own 20 s, this is the lag that is expected of a wet bulb


class ImpliedBulbs(Readings):
    _last_pct = 0.0

    def follow(self, r: Readings, settings: dict[str, float]) -> Readings:
        self.reservoir_c, self.sink_c, self.beam_counts = r.reservoir_c, r.sink_c, r.beam_counts
        self.dry_c, self.pressure_pa = r.hygrometer_c, _PRESSURE_PA
        self.aspirator_rpm = int(settings["aspirator_min_rpm"])
        self.silent = r.silent
        if r.hygrometer_c is None or r.hygrometer_pct is None:
            self.wet_c, self.silent = None, dict(r.silent, wet=r.silent.get("hygrometer", 0))
            return self
        pa_per_k = settings["psychrometer_per_k"] * _PRESSURE_PA
        sum_pa = r.hygrometer_pct / 100 * saturation_pa(r.hygrometer_c) + pa_per_k * r.hygrometer_c
        # Newton's steps solve the psychrometer's equation at first. Later, part of one gives the lag.
        afresh = self.wet_c is None or abs(r.hygrometer_pct - self._last_pct) > _JUMP_PCT
        wet_c, self._last_pct = self.wet_c or r.hygrometer_c, r.hygrometer_pct
        for share in (1.0,) * 5 if afresh else (CYCLE_S / _LAG_S,):
            wick_pa = saturation_pa(wet_c)
            slope = wick_pa * saturation_growth_per_k(wet_c) + pa_per_k
            wet_c += share * (sum_pa - wick_pa - pa_per_k * wet_c) / slope
        self.wet_c = wet_c
        return self
