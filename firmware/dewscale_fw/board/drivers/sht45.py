"""SHT45 hygrometer (Sensirion data sheet SHT4x, version 6.1)."""

from dewscale_fw.board.drivers.chip import Chip

_MEASURE = 0xFD  # with the best repeatability, and no heater


def _remainder(byte: int) -> int:
    for _ in range(8):
        byte = byte << 1 ^ 0x131 if byte & 0x80 else byte << 1
    return byte


_TABLE = bytes([_remainder(byte) for byte in range(256)])


def crc(high: int, low: int) -> int:
    return _TABLE[_TABLE[high ^ 0xFF] ^ low]


class Sht45(Chip):
    def set_up(self) -> None:
        self._data = bytearray(6)
        self._write(_MEASURE)

    def read(self) -> tuple[float, float] | None:
        """The %RH and °C that the previous call asked for, or None if they are garbled. Starts the next."""
        d = self._data
        self._bus.i2c.readfrom_into(self._address, d)
        self._write(_MEASURE)
        if crc(d[0], d[1]) != d[2] or crc(d[3], d[4]) != d[5]:
            return None
        rh_pct = 125 * (d[3] << 8 | d[4]) / 65535 - 6
        return min(max(rh_pct, 0.0), 100.0), 175 * (d[0] << 8 | d[1]) / 65535 - 45
