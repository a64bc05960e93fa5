import json
import re

import pytest

from bench.calibration import TARGET_PCT, true_rh_pct, worst_error_pct
from dewscale.sim import rigs

BEAM = "calibrate beam --mass 50 --mass 100 --mass 200"


def saved(shop, name):
    return shop.ask("config")["calibration"].get(name)


def test_from_a_new_board_to_true_rh(workshop):
    shop = workshop()
    assert "Next: dewscale calibrate beam" in shop.run("calibrate")[1]
    with shop.link() as link:
        assert true_rh_pct(shop.simulator, link, 33) - 33 > 1
    for command, then in (
        (BEAM, "Next: dewscale calibrate bulbs"),
        ("calibrate bulbs", "Next: dewscale calibrate coefficient"),
        ("calibrate coefficient", "All three are done"),
    ):
        status, output = shop.run(command)
        assert status == 0, output
        assert "holding 33 %RH, as before" in output
        assert then in shop.run("calibrate")[1]
        assert shop.reading(900)["alarms"] == 0
    with shop.link() as link:
        assert worst_error_pct(shop.simulator, link) < TARGET_PCT
    config = shop.ask("config")
    assert config["settings"]["reservoir_correction_k"] == pytest.approx(-0.1, abs=0.04)
    for record in config["calibration"].values():
        assert (record["format"], record["date"][:10]) == (1, "2026-01-01")
        assert {len(point) for point in record["points"]} == {len(record["columns"])}
        assert len(json.dumps(record, separators=(",", ":"))) < 1200


def test_a_wick_fed_from_a_cup_and_a_common_offset_need_not_be_declared(workshop):
    shop = workshop((-0.1, -0.1, 0.1), psychrometer={"wick_supply": "separate"}, specimen={"area_m2": 0})
    shop.calibrate_all_but_the_coefficient()
    shop.ask("config", settings={"dry_correction_k": 0, "wet_correction_k": 0})
    status, output = shop.run("calibrate coefficient --yes")
    assert status == 0, output
    assert "the wick drew 0 g a day" in output
    assert shop.ask("config")["settings"]["reservoir_correction_k"] == pytest.approx(-0.2, abs=0.02)
    with shop.link() as link:
        assert worst_error_pct(shop.simulator, link) < TARGET_PCT


def test_in_a_laboratory_the_surface_is_allowed_for_and_the_interval_holds(workshop):
    tables = rigs.as_dict(rigs.load("typical"))
    tables["reservoir"] |= {"surface_w_per_k": 7, "rim_share": 0.12, "rim_weighed": False}
    tables["psychrometer"] |= {"jitter_k": 0.03, "dry_offset_k": 0.1, "wet_offset_k": -0.1}
    shop = workshop(**tables | {"specimen": {"area_m2": 0}})
    shop.calibrate_all_but_the_coefficient()
    assert shop.run("calibrate bulbs")[0] == 0
    bulbs = saved(shop, "bulbs")
    assert abs(2 * bulbs["settings"]["wet_correction_k"] - 0.2) < bulbs["u95_k"] <= 0.04
    status, output = shop.run("calibrate coefficient")
    assert status == 0, output
    for words in ("lies in layers", "look for dew on a cold face", "reference hygrometer would narrow"):
        assert words in output
    record = saved(shop, "coefficient")
    assert record["rig"]["surface_w_per_k"] == pytest.approx(7, rel=0.3)
    assert f"within ±{record['u95_pct']:.1f} %RH of the reading at 33" in output
    with shop.link() as link:
        assert abs(true_rh_pct(shop.simulator, link, 33) - 33) < record["u95_pct"] < 3


