"""NAU7802 bridge converter (Nuvoton data sheet, revision 1.7): gain 128, 10 samples a second."""

from dewscale_fw.board.drivers.chip import Chip

_POWER, _GAIN, _CONTROL, _RESULT, _CHOPPER, _AMPLIFIER, _REVISION = 0x00, 0x01, 0x02, 0x12, 0x15, 0x1C, 0x1F
_POWERED, _START, _READY = 0x08, 0x10, 0x20
_ON = 0x86  # the digital and analogue halves and the regulator. The start bit need not read back.
# Gain 128 and 3.0 V. At this gain the inputs must be 1.5 V from each rail, so 2.7 V is too little. The
# regulator then has no headroom to stop ripple, which is why `Board` selects the Pico's low-ripple mode.
_GAIN_AND_VOLTS = 0x2F
_CHOPPER_OFF, _FILTER_CAPACITOR = 0x30, 0x80
_CALIBRATING, _CALIBRATION_FAILED = 0x04, 0x08


class Nau7802(Chip):
    capacitor = False  # one lies across the second channel's pins. A two-channel board comes with none.

    def set_up(self) -> None:
        self._write(_POWER, 0x01)
        self._write(_POWER, 0x02)
        self._stage = 0
        self._data = bytearray(3)

    def converting(self) -> bool:
        """Take the next step of the start-up, and tell whether it is over. Call at most once a second."""
        if self._stage == 0:
            if not self._read(_POWER, self._pair)[0] & _POWERED:
                raise OSError("NAU7802 did not power up")
            if self._read(_REVISION, self._pair)[0] & 0x0F != 0x0F:  # only a powered chip shows it
                raise OSError("not a NAU7802")
            self._write(_GAIN, _GAIN_AND_VOLTS)  # before the regulator starts at its 4.5 V
            self._write(_POWER, _ON)
            self._write(_CHOPPER, _CHOPPER_OFF)
            self._write(_AMPLIFIER, _FILTER_CAPACITOR * self.capacitor)
            self._write(_POWER, _ON | _START)
        elif self._stage == 1:
            self._write(_CONTROL, _CALIBRATING)  # internal offset only, so a load on the beam is not tared
        elif self._stage == 2:
            if self._read(_CONTROL, self._pair)[0] & (_CALIBRATING | _CALIBRATION_FAILED):
                raise OSError("NAU7802 did not calibrate")
        else:
            return self._ready()
        self._stage += 1
        return False

    def _ready(self) -> bool:
        power = self._read(_POWER, self._pair)[0]
        if power & _ON != _ON:
            raise OSError("NAU7802 was reset")
        return bool(power & _READY)

    def read_counts(self) -> int | None:
        """A new sample, or None: without the ready flag the chip would repeat its last one."""
        if self._stage < 3 or not self._ready():
            return None
        high, middle, low = self._read(_RESULT, self._data)
        return (high << 16 | middle << 8 | low) - (high >> 7 << 24)
