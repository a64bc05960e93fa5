"""INA260 current and voltage monitor."""

from dewscale_fw.board.drivers.chip import Chip

_CONFIG, _CURRENT, _VOLTAGE, _FLAGS, _ID = 0x00, 0x01, 0x02, 0x06, 0xFF
_READY = 0x08
_WORKING = 0x6727  # continuous, 64 averages of 1.1 ms each: a result every 141 ms


class Ina260(Chip):
    def set_up(self) -> None:
        if self._word(_ID) >> 4 != 0x227:  # the low four bits are a revision
            raise OSError("not an INA260")
        self._write(_CONFIG, _WORKING >> 8, _WORKING & 0xFF)

    def read(self, check: bool = True) -> tuple[float, float] | None:
        """Amperes and volts, or None if a check finds them old. A reset costs only the averaging."""
        if check and not self._word(_FLAGS) & _READY:
            return None
        return self._word(_CURRENT) / 800, self._word(_VOLTAGE) / 800
