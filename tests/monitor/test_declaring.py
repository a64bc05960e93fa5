"""The optional parts from the command line and the client, and what `run --check` makes of them."""

import pytest

from dewscale import _programme
from dewscale._board import status
from dewscale._programme.reach import Laboratory
from dewscale.client import Chamber
from dewscale.sim import rigs
from tests.support import HOUR, programme


def test_parts_and_limits_are_declared_and_shown(board, usb, cli, tmp_path):
    usb.append(board)
    assert "default_air_c" not in cli("config")
    assert "config air_unit=true" in cli("hold", "50", "--air", "23", fails=True)
    assert "true or false" in cli("config", "air_unit=maybe", fails=True)
    assert "hygrometer" not in cli("status")
    cli("config", "air_unit=TRUE", "object_air_max_c=24,5")
    assert "default_air_c" in cli("config")
    assert "object_air_max_c=24.5" in cli("hold", "50", "--air", "25 °C", fails=True)
    warm = tmp_path / "warm.toml"
    warm.write_text('[[step]]\nrh_pct = 50\nair_c = 25\nduration = "1h"\n', encoding="utf-8")
    assert "would refuse" in cli("run", warm, "--check", fails=True)
    cli("config", "object_air_max_c=none")
    assert "50 %RH at 25 °C for 1h" in cli("run", warm, "--check")
    client = Chamber()
    assert client.hold(50, air_c=25).startswith("Holding 50 %RH at 25 C.")
    assert client.status()["target_air_c"] == 25
    assert "The air unit is off: " in cli("status")  # this rig has none
    client.stop(off=True)
    client.config(air_unit=False, beam=False, cooler=False)
    shown = cli("status")
    assert "Logging" in shown
    assert not any(word in shown for word in ("tray", "water", "drive", "fins", "ALARM"))


def test_status_shows_the_limits_the_destination_and_a_wide_range(board, usb, cli):
    usb.append(board)
    cli("hold", "50")
    cli("config", "object_rh_min_pct=45", "object_rh_max_pct=67", "object_rh_pct_per_day=2")
    cli("hold", "55")
    shown = cli("status")
    assert "Going to 55 %RH" in shown
    assert "The object's limits: 45 to 67 %RH, a change of 2 %RH a day." in shown
    assert "The target should reach 55 %RH in 2d " in shown
    now = Chamber().status()
    assert status.conditions(now | {"rh_low_pct": 48, "rh_high_pct": 52}) == status.conditions(now)
    assert "between 48 and 57 %" in status.conditions(now | {"rh_low_pct": 48, "rh_high_pct": 57})[0]


def test_a_check_needs_no_board_and_can_use_a_rig(cli):
    assert "accept" not in cli("run", "nordtest", "--check")
    assert "The rig full would accept it." in cli("run", "nordtest", "--check", "--rig", "full")


def doubts(*steps, **changes):
    lab = Laboratory.of_rig(rigs.changed(rigs.load("full"), **changes))
    return " ".join(_programme.warnings(programme(*({"duration_s": 24 * HOUR} | s for s in steps)), lab))


@pytest.mark.parametrize(
    ("steps", "changes", "words"),
    [
        ([{"rh_pct": 30, "air_c": 15}], {}, "the range is about 41 to"),
        ([{"rh_pct": 90, "air_c": 18}], {}, "wetting its fins"),
        ([{"rh_pct": 50, "air_c": 30}], {"chamber": {"wall_w_per_k": 35}}, "more than the air unit gives"),
        ([{"rh_pct": 90}], {"parts": {"tray_heater": False}, "sink": {"coolant_c": 15}}, "a tray heater"),
        ([{"rh_pct": 90, "air_c": 35, "ramp_s": 20 * HOUR}], {}, "on the walls"),
        ([{"rh_pct": 50, "air_c": 15}, {"rh_pct": 85, "air_c": 23}], {}, "step 2: a heavy specimen"),
        ([{"rh_pct": 30, "air_c": 33, "ramp_s": 600}], {}, "takes at least 65 min"),
    ],
)
def test_a_check_warns(steps, changes, words):
    assert words in doubts(*steps, **changes)


def test_a_check_does_not_warn_of_what_the_parts_can_do():
    assert doubts({"rh_pct": 95}, sink={"coolant_c": 15}) == ""
    assert doubts({"rh_pct": 50, "air_c": 15}, {"rh_pct": 50, "air_c": 35, "ramp_s": 6 * HOUR}) == ""
