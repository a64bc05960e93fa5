"""Is there a board, and will its MicroPython run the firmware?"""

import contextlib
import string
import sys
from pathlib import Path

from dewscale import DewscaleError
from dewscale._board import ports
from dewscale._board.line import LineDown
from dewscale._flash.remote import RESTART, Remote

_OLDEST = (1, 26, 1)  # earlier ones can wait for ever on a laptop that has gone to sleep
_BOOT_ROMS = {("2e8a", "0003"), ("2e8a", "000f")}  # the USB IDs of the RP2040's and the RP2350's
_USB_DEVICES = Path("/sys/bus/usb/devices")
_COPY_IMAGE = "copy the newest MicroPython for your Pico (a .uf2 file from micropython.org/download) to"
_UPGRADE = (
    f"Hold BOOTSEL while you plug the board in with the rig's supply off, {_COPY_IMAGE} the drive that "
    "appears, and flash again."
)


def find_board(port: str | None) -> ports.Found:
    try:
        return ports.choose(port)
    except LineDown:
        if _in_bootsel():
            raise DewscaleError(
                f"The Pico is in BOOTSEL mode. If it is new, {_COPY_IMAGE} its drive, RPI-RP2 or RP2350. "
                f"Otherwise restart it without holding the button: {RESTART}. Then flash again."
            ) from None
        raise


def _in_bootsel() -> bool:
    for device in _USB_DEVICES.glob("*"):  # on Linux the drive may not be mounted
        with contextlib.suppress(OSError):
            if tuple((device / name).read_text().strip() for name in ("idVendor", "idProduct")) in _BOOT_ROMS:
                return True
    for drive in _drives():
        with contextlib.suppress(OSError):
            if b"Raspberry Pi RP2" in (drive / "INFO_UF2.TXT").read_bytes():
                return True
    return False


def _drives() -> list[Path]:
    if sys.platform == "win32":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[3:]]
    return list(Path("/Volumes").glob("RP*"))


def check_micropython(remote: Remote, bytecode: int) -> str:
    """Raise unless the board can run bytecode of that version. Returns its MicroPython's version."""
    remote.run("import sys; i = sys.implementation")
    name, platform, version, mpy = remote.value(
        "(i.name, sys.platform, i.version[:3], getattr(i, '_mpy', 0))"
    )
    text = ".".join(map(str, version))
    if (name, platform) != ("micropython", "rp2"):
        raise DewscaleError(
            f"This board runs {name} for {platform}. Dewscale needs MicroPython on a Pico or a Pico 2."
        )
    if version < _OLDEST:
        oldest = ".".join(map(str, _OLDEST))
        raise DewscaleError(f"The board's MicroPython {text} is too old: {oldest} is needed. {_UPGRADE}")
    if (wanted := mpy & 0xFF) != bytecode:
        raise DewscaleError(
            f"The board's MicroPython {text} does not suit mpy-cross, which compiles the firmware: it runs "
            f"bytecode {wanted}, but mpy-cross writes {bytecode}. "
            f'Run "pip install mpy-cross~={version[0]}.{version[1]}.0", then flash again.'
        )
    return text
