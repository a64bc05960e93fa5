"""Runs inside MicroPython: mounts a littlefs image, installs the stand-ins and starts the firmware.

Arguments: the image, then the slot to use if the image has never been flashed. Calls to the Pico go to the
host, so the interpreter's heap holds the firmware and little else. `host.py` describes their form.
"""

import gc
import json
import os
import struct
import sys

import littlefs
import standins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Proxy:
    """Calls that return nothing wait for one that does. Each answer brings the time and the USB's state.

    The frequent calls make little garbage, since collecting that takes more of a run's time than all else.
    """

    def __init__(self) -> None:
        self._waiting = b""
        self._levels: dict[int | str, float] = {}
        self._head = bytearray(8)
        self._ticks_ms, self._has_input, self._writable = 0, False, True

    def _exchange(self, call: bytes) -> bytes:
        sys.stdout.buffer.write(self._waiting + call)
        self._waiting = b""
        sys.stdin.buffer.readinto(self._head)  # type: ignore[union-attr]
        self._ticks_ms, self._has_input, self._writable, errno, size = struct.unpack("<IBBBB", self._head)
        if errno:
            raise OSError(errno)
        return sys.stdin.buffer.read(size) if size else b""

    def _ask(self, *call: "Any") -> "Any":
        result = self._exchange(b"?%s\n" % json.dumps(call))  # type: ignore[str-format]
        return json.loads(result) if result else None

    def _tell(self, *call: "Any") -> None:
        self._waiting += b"!%s\n" % json.dumps(call)  # type: ignore[str-format]

    def __getattr__(self, name: str) -> "Any":
        send = self._tell if name in ("arm_watchdog", "reset_after") else self._ask
        return lambda *arguments: send(name, *arguments)

    def set_pin(self, pin: "int | str", level: float) -> None:
        if self._levels.get(pin) != level:
            self._levels[pin] = level
            self._tell("set_pin", pin, level)

    def feed_watchdog(self) -> None:
        self._waiting += b'!["feed_watchdog"]\n'

    def ticks_ms(self) -> int:
        return self._ticks_ms

    def has_input(self) -> bool:
        return self._has_input

    def writable(self) -> bool:
        return self._writable

    def i2c(self, bus: int, address: int, data: bytes, count: int) -> bytes:
        return self._exchange(struct.pack("sBBBB", b"&", bus, address, count, len(data)) + data)

    def write(self, data: bytes) -> "Any":
        return self._ask("write", data.hex())


def main(image: str, folder: str) -> None:
    pico = Proxy()
    flash = littlefs.Flash(open(image, "r+b"))  # noqa: SIM115
    flash.before_change = pico.flash_operation
    littlefs.mount(flash)
    if "slot" in os.listdir():
        folder = "."
    else:
        sys.path.insert(0, folder)
    sys.modules.update(standins.modules(pico, sys.path, sys.modules, sys.version))
    for name in ("/boot.py", "/main.py"):
        with open(folder + name) as script:
            code = script.read()
        gc.collect()
        exec(code, {"__name__": "__main__"})
    pico.sleep(1e9)  # at the prompt


main(*sys.argv[1:])