def test_an_impossible_lag_saves_nothing(workshop):
    shop = workshop(psychrometer={"wet_lag_s": 240}, specimen={"area_m2": 0})
    shop.calibrate_all_but_the_coefficient()
    status, output = shop.run("calibrate coefficient --yes")
    assert status == 1
    assert "No healthy wet bulb lags by" in output


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda shop: shop.apparatus.wiring.update(fan=None), "Stopping the fan made little difference"),
        (lambda shop: shop.at(5000, lambda: shop.physics.pour(170)), "do not follow the thermometers"),
        (lambda shop: shop.apparatus.set_fault("wick-dry", True), "the wick is dry"),
        (lambda shop: shop.apparatus.thermometers.update(dry="wet", wet="dry"), "bulbs are swapped"),
        (lambda shop: shop.physics.pour(20), "The tray holds 20 g"),
        (lambda shop: shop.at(300, lambda: shop.apparatus.set_fault("coolant-stop", True)), "cooling water"),
        (lambda shop: shop.at(300, lambda: shop.apparatus.set_fault("wet-lost", True)), "wet-lost"),
    ],
    ids=["no fan", "refilled", "dry wick", "swapped", "little water", "no coolant", "bulb lost"],
)
def test_a_spoilt_run_against_the_tray_saves_nothing(workshop, spoil, words):
    shop = workshop()
    shop.calibrate_all_but_the_coefficient()
    before = shop.ask("config")
    spoil(shop)
    status, output = shop.run("calibrate coefficient --yes")
    assert status == 1
    assert words in output
    assert shop.ask("config") == before


@pytest.mark.parametrize("offsets_k", [(0.1, 0.1, -0.1), (-0.1, 0.1, 0.1)])
def test_against_a_reference(workshop, offsets_k):
    shop = workshop(offsets_k)
    assert shop.run("calibrate bulbs")[0] == 0
    with shop.link() as link:
        reference = f"{true_rh_pct(shop.simulator, link, 35):.1f}%".replace(".", ",")
    status, output = shop.run(f"calibrate coefficient --reference-rh {reference} --reference-u 2")
    assert status == 0, output
    assert saved(shop, "coefficient")["u95_pct"] == pytest.approx(2.15, abs=0.15)
    with shop.link() as link:
        assert worst_error_pct(shop.simulator, link) < TARGET_PCT


@pytest.mark.parametrize(
    ("held_s", "reference", "words"), [(0, 35, "The RH moved"), (2400, 53, "is not believable")]
)
def test_a_reference_that_cannot_be_right(workshop, held_s, reference, words):
    shop = workshop()
    shop.calibrate_all_but_the_coefficient()
    shop.hold(35, held_s)
    status, output = shop.run(f"calibrate coefficient --reference-rh {reference}")
    assert status == 1
    assert words in output
    assert shop.ask("config")["settings"]["psychrometer_per_k"] == 6.6e-4


@pytest.mark.parametrize("counts_per_g", [1980, -2400, 600])
def test_the_beam(workshop, counts_per_g):
    shop = workshop(beam={"counts_per_g": counts_per_g})
    status, output = shop.run(BEAM)
    assert status == 0, output
    assert output.index("3 masses, worst residual") < output.index("Save?")
    assert shop.ask("status")["mass_g"] == pytest.approx(shop.physics.tray_g, abs=0.1)
    assert [point[0] for point in saved(shop, "beam")["points"]] == [0, 50, 100, 200, 0]


def test_masses_as_people_type_them(workshop):
    shop = workshop()
    typed = iter(
        [("a cup", 0), ("0.05", 0), (" 49,98 g", 49.98), *((f"{n}00", n * 100) for n in range(1, 8))]
    )

    def on_prompt(prompt):
        if "known mass" in prompt:
            text, shop.apparatus.beam.extra_g = next(typed)
            return text

    shop.on_prompt = on_prompt
    status, output = shop.run("calibrate beam")
    assert status == 0, output
    assert output.count("must be a number from 10 to 1000") == 2
    assert "8 masses" in output
    assert saved(shop, "beam")["points"][1][0] == 49.98


@pytest.mark.parametrize(
    ("prompt", "extra_g", "words"),
    [
        ("Put 100 g", 101, "do not lie on a line"),
        ("Put 50 g", 0, "did not feel 50 g"),
        ("Take everything", 0.5, "The empty tray changed by +0.5"),
    ],
)
def test_slips_with_the_masses(workshop, prompt, extra_g, words):
    shop = workshop()

    def slip(asked):
        if asked.startswith(prompt):
            shop.apparatus.beam.extra_g = extra_g
            return ""

    shop.on_prompt = slip
    status, output = shop.run(BEAM)
    assert (status, saved(shop, "beam")) == (1, None)
    assert words in output


