"""The self-test and the calibrations follow the table of parts, and the self-test measures the rig."""

import re

import pytest

from bench.calibration import true_rh_pct
from dewscale.sim import rigs

QUICK = "selftest --seal-minutes 10"


@pytest.fixture
def built(workshop):
    def make(name, declared=True, **changes):
        shop = workshop((0, 0, 0), **rigs.as_dict(rigs.changed(rigs.load(name), **changes)))
        if declared:
            with shop.link() as link:
                shop.simulator.declare(link)
        return shop

    return make


def failures(output):
    return re.findall(r"(shutter seal|air unit|tray heater|leak sensor|\w+ chip|\w+) FAIL", output)


def test_every_part_of_the_full_rig_is_tested(built):
    shop = built("full")
    status, output = shop.run(QUICK)
    assert status == 0, output
    for row in (
        "leak sensor",
        "hygrometer",
        "shutter",
        "air unit",
        "tray heater",
        "shutter seal",
        "air unit chip",
    ):
        assert f"{row} pass" in output
    assert "does not rule out a harmful leak" in output
    assert shop.reading(10)["alarms"] == 0


def test_parts_that_answer_are_offered(built):
    shop = built("typical", declared=False, parts={"hygrometer": True, "air_unit": True})
    shop.on_prompt = lambda prompt: "y" if "hygrometer" in prompt else "n"
    status, output = shop.run("selftest")
    assert (status, "hygrometer pass" in output, "air unit pass" in output) == (0, True, False)
    assert "dewscale config air_unit=true" in output
    assert shop.ask("status")["parts"] == ["cooler", "beam", "hygrometer"]


@pytest.mark.parametrize(
    ("part", "fault", "check", "words"),
    [
        ("shutter", "shutter-leaking", "shutter seal", "Clean its seal"),
        ("shutter", "shutter-stuck", "fan", "See that the shutter opens"),
        ("air_unit", "air-fan-stop", "air unit", "GP21"),
        ("air_unit", "air-unit-open", "air unit", "Check its fuse"),
        ("air_unit", "air-unit-reversed", "air unit", "Swap its two leads"),
        ("air_unit", "air-unit-welded", "air unit", "Unplug it"),
        ("tray_heater", "heater-open", "tray heater", "GP16"),
        ("leak_sensor", "leak-sensor-shorted", "leak sensor", "GP17"),
        ("hygrometer", "hygrometer-lost", "hygrometer chip", "dewscale config hygrometer=false"),
        ("hygrometer", "hygrometer-stuck", "hygrometer", "replace the hygrometer"),
    ],
)
def test_a_faulty_part_is_named(built, part, fault, check, words):
    shop = built("typical", parts={part: True}, chamber={"start_rh_pct": 75})
    shop.apparatus.set_fault(fault, True)
    status, output = shop.run(QUICK)
    assert (status, failures(output)) == (1, [check]), output
    assert words in output


def test_a_shutter_that_stays_open(built):
    shop = built("typical", parts={"shutter": True})
    shop.at(60, lambda: shop.apparatus.set_fault("shutter-stuck", True))
    assert failures(shop.run(QUICK)[1]) == ["shutter"]


def test_a_leak_that_would_wet_the_object_is_measured(built):
    status, output = built("full", shutter={"leak_share": 2e-3}).run("selftest")
    assert (status, failures(output)) == (1, ["shutter seal"])
    found_pct, u95_pct = map(float, re.search(r"passes ([\d.]+)% ± ([\d.]+)%", output).groups())
    assert abs(found_pct - 0.2) < u95_pct < 0.15


@pytest.mark.parametrize(("cooler", "checks"), [(True, 13), (False, 5)], ids=["humidistat", "logger"])
def test_a_rig_with_no_beam(built, cooler, checks):
    shop = built("typical", parts={"beam": False, "cooler": cooler}, psychrometer={"wet_offset_k": 0.1})
    assert f"All {checks} checks passed" in shop.run("selftest")[1]
    assert "beam" not in shop.run("calibrate")[1]
    assert "This rig has no load cell" in shop.run("calibrate beam")[1]
    assert shop.run("calibrate bulbs")[0] == 0
    assert "--reference-rh PCT" in shop.run("calibrate coefficient")[1]
    with shop.link() as link:
        true_rh_pct(shop.simulator, link, 45) if cooler else link.wait(600)
    status, output = shop.run(f"calibrate coefficient --reference-rh {100 * shop.physics.rh:.1f}")
    assert status == 0, output
    assert "Both are done" in shop.run("calibrate")[1]
    assert shop.reading(10)["rh_pct"] == pytest.approx(100 * shop.physics.rh, abs=1)


def test_a_logger_that_has_not_been_declared_is_told_how(built):
    shop = built("reference", declared=False, parts={"beam": False, "cooler": False})
    assert "dewscale config beam=false cooler=false" in shop.run("selftest")[1]


@pytest.mark.parametrize(
    "command", ["selftest", "calibrate beam", "calibrate bulbs", "calibrate coefficient"]
)
def test_an_object_with_limits_is_left_alone(built, command):
    shop = built("reference")
    shop.calibrate_all_but_the_coefficient()
    shop.ask("config", settings={"object_rh_max_pct": 60})
    status, output = shop.run(command)
    assert status == 1
    assert "dewscale config object_rh_max_pct=none" in output
    assert not shop.physics.fan


def test_the_rig_is_printed_as_a_file_that_sim_accepts(built, tmp_path):
    shop = built("typical", psychrometer={"jitter_k": 0.04}, beam={"vibration_g": 0.08})
    first, second = tmp_path / "first.toml", tmp_path / "second.toml"
    status, output = shop.run(f"selftest --out {first}")
    assert status == 0, output
    assert output.endswith(" ".join(first.read_text(encoding="utf-8").split()))
    rig = rigs.load(first)
    assert (rig.psychrometer.jitter_k, rig.beam.vibration_g) == pytest.approx((0.04, 0.08), rel=0.3)
    assert (rig.cooler.resistance_ohm, rig.cooler.seebeck_v_per_k) == pytest.approx((1.127, 0.051), rel=0.06)
    assert rig.chamber.delay_s == 0  # the board's first guess is no measurement
    assert "already exists" in shop.run(f"selftest --out {first}")[1]
    shop.hold(65, 3600)
    assert shop.run(f"selftest --out {second}")[0] == 0
    chamber = rigs.load(second).chamber
    assert 8 < chamber.delay_s + chamber.mixing_s < 30
