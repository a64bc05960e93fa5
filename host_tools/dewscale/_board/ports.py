"""Finding a board among the laptop's serial ports, and finding it again when it returns under a new name."""

import contextlib
import errno
import os
import re
import time
from collections.abc import Iterator
from typing import NamedTuple

import serial

from dewscale import DewscaleError
from dewscale._board.line import LineDown

_MICROPYTHON_PICO = (0x2E8A, 0x0005)
_READ_S = 0.1  # the port's timeout, which is set once: Windows reconfigures a port at each change
# pyserial leaves Windows's number for an error in its message only, among words that Windows translates.
_WINDOWS_ERROR = re.compile(r"Error\(\d+, .*, None, (\d+)\)$", re.DOTALL)
_WINDOWS_CAUSES = {2: errno.ENOENT, 3: errno.ENOENT, 5: errno.EBUSY, 32: errno.EBUSY, 170: errno.EBUSY}
NO_BOARD = (
    "No board found. Plug the Pico in with a USB cable that carries data, check that MicroPython is "
    "installed on it, or name its port with --port."
)


class Found(NamedTuple):
    device: str
    serial_number: str | None  # None for a port that is not a Pico's own USB


def boards() -> list[Found]:
    """Every Pico that runs MicroPython. No port is opened."""
    try:
        from serial.tools import list_ports
    except (ImportError, AttributeError, OSError) as error:  # it needs parts of the system
        raise LineDown(f"This system cannot list its ports ({error}). Name the port with --port.") from None
    ports = [port for port in list_ports.comports() if (port.vid, port.pid) == _MICROPYTHON_PICO]
    return sorted(Found(port.device, (port.serial_number or "").lower() or None) for port in ports)


def known() -> list[Found]:
    """As `boards`, for a caller that can do without: none, if the system cannot list its ports."""
    try:
        return boards()
    except LineDown:
        return []


def _usual(name: str) -> str:
    if com := re.fullmatch(r"(?i)(?:[\\/]{2}[.?][\\/])?(com\d+):?", name):
        return com[1].upper()
    # macOS gives a port two names, and lists the second.
    return os.path.normcase(re.sub(r"^/dev/tty\.", "/dev/cu.", os.path.realpath(name)))


def is_same(name: str, other: str | None) -> bool:
    """Whether two names are those of one port or file."""
    return other is not None and _usual(name) == _usual(other)


def choose(port: str | None) -> Found:
    """The board that `--port` names, by device or by serial number, or else the only one there is."""
    if port:
        named = (b for b in known() if is_same(port, b.device) or port.lower() == b.serial_number)
        return next(named, Found(port, None))
    found = boards()
    if len(found) > 1:
        names = ", ".join(f"{board.device} ({board.serial_number})" for board in found)
        raise DewscaleError(f"There is more than one board: {names}. Choose one with --port.")
    if not found:
        raise LineDown(NO_BOARD)
    return found[0]


def explain(device: str, error: Exception) -> str:
    """Why a port would not open, and what to do."""
    windows = _WINDOWS_ERROR.search(str(error))
    code = _WINDOWS_CAUSES.get(int(windows[1])) if windows else getattr(error, "errno", None)
    if code == errno.EACCES:
        return (
            f"No permission to open {device}. "
            'Join its group ("sudo usermod -aG dialout $USER"), then log in again.'
        )
    if code in (errno.EBUSY, errno.EAGAIN):
        return (
            f"{device} is in use. Close the program that has it: a monitor, Thonny or a terminal. "
            "On Linux, ModemManager holds a new port for half a minute, so wait and try again."
        )
    if code == errno.ENOENT:
        return f'There is no port {device}. "dewscale ports" lists the boards.'
    return f"Cannot open {device} ({error}). Check the cable and the port's name."


class Cable:
    """What the lines to a board and to a balance share: the real clock, and a port that may vanish."""

    monotonic = staticmethod(time.monotonic)
    utc = staticmethod(time.time)
    sleep = staticmethod(time.sleep)
    name: str
    _port: serial.Serial
    _LOST: str  # a message, with a place for the port's name

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._port.close()

    def write(self, data: bytes) -> None:
        with self._in_use():
            self._port.write(data)

    @contextlib.contextmanager
    def _in_use(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # a vanished port raises termios.error and TypeError as well as OSError
            raise LineDown(self._LOST.format(self.name)) from error


class SerialLine(Cable):
    """A board with a serial number is looked up by it at each opening, so no other device is written to."""

    _LOST = "Lost the board on {}. Check its cable and its power."

    def __init__(self, board: Found) -> None:
        self.name, self._serial_number = board
        self._port = serial.Serial(baudrate=115_200, timeout=_READ_S, write_timeout=2, exclusive=True)

    def open(self) -> None:
        self.close()
        if self._serial_number:
            devices = [board.device for board in boards() if board.serial_number == self._serial_number]
            if not devices:
                raise LineDown(
                    f"Board {self._serial_number} is not plugged in. Check its cable and its power."
                )
            self.name = devices[0]
        self._port.port = self.name
        try:
            self._port.open()
        except Exception as error:  # as in `_in_use`, for a port that vanishes while it is being set up
            raise LineDown(explain(self.name, error)) from None

    def read(self, timeout_s: float) -> bytes:
        with self._in_use():
            deadline, first = time.monotonic() + timeout_s, b""
            while not first and deadline - time.monotonic() > _READ_S / 2:
                first = self._port.read(1)
            if not first and not self._port.in_waiting:
                time.sleep(max(deadline - time.monotonic(), 0))
            return first + self._port.read(self._port.in_waiting)
