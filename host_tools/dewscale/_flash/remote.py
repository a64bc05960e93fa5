"""Running code at the board's prompt, through mpremote."""

import ast
import contextlib
import io
from collections.abc import Iterator
from typing import Any, Protocol

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from dewscale import DewscaleError
from dewscale._board.line import LineDown

_PATIENCE_S = 30  # one operation may erase several flash blocks
# A built rig powers the Pico, so pulling the USB cable alone does not reset it.
RESTART = "switch off the rig's supply and unplug the USB cable, then connect both again"

# Another program's watchdog would go on counting at the prompt. MicroPython has no call that stops it.
_STOP_WATCHDOG = """
import os, sys, machine
if sys.platform == "rp2":
    machine.mem32[0x400D8000 if "RP2350" in os.uname().machine else 0x40058000] &= 0x3FFFFFFF
"""


class Failure(DewscaleError):
    """The code raised an exception on the board."""

    def __init__(self, traceback: str) -> None:
        reason = traceback.strip().rpartition("\n")[2]
        super().__init__(f"The board reported {reason}. Restart it ({RESTART}) and flash again.")
        self.flash_is_full = reason in ("OSError: 28", "OSError: [Errno 28] ENOSPC")


class Remote(Protocol):
    def run(self, code: str) -> str:
        """What the code printed. Raises `Failure` or `LineDown`."""

    def value(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").strip())


class _Transport(SerialTransport):  # type: ignore[misc]
    def read_until(self, min_num_bytes: int, ending: bytes, **options: Any) -> Any:
        return super().read_until(min_num_bytes, ending, timeout=_PATIENCE_S, timeout_overall=_PATIENCE_S)


class RawRepl(Remote):
    """A board that is at its prompt. Leaving the `with` restarts it, whatever has happened."""

    def __init__(self, device: str) -> None:
        self._device = device
        self._lost = False

    def __enter__(self) -> "RawRepl":
        with self._talking():
            self._transport = _Transport(self._device, timeout=_PATIENCE_S)
        try:
            with self._talking():
                self._transport.enter_raw_repl(soft_reset=False)
                self.run(_STOP_WATCHDOG)
                self._transport.enter_raw_repl()  # runs boot.py, which starts its ten minutes again
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        port = self._transport.serial
        with contextlib.closing(port), contextlib.suppress(LineDown), self._talking():
            # Typed at the ordinary prompt, which can be reached from the middle of any exchange.
            port.write(b"\x03\x03\x02\rimport machine; machine.reset()\r")
            while not self._lost and port.read(1):
                pass  # until the port goes, or the next to open it might find this prompt

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it does not understand
                yield
        except DewscaleError:
            raise
        except Exception as error:  # a vanished port raises struct.error and termios.error, among others
            self._lost = True
            detail = "it stopped answering" if isinstance(error, TransportError) else error
            raise LineDown(
                f"Lost the board on {self._device} ({detail}). No harm is done: it has either its old "
                "firmware or the new. Check its cable and its power, then flash again."
            ) from None

    def run(self, code: str) -> str:
        with self._talking():
            output, traceback = self._transport.exec_raw(code)
        if traceback:
            raise Failure(traceback.decode(errors="replace"))
        return str(output.decode(errors="replace"))
