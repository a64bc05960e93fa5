"""TMP117 thermometer (TI data sheet SNOSD82)."""

from dewscale_fw.board.drivers.chip import Chip

_RESULT, _CONFIG, _OFFSET, _ID = 0x00, 0x01, 0x07, 0x0F
_READY = 0x2000
_NO_RESULT = -0x8000
_JUMP = 24  # 0.19 K, which only the heat sink and the fins often move in a cycle
# Continuous, 8 averages once a second, which keeps self-heating near 0.005 K. Bit 2 affects only the
# unused ALERT pin; it makes the word differ from the factory's, so that a loss of power shows.
_WORKING = 0x0224


class Tmp117(Chip):
    def set_up(self) -> None:
        self._last: int | None = None
        if self._word(_ID) & 0xFFF != 0x117:
            raise OSError("not a TMP117")
        self._write(_OFFSET, 0, 0)  # a used part may have one in its EEPROM
        self._write(_CONFIG, _WORKING >> 8, _WORKING & 0xFF)
        self._word(_CONFIG)  # clears the flag of a result that still has the old offset in it

    def read_c(self, check: bool = True) -> float | None:
        """The temperature, or None. A check also proves that it is new, but takes thrice as long on the bus.

        A chip that has been reset, or a bus that reads rubbish, shows as a jump, which is always checked.
        """
        if check or self._last is None:
            self._last = None
            if not self._config() & _READY:
                return None
            word = self._word(_RESULT)
        else:
            pair = self._pair
            self._bus.i2c.readfrom_into(self._address, pair)  # the pointer is still at the result
            word = (pair[0] << 8 | pair[1]) - (pair[0] >> 7 << 16)
            if abs(word - self._last) > _JUMP:
                self._config()
                word = self._word(_RESULT)
        self._last = None if word == _NO_RESULT else word
        return None if word == _NO_RESULT else word / 128

    def _config(self) -> int:
        config = self._word(_CONFIG)
        if config & 0xFFC != _WORKING:
            raise OSError("TMP117 was reset")
        return config
