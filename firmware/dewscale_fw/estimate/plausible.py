"""Mends two kinds of reading that cannot be true, whatever the other sensors say."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings

_WARMER_K = 0.5  # no wet bulb is this much warmer than its dry bulb
_WEATHER_PA, _USUAL_S = 6000, 7 * 86_400  # the deepest storms take the pressure less far from a week's mean


class Plausible:
    """`doubt` is the alarm for what has been mended. `usual_pa` is None until the barometer has been read."""

    def __init__(self, usual_pa: float | None) -> None:
        self.usual_pa = self._pressure_pa = usual_pa
        self.doubt: tuple[str, str] | None = None
        self._cycles = 0

    def read(
        self, r: Readings, was_dry_c: float | None, was_wet_c: float | None
    ) -> tuple[float | None, float | None, float]:
        """The dry bulb, the wet bulb and the pressure."""
        dry_c, wet_c, pa, self.doubt = r.dry_c, r.wet_c, r.pressure_pa, None
        if pa:
            usual_pa = self.usual_pa = self.usual_pa or pa
            if abs(pa - usual_pa) > _WEATHER_PA:
                self._pressure_pa, self.doubt = usual_pa, ("barometer-wrong", "%d hPa" % (pa / 100))
            else:
                self._pressure_pa, self._cycles = pa, (self._cycles + 1) % 1000
                if not self._cycles:  # a cycle's share would be lost in a 32-bit float
                    self.usual_pa += (pa - usual_pa) * 1000 * CYCLE_S / _USUAL_S
        if dry_c is not None and wet_c is not None and wet_c > dry_c + _WARMER_K:
            # One bulb that has gone wrong alone leaves the other where it was.
            apart_k = max(abs(wet_c - (was_dry_c or wet_c)), abs(dry_c - (was_wet_c or dry_c)))
            if apart_k < min(abs(dry_c - (was_dry_c or 1e3)), abs(wet_c - (was_wet_c or 1e3))):
                dry_c, wet_c, self.doubt = wet_c, dry_c, ("bulbs-swapped", "")
        return dry_c, wet_c, self._pressure_pa or 101_325
