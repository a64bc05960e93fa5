"""The host's side: starts the interpreter at each boot, and serves its calls from the simulated Pico.

A call is `?` and a line of JSON, which lists a method of `Pico` and its arguments. With `!` instead, it gets
no answer. Most calls are I2C transfers, and those are `&`, then a byte each for the bus, the address and the
numbers of bytes to read and to write, and then the latter. An answer is `_ANSWER` and then the result.
"""

import functools
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO

from dewscale import DewscaleError
from dewscale._flash.compiler import compile_firmware
from dewscale.sim.flash import BLOCK_BYTES, PICO_BLOCKS
from dewscale.sim.pico import Pico

# It leaves the firmware no more free bytes than the emulated Pico does, although objects here are up to twice
# as large. `bench.board` measures both, and says how large this may be.
HEAP_BYTES = 340_000
_ANSWER = struct.Struct("<I??BB")  # the ticks, whether USB has input and room, an errno, the result's length


def _interpreter() -> str:
    """A `micropython` on PATH, or else the one installed beside this Python."""
    found = shutil.which("micropython") or shutil.which("micropython", path=Path(sys.executable).parent)
    if not found:
        raise DewscaleError("No micropython command was found. Install MicroPython's Unix port.")
    return found


def start(script: Path, heap_bytes: int, *arguments: object) -> "subprocess.Popen[bytes]":
    """Run a script that may import this folder's modules, with pipes for its input and all its output."""
    return subprocess.Popen(
        [_interpreter(), "-X", f"heapsize={heap_bytes}", script, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"MICROPYPATH": str(Path(__file__).parent)},
    )


def make_image(path: Path, blocks: int) -> None:
    """An erased flash, unless the file is there already."""
    if not path.exists():
        path.write_bytes(b"\xff" * BLOCK_BYTES * blocks)


@functools.cache
def _slot() -> "tempfile.TemporaryDirectory[str]":
    """The files that `dewscale flash` would upload."""
    folder = tempfile.TemporaryDirectory()
    for name, content in compile_firmware().items():
        Path(folder.name, name).write_bytes(content)
    return folder


class MicroPython:
    """A reset kills the interpreter outright, so only what littlefs had committed to `image` survives it."""

    def __init__(self, image: Path, heap_bytes: int = HEAP_BYTES) -> None:
        make_image(image, PICO_BLOCKS)
        self._image, self._heap_bytes = image, heap_bytes

    def run(self, pico: Pico) -> None:
        script = Path(__file__).with_name("guest.py")
        with start(script, self._heap_bytes, self._image, _slot().name) as guest:
            assert guest.stdin
            assert guest.stdout
            try:
                _serve(pico, guest.stdout, guest.stdin)
            finally:
                guest.kill()


def _serve(pico: Pico, calls: IO[bytes], answers: IO[bytes]) -> None:
    while (kind := calls.read(1)) in (b"&", b"?", b"!"):
        errno = 0
        try:
            if kind == b"&":
                bus, address, count, length = calls.read(4)
                result = pico.i2c(bus, address, calls.read(length), count)
            else:
                name, *arguments = json.loads(calls.readline().decode())
                value = getattr(pico, name)(*map(bytes.fromhex, arguments) if name == "write" else arguments)
                result = b"" if value is None else json.dumps(value).encode()
        except OSError as error:
            result, errno = b"", error.errno or 0
        if kind != b"!":
            head = _ANSWER.pack(pico.ticks_ms(), pico.has_input(), pico.writable(), errno, len(result))
            os.write(answers.fileno(), head + result)
    answers.close()  # or one that is still alive would wait for its answer for ever
    words = (kind + calls.read()).decode(errors="replace")
    raise RuntimeError("MicroPython failed:\n" + words if words else "MicroPython ended without a word.")
