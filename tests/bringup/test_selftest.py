import re

import pytest

from dewscale._bringup.check import chip_label
from dewscale_fw.board import parts, pins


def failures(output):
    return re.findall(
        r"((?:dry |wet |heat |current |load )?\w+ chip|cooling water|psychrometer.s fan|\w+) FAIL", output
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"chamber": {"start_rh_pct": 100}},
        {"reservoir": {"water_g": 30}, "specimen": {"area_m2": 0}},
        {"sink": {"pressed_w_per_k": 5}, "reservoir": {"water_g": 240, "transfer_m3_per_s": 3.5e-4}},
        {"room": {"air_c": 16}, "sink": {"coolant_c": 18}},
        {"beam": {"counts_per_g": -2147}},
    ],
    ids=["reference", "saturated", "little water", "weak", "cold room", "bridge reversed"],
)
def test_a_sound_rig_passes_and_raises_no_alarm(workshop, changes):
    shop = workshop(**changes)
    status, output = shop.run("selftest")
    assert status == 0, output
    assert "All 15 checks passed" in output
    assert "g (not calibrated)" in output
    after = shop.reading(10)
    assert (after["mode"], after["dac"], after["alarms"]) == ("off", 0, 0)


def test_a_chamber_that_is_held_dry_passes_and_returns_to_its_hold(workshop):
    shop = workshop()
    shop.hold(28, 1800)
    status, output = shop.run("selftest")
    assert status == 0, output
    after = shop.reading(1200)
    assert (after["target_rh_pct"], after["alarms"]) == (28, 0)


@pytest.mark.parametrize("chip", parts.chips({}))
def test_a_missing_chip_is_the_only_failure(workshop, chip):
    shop = workshop()
    shop.apparatus.set_fault(f"{chip}-lost", True)
    status, output = shop.run("selftest")
    assert (status, failures(output)) == (1, [chip_label(chip)])
    assert f"no {parts.chips({})[chip][0]} at 0x{parts.chips({})[chip][2]:02X}" in output


@pytest.mark.parametrize(
    ("fault", "check", "words"),
    [
        ("aspirator-stop", "psychrometer's fan", "GP13"),
        ("cooler-open", "drive", "Check the fuse"),
        ("cooler-stuck-on", "drive", "repair its drive"),
        ("cooler-welded", "drive", "repair its drive"),
        ("cooler-reversed", "cooler", "Swap its two leads"),
        ("coolant-stop", "cooling water", "water's flow"),
        ("wick-dry", "psychrometer", "Wet the wick"),
    ],
)
def test_a_fault_is_named_with_its_remedy(workshop, fault, check, words):
    shop = workshop()
    shop.apparatus.set_fault(fault, True)
    status, output = shop.run("selftest")
    assert (status, failures(output)) == (1, [check]), output
    assert words in output


@pytest.mark.parametrize("start_rh_pct", [50, 100])
@pytest.mark.parametrize(
    ("one", "other", "check", "words"),
    [
        ("dry", "wet", "psychrometer", "The bulbs are swapped"),
        ("reservoir", "sink", "cooler", "tray and heat sink are swapped"),
        ("wet", "reservoir", "cooler", "wet bulb chip was cooled"),
        ("dry", "sink", "cooler", "dry bulb chip warmed"),
    ],
)
def test_swapped_thermometers(workshop, one, other, check, words, start_rh_pct):
    shop = workshop(chamber={"start_rh_pct": start_rh_pct})
    shop.apparatus.thermometers.update({one: other, other: one})
    truths = []
    shop.physics.on_truth = truths.append
    status, output = shop.run("selftest")
    assert (status, failures(output)) == (1, [check]), output
    assert words in output
    assert min(truth.reservoir_c for truth in truths) > 1
    assert max(truth.sink_c for truth in truths) < 45


@pytest.mark.parametrize(
    ("wiring", "check", "words"),
    [
        ({"valve": pins.FAN, "fan": pins.VALVE}, "pump", "Wire the pump to GP11 and the fan to GP12"),
        ({"valve": pins.ENABLE, "enabled": pins.VALVE}, "pump", "the pump is on GP11"),
        ({"valve": None}, "pump", "the load cell feels nothing"),
        ({"enabled": None}, "drive", "enable line, GP10"),
        ({"fan": None}, "fan", "GP12"),
    ],
)
def test_crossed_and_missing_outputs(workshop, wiring, check, words):
    shop = workshop()
    shop.apparatus.wiring.update(wiring)
    status, output = shop.run("selftest")
    assert (status, failures(output)[:1]) == (1, [check]), output
    assert words in output


def test_exchanged_buses(workshop):
    shop = workshop()
    shop.apparatus.buses = {(1 - bus, at): name for (bus, at), name in shop.apparatus.buses.items()}
    status, output = shop.run("selftest")
    assert (status, len(failures(output))) == (1, len(parts.chips({})))
    assert "SDA (GP4) and SCL (GP5) are not swapped" in output


def test_a_shorted_bus(workshop):
    shop = workshop()
    shop.apparatus.set_fault("bus-stuck", True)
    assert "bus 0 is held low" in shop.run("selftest")[1]


def test_a_loose_lead(workshop):
    shop = workshop()
    shop.at(12, lambda: shop.apparatus.set_fault("wet-lost", True))
    assert "0x49 on bus 0 comes and goes" in shop.run("selftest")[1]


@pytest.mark.parametrize(
    ("changes", "check", "words"),
    [
        ({"beam": {"noise_counts": 4000}}, "pump", "vibration"),
        ({"beam": {"tare_g": 4500}}, "pump", "Lighten the load cell"),
        ({"cooler": {"resistance_ohm": 0.2}}, "drive", "short at the output"),
        ({"sink": {"coolant_c": 36}}, "cooling water", "flow and temperature"),
    ],
)
def test_badly_built_rigs(workshop, changes, check, words):
    status, output = workshop(**changes).run("selftest")
    assert (status, failures(output)) == (1, [check]), output
    assert words in output


def test_a_mended_fuse_passes_at_once(workshop):
    shop = workshop()
    shop.apparatus.set_fault("cooler-open", True)
    assert shop.run("selftest")[0] == 1
    shop.apparatus.set_fault("cooler-open", False)
    assert shop.run("selftest")[0] == 0
