"""BMP390 barometer (Bosch data sheet BST-BMP390-DS002), in forced mode."""

import struct

from dewscale_fw.board.drivers.chip import Chip

_ID, _STATUS, _DATA, _POWER, _OVERSAMPLING, _TRIM = 0x00, 0x03, 0x04, 0x1B, 0x1C, 0x31
_READY = 0x60
_MEASURE = 0x13
_RESET_VALUE = 0x800000  # would pass for 80 kPa


class Bmp390(Chip):
    def set_up(self) -> None:
        if self._read(_ID, self._pair)[0] not in (0x60, 0x50):  # the BMP388 has the same arithmetic
            raise OSError("not a BMP390")
        self._trim = struct.unpack("<HHbhhbbHHbbhbb", self._read(_TRIM, bytearray(21)))
        self._data = bytearray(6)
        self._proven = False
        self._write(_OVERSAMPLING, 0x03)
        self._write(_POWER, _MEASURE)

    def read_pa(self) -> float | None:
        """The pressure that the previous call asked for, or None if there is none. Starts the next."""
        pressure_pa = None
        ready = self._read(_STATUS, self._pair)[0] & _READY == _READY
        if ready:
            d = self._read(_DATA, self._data)
            raw_pressure = d[0] | d[1] << 8 | d[2] << 16
            raw_temperature = d[3] | d[4] << 8 | d[5] << 16
            if raw_pressure != _RESET_VALUE and self._proven:
                pressure_pa = self._compensate(raw_pressure, raw_temperature)
        self._proven = ready  # the first result after a start, or a reset that lost one, is not trusted
        self._write(_POWER, _MEASURE)
        return pressure_pa

    def _compensate(self, raw_pressure: int, raw_temperature: int) -> float:
        # The data sheet's polynomials, nested, with the raw values scaled by 2^-20 to keep the powers tame.
        t1, t2, t3, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11 = self._trim
        d = (raw_temperature - 256 * t1) / 1048576
        u = raw_pressure / 1048576
        t = d * (t2 / 1024 + d * t3 / 256)
        a = 8 * p5 + t * (p6 / 64 + t * (p7 / 256 + t * p8 / 32768))
        b = p1 - 16384 + t * ((p2 - 16384) / 512 + t * (p3 / 4096 + t * p4 / 131072))
        c = (p9 + t * p10) / 256
        return float(a + u * (b + u * (c + u * p11 / 32)))