def test_the_beam_needs_a_mass_and_a_valve(workshop):
    shop = workshop()
    assert "At least one known mass" in shop.run("calibrate beam")[1]
    shop.apparatus.set_fault("valve-stuck", True)
    assert "Check the pump" in shop.run(BEAM)[1]


def test_only_a_clear_yes_saves(workshop):
    shop = workshop()
    answers = iter(["", "perhaps", "N"])
    shop.on_prompt = lambda prompt: next(answers) if "Save?" in prompt else None
    status, output = shop.run(BEAM)
    assert (status, output.count("Save?"), saved(shop, "beam")) == (0, 3, None)


@pytest.mark.parametrize(
    ("offsets_k", "room"), [((0.1, -0.1, 0), {"ripple_k": 0}), ((-0.1, 0.06, 0), {"ripple_period_s": 3000})]
)
def test_the_bulbs_are_matched_whatever_their_present_corrections(workshop, offsets_k, room):
    shop = workshop(offsets_k, room=room)
    shop.ask("config", settings={"dry_correction_k": 0.3})
    status, output = shop.run("calibrate bulbs")
    assert status == 0, output
    found = shop.ask("config")["settings"]
    assert found["wet_correction_k"] == -found["dry_correction_k"]
    assert 2 * found["wet_correction_k"] == pytest.approx(offsets_k[0] - offsets_k[1], abs=0.005)


def test_a_wick_that_is_left_to_dry_is_waited_for(workshop):
    shop = workshop()
    shop.apparatus.set_fault("wick-drying", True)
    assert shop.run("calibrate bulbs --yes")[0] == 0
    assert shop.ask("config")["settings"]["wet_correction_k"] == pytest.approx(0.1, abs=0.003)


@pytest.mark.parametrize("start_rh_pct", [50, 100])
def test_a_wet_wick_is_not_taken_for_an_offset(workshop, start_rh_pct):
    shop = workshop(chamber={"start_rh_pct": start_rh_pct})
    status, output = shop.run("calibrate bulbs --yes")
    assert (status, saved(shop, "bulbs")) == (1, None)
    assert "still wet" in output


def test_a_faulty_thermometer_is_not_calibrated_away(workshop):
    shop = workshop((0.7, 0, 0))
    status, output = shop.run("calibrate bulbs")
    assert (status, saved(shop, "bulbs")) == (1, None)
    assert "replace the one at fault" in output


def test_the_order_is_enforced(workshop):
    shop = workshop()
    assert 'Run "dewscale calibrate beam" first' in shop.run("calibrate coefficient")[1]
    assert 'Run "dewscale calibrate bulbs" first' in shop.run("calibrate coefficient --reference-rh 40")[1]


def test_the_state_shows_what_is_missing_changed_or_stale(workshop):
    shop = workshop()
    listed = r"1\. The load cell \(beam\): NOT CALIBRATED .* 2\. .*\(bulbs\): .* 3\. .*\(coefficient\): "
    assert re.match(listed, shop.run("calibrate")[1])
    records = {
        "beam": "from a script",
        "bulbs": {"date": "2026-03-02T10:00:00Z", "settings": {"dry_correction_k": 0.05}},
        "coefficient": {"date": "2026-03-01T10:00:00Z"},
    }
    shop.ask("config", calibration=records)
    output = shop.run("calibrate")[1]
    assert "(beam): calibrated at an unknown date" in output
    assert "(bulbs): NO LONGER IN FORCE" in output
    assert "dry_correction_k has been changed since" in output
    assert output.endswith("repeat this. Next: dewscale calibrate bulbs")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("calibrate beam --mass nan", "from 10 to 1000"),
        ("calibrate beam" + " --mass 50" * 9, "at most 8"),
        ("calibrate beam --yes", "Leave out --yes"),
        ("calibrate bulbs --mass 50", "--mass goes with"),
        ("calibrate --reference-rh 40", "--reference-rh goes with"),
        ("calibrate coefficient --reference-u 1", "--reference-u goes with"),
        ("calibrate coefficient --reference-rh 0.35", "from 10 to 80"),
    ],
)
def test_bad_options_are_refused_before_the_board_is_touched(workshop, command, words):
    shop = workshop()
    status, output = shop.run(command)
    assert (status, shop.simulator.now_s) == (1, 0)
    assert words in output
