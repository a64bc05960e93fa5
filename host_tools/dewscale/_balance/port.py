"""The cable to a balance, and its line settings."""

import re
import time
from typing import NamedTuple, Protocol

import serial

from dewscale import DewscaleError
from dewscale._board import ports
from dewscale._board.line import Line, LineDown

_POLL_S = 0.02


class Settings(NamedTuple):
    baud: int
    framing: str  # data bits, parity and stop bits, such as "8N1"

    def __str__(self) -> str:
        return f"{self.baud},{self.framing}"

    def takes_s(self, characters: int) -> float:
        return 11 * characters / self.baud


def parse_framing(text: str) -> str:
    if not re.fullmatch(r"[78][NEOMS][12]", text.upper()):
        raise DewscaleError(
            f'"{text}" is not a framing. Give the data bits, parity and stop bits, such as 8N1 or 7E1.'
        )
    return text.upper()


class BalanceLine(Line, Protocol):
    settings: Settings  # they take effect at the next `open`


def _usb_ports() -> dict[str, str]:
    """The serial adapters that have a serial number, by device."""
    try:
        from serial.tools import list_ports

        return {port.device: port.serial_number for port in list_ports.comports() if port.serial_number}
    except (ImportError, AttributeError, OSError):
        return {}


def candidates() -> dict[str, str]:
    """The ports that could be a balance's, each with what the system calls it. None is opened."""
    try:
        from serial.tools import list_ports

        boards = [board.device for board in ports.known()]
        return {port.device: port.description for port in list_ports.comports() if port.device not in boards}
    except (ImportError, AttributeError, OSError):
        return {}


class SerialPort(ports.Cable):
    """An adapter with a serial number is followed if it comes back under another name."""

    _LOST = "Lost the balance on {}. Check its cable."

    def __init__(self, device: str) -> None:
        self.name = device
        self.settings = Settings(9600, "8N1")
        self._adapter = next((n for name, n in _usb_ports().items() if ports.is_same(device, name)), None)
        self._port = serial.Serial(timeout=0, write_timeout=2, exclusive=True)

    def open(self) -> None:
        self.close()
        if self._adapter:
            names = [name for name, number in _usb_ports().items() if number == self._adapter]
            if not names:
                raise LineDown(self._LOST.format(self.name))
            if not any(ports.is_same(self.name, name) for name in names):
                self.name = names[0]
        if any(ports.is_same(self.name, board.device) for board in ports.known()):
            raise LineDown(f"{self.name} is the chamber's board, not a balance. Name the balance's port.")
        port, (bits, parity, stops) = self._port, tuple(self.settings.framing)
        port.port, port.baudrate, port.stopbits = self.name, self.settings.baud, int(stops)
        # A port with no wire behind it, such as a USB balance's own, may refuse all but eight plain bits.
        for port.bytesize, port.parity in ((int(bits), parity), (8, "N")):
            try:
                port.open()
                return
            except Exception as error:  # termios.error is no OSError
                cause = ports.explain(self.name, error)
        raise LineDown(cause.replace('"dewscale ports" lists the boards.', _choices()))

    def read(self, timeout_s: float) -> bytes:
        deadline = time.monotonic() + timeout_s
        with self._in_use():
            while not (data := self._port.read(4096)) and time.monotonic() < deadline:
                time.sleep(_POLL_S)
        return data


def _choices() -> str:
    names = [name for name in _usb_ports() if name not in [board.device for board in ports.known()]]
    return f"Try {' or '.join(names)}." if names else "Check that the balance's cable is plugged in."
