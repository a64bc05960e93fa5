"""The firmware's rooms, and the interlocks that `status` names."""

import ast
import graphlib
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from dewscale._board import firmware_files
from tests.support import chamber


def imports():
    """Each module's imports of the others, those for the type checker included."""
    paths = {
        name.removesuffix(".py").replace("/", "."): path
        for name, path in firmware_files.sources().items()
        if not name.endswith("__init__.py")
    }
    graph = {}
    for name, path in paths.items():
        found = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        graph[name] = found & set(paths)
    return graph


def test_there_is_no_circle_of_imports():
    order = list(graphlib.TopologicalSorter(imports()).static_order())
    assert order.index("dewscale_fw.link.commands") < order.index("dewscale_fw.loop")


def test_the_estimate_knows_nothing_of_the_later_stages():
    later = ("dewscale_fw.programme", "dewscale_fw.control", "dewscale_fw.safety")
    used = {other for name, others in imports().items() if ".estimate." in name for other in others}
    assert "dewscale_fw.psychro" in used
    assert not [name for name in used if name.startswith(later)]


def written_by(tree):
    """The parameters on which a module sets an attribute, such as `demand` in `demand.value = 1`."""
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef):
            given = {argument.arg for argument in function.args.args} - {"self"}
            for node in ast.walk(function):
                if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                    yield from given & {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
                elif isinstance(node, ast.Name) and node.id == "setattr":
                    yield node.id


def test_no_optional_part_writes_to_a_record_that_it_is_handed():
    assert list(written_by(ast.parse("def want(self, effort): effort.wanted.code = 0"))) == ["effort"]
    sources = {name: path for name, path in firmware_files.sources().items() if "/extras/" in name}
    assert len(sources) > 5
    for name, path in sources.items():
        assert not list(written_by(ast.parse(path.read_text(encoding="utf-8")))), name


def test_each_record_of_a_cycle_has_one_writer():
    """Every assignment is seen, while a rig with every part works through each mode and some faults."""
    writers = defaultdict(set)
    with chamber(50, base="full") as c:
        c.ask("config", settings={"object_rh_max_pct": 95, "object_rh_pct_per_h": 600})
        modules, records = c.sim.runtime.importer.modules, {}

        def note(record, name, value):
            code = sys._getframe(1).f_code
            if code.co_name != "__init__":
                path = Path(code.co_filename)
                records[id(record)] = record
                writers[id(record)].add("estimate" if path.parent.name == "estimate" else path.stem)
            object.__setattr__(record, name, value)

        for place in ["board.readings", "estimate.state", "programme.demand", "control.effort", "outputs"]:
            for kind in vars(modules["dewscale_fw." + place]).values():
                if isinstance(kind, type) and kind is not object:
                    kind.__setattr__ = note
        steps = ({"rh_pct": 90, "air_c": 24}, {"dew_c": 12}, {"flux_g_per_h": 9})
        for step in steps:
            c.run(step | {"duration_s": 600})
            c.wait(120)
        c.ask("manual", heater_pct=50, air_pct=50, seconds=10)
        for fault in ("dac-lost", "water-leak"):
            c.fault(fault, 20)
            c.wait(30)
        c.ask("config", settings={"shutter": False})
    assert [names for names in writers.values() if len(names) > 1] == []
    assert {(type(records[key]).__name__, name) for key, (name,) in writers.items()} >= {
        ("Readings", "sensors"),
        ("State", "estimate"),
        ("Demand", "schedule"),
        ("Aim", "regulator"),
        ("Effort", "controller"),
        ("Outputs", "controller"),
        ("Outputs", "guard"),
    }


@pytest.mark.parametrize(
    ("act", "interlock"),
    [
        (lambda c: None, None),
        (lambda c: c.ask("stop", off=True), "off"),
        (lambda c: c.fault("sink-lost"), "alarm"),
        (lambda c: c.ask("manual", dac=50, pressed=False, seconds=60), "membrane"),
        (lambda c: (c.ask("manual", dac=50, pressed=True, seconds=60), c.fault("reservoir-lost")), "by-hand"),
        (lambda c: c.ask("weigh"), "weighing"),
    ],
)
def test_status_names_the_interlock_that_holds_the_cooler_off(act, interlock):
    with chamber(50) as c:
        c.wait(60)
        act(c)
        c.wait(9)
        status = c.ask("status")
        assert (status["interlock"], bool(status["interlock_text"])) == (interlock, bool(interlock))
        assert c.physics.enabled == (interlock is None)
