"""Runs the firmware's files in this interpreter, freshly imported at each boot, on stand-in modules."""

import ast
import builtins
import functools
import math
from types import CodeType, ModuleType
from typing import Any

from dewscale._board import firmware_files
from dewscale.sim import single
from dewscale.sim.flash import Flash
from dewscale.sim.micropython import standins
from dewscale.sim.pico import Pico

_SHARED = ("binascii", "json", "math", "struct")  # the only other modules that the firmware may import


@functools.cache
def _code(single_precision: bool) -> dict[str, CodeType]:
    code = {}
    for name, path in firmware_files.sources().items():
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if single_precision:
            tree = ast.fix_missing_locations(single.Rounding().visit(tree))
        code[name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")] = compile(
            tree, path, "exec"
        )
    return code


class Importer:
    """A private set of the firmware's modules, which sees nothing but `given` and a few standard ones."""

    def __init__(self, given: dict[str, Any], single_precision: bool, **names: Any) -> None:
        self.modules = {name: __import__(name) for name in _SHARED} | given
        if single_precision:
            self.modules["math"] = single.MATH
        self._code = _code(single_precision)
        self._builtins = vars(builtins) | names | {"__import__": self._import, single.ROUNDER: single.single}

    def load(self, name: str) -> Any:
        if name not in self.modules:
            if name not in self._code:
                raise ImportError(f"no module named {name!r}")
            module = self.modules[name] = ModuleType(name)
            vars(module)["__builtins__"] = self._builtins
            exec(self._code[name], vars(module))
            package, _, member = name.rpartition(".")
            if package:
                setattr(self.load(package), member, module)
        return self.modules[name]

    def _import(
        self, name: str, _globals: Any = None, _locals: Any = None, wanted: Any = (), _level: int = 0
    ) -> Any:
        module = self.load(name)
        for member in wanted or ():
            if not hasattr(module, member):
                setattr(module, member, self.load(f"{name}.{member}"))
        return module


class CPython:
    version = "CPython"  # what the firmware takes for MicroPython's

    def __init__(self, flash: Flash, single_precision: bool = False) -> None:
        self.flash = flash
        self._single_precision = single_precision

    def run(self, pico: Pico) -> None:
        self.flash.before_change = pico.flash_operation
        # Only MicroPython's heap needs to be kept in order. Here that would take a tenth of the time.
        names = ("collect", "mem_free", "limit_garbage", "tidy")
        heap = standins.Module(**dict.fromkeys(names, lambda: None))
        given = {"os": self.flash.os, "gc": heap, "dewscale_fw.heap": heap}
        self.importer = Importer(given, self._single_precision, open=self.flash.open)
        for name, standin in standins.modules(pico, [], self.importer.modules, self.version).items():
            self.importer.modules[name] = module = ModuleType(name)  # Python reads a true module faster
            vars(module).update(vars(standin))
        self.importer.load("boot")
        self.importer.load("main")
        pico.sleep(math.inf)  # at the prompt
