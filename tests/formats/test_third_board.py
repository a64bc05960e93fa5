"""What a board of release 0.3.0 stored while it moved an object to 50 %RH, with a wrong dry bulb."""

import json
from pathlib import Path

import pytest

from dewscale.sim import faults, rigs
from dewscale.sim.simulator import Simulator
from tests.support import Chamber


def test_it_keeps_its_verdict_and_the_objects_pace():
    stored = json.loads((Path(__file__).parent / "3/board.json").read_text(encoding="utf-8"))
    rig = rigs.build(parts={"hygrometer": True}, chamber={"start_rh_pct": 55})
    with Simulator(rig, 0, [faults.parse("dry-offset=3@0s")]) as simulator:
        simulator.flash.files.update({path: text.encode() for path, text in stored.items()})
        simulator.flash.folders.add("data")
        board = Chamber(simulator, calibrated=False)
        board.wait(900)
        assert board.ask("clear")["remaining"] == ["dry-wrong"]
        assert board.now()["target_rh_pct"] == pytest.approx(54.95, abs=0.05)
        assert board.truth("rh_pct", 600) == pytest.approx(55, abs=1)
