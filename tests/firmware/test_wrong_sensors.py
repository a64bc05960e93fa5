"""A table of sensors that read wrong: what each may cost, and the one alarm that it raises."""

import pytest

from bench import random_rigs
from bench.scores import visible_pct
from dewscale._board.link import Link
from dewscale.sim.faults import parse
from dewscale.sim.simulator import Simulator
from dewscale_fw.estimate import cross_check
from dewscale_fw.estimate.cross_check import BEAM, DRY, HALF, HYGROMETER, LID, TRAY, WET
from tests.support import HOUR, chamber


@pytest.mark.parametrize(
    ("fault", "hygrometer", "rh_pct", "cost_pct", "alarm"),
    [
        ("dry-offset=3@1h", False, 75, 3, "dry-wrong"),
        ("dry-offset=3@1h~10min", False, 75, 5, "dry-wrong"),
        ("dry-offset=2@1h~1h", True, 75, 3, "dry-wrong"),
        ("dry-wetted@1h", False, 55, 3, "dry-wrong"),
        ("wet-offset=-1.5@1h", False, 55, 3, "wet-wrong"),
        ("bulbs-swapped@1h", False, 55, 1, "bulbs-swapped"),
        ("tray-probe-out@1h", False, 55, 3, "tray-wrong"),
        ("reservoir-offset=-1.5@1h", False, 75, 3, "tray-wrong"),
        ("beam-offset=-3@1h~1h", False, 55, 3, "tray-wrong"),
        ("hygrometer-offset=8@1h", True, 55, 1, "hygrometer-wrong"),
        ("barometer-offset=-20000@1h", False, 40, 1, "barometer-wrong"),
    ],
)
def test_one_wrong_sensor_costs_little_and_is_named(fault, hygrometer, rh_pct, cost_pct, alarm):
    with chamber(rh_pct, parts={"hygrometer": hygrometer}) as c:
        c.sim.pico.schedule(parse(fault))
        c.wait(1.5 * HOUR)
        assert c.truth("rh_pct", HOUR) == pytest.approx(rh_pct, abs=cost_pct)
        assert c.alarms() == [alarm]
        status = c.ask("status")
        assert status["rh_low_pct"] < visible_pct(c.physics) < status["rh_high_pct"]


def test_a_slow_disagreement_lists_every_suspect_and_warns_of_the_worse_end():
    with chamber(55) as c:
        c.ask("config", settings={"object_rh_max_pct": 60})
        c.sim.pico.schedule(parse("dry-offset=1.5@1h~90min"))
        c.wait(2.5 * HOUR)
        assert set(c.alarms()) == {"sensors-disagree", "object-rh"}
        said = next(event.text for event in c.events("alarm") if event.text.startswith("sensors"))
        assert "wet bulb, dry bulb, tray thermometer, load cell or fan" in said
        status = c.ask("status")
        assert status["rh_low_pct"] < visible_pct(c.physics) < status["rh_high_pct"]


def test_a_wrong_dry_bulb_is_remembered_through_a_reset_and_trusted_again_when_it_recovers():
    with chamber(60) as c:
        c.sim.pico.schedule(parse("dry-offset=3@30min+40min"))
        c.wait(3000)
        c.fault("power-cut", 5)
        c.wait(600)
        assert c.ask("clear")["remaining"] == ["dry-wrong"]
        c.wait(1800)
        assert c.ask("clear")["cleared"] == ["dry-wrong"]
        assert c.truth("rh_pct", 1800) == pytest.approx(60, abs=4)


def test_a_thermometer_out_of_the_water_does_not_pass_for_an_open_cooler():
    with chamber(40) as c:
        c.wait(1800)
        c.fault("tray-probe-out")
        c.wait(300)
        c.ask("hold", rh_pct=50)  # a gentle drive on a cold tray draws no current
        c.wait(1200)
        assert c.alarms() == ["tray-wrong"]


def test_the_range_holds_the_rh_when_a_bulb_fails_before_anything_is_learned():
    rig, faults = random_rigs.laboratory(9102), [parse("dry-wetted@150s")]
    with Simulator(rig, 9102, faults) as sim, Link(sim.line, lambda _: None) as link:
        sim.calibrate(link)
        link.ask("hold", rh_pct=55)
        sim.run_until(1500)
        link.open()
        assert 60 < visible_pct(sim.physics) < link.ask("status")["rh_high_pct"]


def test_the_range_is_narrow_from_the_first_cycle():
    with chamber(50) as c:
        c.wait(4)
        status = c.ask("status")
        assert status["rh_high_pct"] - status["rh_low_pct"] == pytest.approx(4, abs=1)


def test_control_goes_on_with_a_dry_wick_and_no_thermometer_in_the_tray():
    with chamber(55) as c:
        c.wait(1800)
        c.fault("wick-dry")
        c.wait(600)
        c.fault("reservoir-lost")
        c.wait(1800)
        assert c.truth("rh_pct", 1800) == pytest.approx(55, abs=5)


@pytest.mark.parametrize(
    ("failing", "moister", "suspects", "left_out"),
    [
        ("psychrometer-model", 1, [WET, LID, DRY, TRAY, BEAM], WET),
        ("psychrometer-model", -1, [WET, LID, DRY, TRAY, BEAM], LID),
        ("psychrometer-beam", -1, [WET, DRY, TRAY, BEAM], HALF),
        ("psychrometer-beam wet-hygrometer", -1, [WET], WET),
        ("psychrometer-beam dry-hygrometer", -1, [DRY], DRY),
        ("psychrometer-beam hygrometer-beam", 1, [TRAY, BEAM], TRAY),
        ("hygrometer-beam wet-hygrometer", 1, [HYGROMETER], HYGROMETER),
        ("wet-hygrometer", 1, [WET, HYGROMETER], HALF),
    ],
)
def test_the_rule(failing, moister, suspects, left_out):
    check = cross_check.CrossCheck([], None, sudden=False, wick=True)
    check.judge(dict.fromkeys(failing.split(), 2 * moister), {}, witnessed=True)
    assert (check.suspects, check.left_out) == (suspects, left_out)


@pytest.mark.parametrize(("quick_error", "dropped"), [(-0.6, None), (-3, TRAY)])
def test_a_tray_thermometer_is_kept_in_use_while_it_still_shows_quick_changes(quick_error, dropped):
    check = cross_check.CrossCheck([TRAY, BEAM], "tray-wrong", sudden=True, wick=True)
    errors = {"psychrometer-model": quick_error, "psychrometer-beam": -2.5, "hygrometer-beam": -2.5}
    check.judge(errors, {"psychrometer-tray": 1}, witnessed=True)
    assert (check.suspects, check.jumper()) == ([TRAY], dropped)
