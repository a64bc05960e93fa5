"""From whatever the board is doing to MicroPython's prompt, and from a restart to the first record."""

import contextlib
import re
from collections.abc import Callable

from dewscale import DewscaleError
from dewscale._board.line import Line, LineDown
from dewscale._board.link import Link
from dewscale._board.messages import Event, Reading
from dewscale._flash.remote import RESTART

_PATIENCE_S = 120  # a minute may pass between records
_RETRY_S = 0.1
_SHOW_PROMPT = b"\r\x02"  # Ctrl-B leaves the raw prompt too
_INTERRUPT = b"\x03\x03"


class AtPrompt(Exception):
    """MicroPython's prompt has appeared. `error` is the exception that led to it, if one was seen."""

    def __init__(self, before: bytes) -> None:
        found = re.search(rb"Traceback [^\n]*\n(?:  [^\n]*\n)+([^\r\n]+)", before)
        self.error = found[1].decode(errors="replace") if found else None


class _Watched:
    """A line whose `read` raises `AtPrompt`. On opening it asks for the prompt; firmware ignores that."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._seen = b""
        self.name = line.name
        self.interrupting = False
        self.close, self.write, self.sleep = line.close, line.write, line.sleep
        self.monotonic, self.utc = line.monotonic, line.utc

    def open(self) -> None:
        self._seen = b""
        self._line.open()
        self.write(_INTERRUPT * self.interrupting + _SHOW_PROMPT)

    def read(self, timeout_s: float) -> bytes:
        data = self._line.read(timeout_s)
        self._seen = self._seen[-2000:] + data
        before, prompt, _ = self._seen.partition(b"\n>>> ")
        if prompt:
            raise AtPrompt(before)
        return data


def reach_prompt(line: Line, say: Callable[[str], object]) -> None:
    """Running firmware is asked to stop, and any other program is interrupted. The line ends closed."""
    watched = _Watched(line)
    asked = False
    deadline = line.monotonic() + _PATIENCE_S
    while line.monotonic() < deadline:
        try:
            with Link(watched) as link:
                say(f"Firmware {link.header['firmware']} is running. Switching its outputs off.")
                asked = True
                link.ask("maintenance")
                link.wait(deadline - line.monotonic())  # until the port goes
        except AtPrompt:
            return
        except LineDown:
            # Firmware that has been asked is on its way. Ctrl-C would make it lose its place.
            if not (asked or watched.interrupting):
                say("Dewscale does not answer. Interrupting whatever the board is running.")
            watched.interrupting = not asked
            line.sleep(_RETRY_S)
    raise LineDown(
        f"Neither Dewscale nor MicroPython's prompt answers on {line.name}. Restart the board ({RESTART}) "
        'and flash again. If that fails too, see "Starting afresh" in the manual\'s page on the firmware.'
    )


def first_reading(line: Line) -> tuple[str, Reading]:
    """The version of the firmware that has just been started, and a reading of its. Raises `AtPrompt`."""
    records: list[Reading | Event] = []
    deadline = line.monotonic() + _PATIENCE_S
    while line.monotonic() < deadline:
        with contextlib.suppress(LineDown), Link(_Watched(line), records.append) as link:
            while line.monotonic() < deadline:
                for record in records:
                    if isinstance(record, Reading):
                        return link.header["firmware"], record
                link.listen(0.5)
        line.sleep(_RETRY_S)
    raise DewscaleError(f"no record came within {_PATIENCE_S} s")
