"""The firmware as it goes on the board: bytecode, which spares the board's heap the work of compiling."""

import subprocess
import tempfile
from pathlib import Path

from dewscale import DewscaleError
from dewscale._board import firmware_files
from dewscale._flash import archive
from dewscale._flash.shorten import abbreviate, abbreviations, shorten
from dewscale._flash.shrink import shrink

SCRIPTS = ("boot.py", "main.py")  # MicroPython runs these only as source
_LOADER, _ARCHIVE = "dewscale_fw.mpy", "modules"
_UNCOMPILED = "The firmware does not compile, so the board was left alone."
_REINSTALL = 'Run "pip install --force-reinstall mpy-cross".'


def _prepared() -> tuple[dict[str, bytes], dict[str, str], str]:
    """The scripts, the modules as they are before `abbreviate`, and the scripts' text."""
    sources = firmware_files.sources() | {"loader.py": Path(__file__).with_name("loader.py")}
    scripts = {name: sources.pop(name).read_bytes() for name in SCRIPTS if name in sources}
    return scripts, shorten(_shrunk(sources)), b"\n".join(scripts.values()).decode()


def short_names() -> dict[str, str]:
    """The two letters that a board has in place of each of these names."""
    _, modules, outside = _prepared()
    return abbreviations(modules, outside)


def full_name(letters: str) -> str:
    """What two letters stand for, in an error from a board that has this firmware."""
    return {short: name for name, short in short_names().items()}.get(letters, letters)


def compile_firmware() -> dict[str, bytes]:
    """Every file's content, by its name in a slot."""
    files, texts, outside = _prepared()
    shrunk = abbreviate(texts, outside)
    with tempfile.TemporaryDirectory() as folder:
        compiled = {name: _compile(name, text, Path(folder, "out.mpy")) for name, text in shrunk.items()}
    files[_LOADER] = compiled.pop("loader.py")
    modules = {
        name.removeprefix("dewscale_fw").removesuffix(".py") + ".mpy": code for name, code in compiled.items()
    }
    return files | {_ARCHIVE: archive.pack(modules)}


def bytecode_version(files: dict[str, bytes]) -> int:
    """The sub-version is left out: it matters only to machine code, and the firmware has none."""
    return files[_LOADER][1]


def _shrunk(sources: dict[str, Path]) -> dict[str, str]:
    try:
        return shrink({name: path.read_text(encoding="utf-8") for name, path in sources.items()})
    except SyntaxError as error:
        where = f"{error.filename}, line {error.lineno}"
        raise DewscaleError(f"{_UNCOMPILED} {where}: SyntaxError: {error.msg}") from None


def _compile(name: str, text: str, target: Path) -> bytes:
    """-O3 leaves out the line numbers, which would take a fourteenth of the bytecode's heap."""
    shrunk = target.with_suffix(".py")
    shrunk.write_text(text, encoding="utf-8")
    try:
        import mpy_cross  # exits if its program is missing

        process = mpy_cross.run(
            "-O3", "-s", Path(name).stem, "-o", target, shrunk, stderr=subprocess.PIPE, text=True
        )
    except ImportError:
        raise DewscaleError(
            'mpy-cross is not installed. Run "pip install mpy-cross". It has no build for Windows on ARM: '
            "there, install Dewscale under the x64 Python, or flash from another computer."
        ) from None
    except (OSError, SystemExit) as error:
        raise DewscaleError(f"Cannot run mpy-cross ({error}). {_REINSTALL}") from None
    _, complaint = process.communicate()
    if process.returncode:
        reason = " ".join(complaint.split()).removeprefix("Traceback (most recent call last): ")
        raise DewscaleError(f"{_UNCOMPILED} {name}: {reason}")
    return target.read_bytes()
