"""Each kind of result, against closed forms."""

import pytest

from dewscale._common.uncertainty import Component, combine
from dewscale._report.results.mbv import classify
from dewscale_fw.link import records
from tests.report.synthetic import CAPACITY, DAY, HOUR, Synthetic, held, nordtest, sine, true_buf, true_mbv

STAIRS = (35, 50, 65, 80, 65, 50, 35)

METAL = ("--volume", 0.25, "--plastic", 0.2)


def test_the_mbv_of_a_nordtest_cycle(report):
    found = report(Synthetic().run(nordtest(4)), *METAL)
    assert found["mbv_g_per_m2_pct"] == pytest.approx(true_mbv(), rel=0.005)
    assert (found["stable"], found["status"], found["mbv_class"]) == (True, "ok", "good")
    assert [cycle["used"] for cycle in found["results"][0]["cycles"]] == [False, True, True, True]
    assert "buf_m" not in found


def test_walls_that_are_not_described_may_be_all_of_acrylic(report):
    found = report(Synthetic().run(nordtest(4)), "--volume", 0.25)
    acrylic_mbv = 0.00568 * (5e-13 * 86_400) ** 0.5 * 20_000  # NORDTEST's formula for a thick slab
    assert found["mbv_u95"] == pytest.approx(acrylic_mbv * 6 * 0.25 ** (2 / 3) / 0.1, rel=0.15)
    assert any("--plastic" in caution for caution in found["results"][0]["cautions"])


def test_a_value_has_no_class_unless_its_whole_interval_has(report):
    found = report(Synthetic().run(nordtest(4)), "--volume", 0.25, "--plastic", 2)
    assert found["mbv_g_per_m2_pct"] - found["mbv_u95"] < 1 < found["mbv_g_per_m2_pct"]
    assert (found["status"], found["mbv_class"]) == ("ok", None)
    assert any("from the class moderate" in caution for caution in found["results"][0]["cautions"])


@pytest.mark.parametrize(
    "steps",
    [
        [held(70, 6), held(40, 6)] * 5,
        [held(40, 6), held(70, 6)] * 5,
        [held(55, 2), *[held(70, 6), held(40, 6)] * 5, held(50, 1)],
        [held(70, 2), held(70, 4), held(40, 6)] * 5,
    ],
    ids=["high first", "low first", "between other steps", "a level in two steps"],
)
def test_any_two_level_cycle_gives_an_mbv_but_no_class(report, steps):
    found = report(Synthetic().run(steps))
    assert found["mbv_g_per_m2_pct"] == pytest.approx(true_mbv(6, 6), rel=0.01)
    assert (found["stable"], found["mbv_class"], len(found["results"])) == (True, None, 1)


def test_class_limits():
    values = (0.19, 0.2, 0.49, 0.5, 0.99, 1, 1.99, 2)
    names = "negligible limited limited moderate moderate good good excellent"
    assert " ".join(map(classify, values)) == names


def test_one_cycle_is_too_short(report):
    found = report(Synthetic().run(nordtest(5), stop_after_h=40))
    assert (found["mbv_g_per_m2_pct"], found["stable"], found["status"]) == (None, False, "withheld")
    assert "too short: it has 1 whole cycle" in found["reason"]


@pytest.mark.parametrize(("cycles", "words"), [(2, "too short"), (3, "not stable")])
def test_cycles_that_do_not_yet_agree_are_provisional(report, cycles, words):
    found = report(Synthetic().run(nordtest(cycles)))
    assert (found["stable"], found["status"], found["mbv_class"]) == (False, "provisional", None)
    assert words in found["reason"]
    assert abs(found["mbv_g_per_m2_pct"] - true_mbv()) < found["mbv_u95"]


def test_the_rule_for_stability_and_the_swing_are_settings(report, saved):
    path = saved(Synthetic().run(nordtest(3)))
    assert report(path, "--stable-cycles", 2)["stable"]
    for swing in ("gain", "loss"):
        cycle = report(path, "--swing", swing, "--stable-within", 60)["results"][0]["cycles"][0]
        assert cycle["used"]
        assert cycle["swing_g"] == cycle[f"{swing}_g"]


def test_without_an_area_the_swing_is_given_and_the_area_asked_for(report):
    found = report(Synthetic().run(nordtest(4)), area=None)
    assert found["mbv_g_per_m2_pct"] is None
    assert "--area" in found["reason"]


def test_an_empty_chamber_has_no_mbv(report):
    found = report(Synthetic(capacity=0, walls=0.002).run(nordtest(4)))
    assert (found["mbv_g_per_m2_pct"], found["stable"]) == (None, False)


def test_a_board_that_was_not_calibrated_gives_a_wider_interval(report):
    exact, rough = (report(run.run(nordtest(4)), *METAL) for run in (Synthetic(), Synthetic(calibrated=())))
    assert rough["mbv_u95"] > 0.2 * true_mbv() > 1.5 * exact["mbv_u95"]
    assert sum("dewscale calibrate" in caution for caution in rough["results"][0]["cautions"]) == 3


def _lid(run):
    run.events += [(81 * HOUR, "alarm", "lid-open: It is."), (82 * HOUR, "recovered", "lid-open: no longer.")]


def _silence(run):
    run.kept &= ~run.during(80, 83)


def _dry_wick(run):
    run.columns["flags"][run.during(80, 83)] = records.FROM_TRAY


def _off_target(run):
    run.columns["target_rh_pct"][run.during(80, 96)] = 25


def _heat(run):
    run.columns["dry_c"][run.during(82, 86)] += 2


def _drip(run):
    run.columns["mass_g"][run.during(85)] += 0.5


def _lost_beam(run):
    run.columns["mass_g"][run.during(76, 81)] = float("nan")


LAPSES = {
    _lid: "lid",
    _silence: "no record for 3h",
    _dry_wick: "psychrometer was out of use for 3h",
    _off_target: "from its target",
    _heat: "from its mean",
    _drip: "jumped by +0.",
    _lost_beam: "too few weighings",
}


@pytest.mark.parametrize("lapse", LAPSES)
def test_a_cycle_that_left_its_conditions_is_named_and_not_used(report, lapse):
    run = Synthetic().run(nordtest(4))
    lapse(run)
    found = report(run)
    last = found["results"][0]["cycles"][-1]
    assert not last["used"]
    assert LAPSES[lapse] in " ".join(last["problems"])
    assert (found["stable"], found["status"]) == (False, "provisional")


def test_stable_cycles_before_a_late_lapse_still_count(report):
    run = Synthetic().run(nordtest(5))
    run.kept &= ~run.during(100, 110)
    found = report(run)
    assert found["stable"]
    assert "After cycle 4" in found["results"][0]["cautions"][0]


def test_a_target_never_reached_gives_no_value(report):
    run = Synthetic().run([held(75, 8), held(20, 16)] * 4)
    run.columns["rh_pct"] = run.columns["rh_pct"].clip(26)
    found = report(run)
    assert found["mbv_g_per_m2_pct"] is None
    assert "left its conditions" in found["reason"]


@pytest.mark.parametrize(
    ("steps", "driven_by"),
    [
        (sine(3), "RH"),
        (sine(1) * 4, "RH"),
        ([{"flux_g_per_h": 0, "amplitude": 0.5, "period_s": DAY, "duration_s": 3 * DAY}], "flux"),
    ],
)
def test_buf_and_lag_from_a_sinusoid(report, steps, driven_by):
    found = report(Synthetic().run(steps))
    buf_m, lag_deg = true_buf()
    assert found["buf_m"] == pytest.approx(buf_m, rel=0.005)
    assert found["buf_lag_deg"] == pytest.approx(lag_deg, abs=0.4)
    assert (found["stable"], found["results"][0]["driven_by"]) == (True, driven_by)
    assert "mbv_g_per_m2_pct" not in found


def test_a_flux_that_goes_in_and_out_gives_buf(report):
    steps = [{"flux_g_per_h": flux, "duration_s": 12 * HOUR} for flux in (0.5, -0.5)] * 3
    run = Synthetic(lag_h=1e-3).run(steps)
    run.asked = [(70 - abs(minute % 1440 - 720) / 36, float("nan")) for minute in range(len(run.asked))]
    found = report(run.fill())
    assert found["buf_m"] == pytest.approx(true_buf(lag_h=0)[0], rel=0.01)
    assert found["results"][0]["period_s"] == DAY


@pytest.mark.parametrize(("days", "status"), [(0.5, "withheld"), (1.9, "withheld"), (2, "provisional")])
def test_a_short_sinusoid_says_so(report, days, status):
    found = report(Synthetic().run(sine(days)))
    assert (found["status"], found["buf_m"] is None) == (status, status == "withheld")
    assert "too short" in found["reason"]


def test_a_sinusoid_too_quick_to_weigh_gives_no_value(report):
    found = report(Synthetic().run(sine(0.25, period_s=1200)))
    assert found["buf_m"] is None
    assert "there were too few weighings" in found["results"][0]["cycles"][-1]["problems"]


def test_an_isotherm_up_and_down(report):
    run = Synthetic(lag_h=1).run([held(rh, 12) for rh in STAIRS])
    (result,) = report(run, "--dry-mass", 500)["results"]
    assert (result["kind"], result["status"]) == ("isotherm", "ok")
    assert [point["direction"] for point in result["points"]] == ["start", *["up"] * 3, *["down"] * 3]
    for point, rh in zip(result["points"], STAIRS, strict=True):
        uptake_g = CAPACITY * (rh - 35)
        assert point["rh_pct"]["value"] == pytest.approx(rh)
        assert point["uptake_g"]["value"] == pytest.approx(uptake_g, abs=0.02)
        assert point["uptake_g_per_m2"]["value"] == pytest.approx(10 * uptake_g, abs=0.2)
        assert point["uptake_pct_of_dry_mass"]["value"] == pytest.approx(uptake_g / 5, abs=0.004)


@pytest.mark.parametrize(
    ("levels", "kind"),
    [
        ((35, 55, 75, 55), "isotherm"),
        ((33, 75, 85), "isotherm"),  # the RH over three common salts
        ((85, 75, 33, 75, 85), "isotherm"),
        ((50, 70, 40, 70), "mbv"),  # conditioning, then cycles that were cut short
        ((70, 40), "mbv"),
    ],
)
def test_a_staircase_is_told_from_cycles(report, levels, kind):
    results = report(Synthetic(lag_h=1).run([held(rh, 12) for rh in levels]))["results"]
    assert [result["kind"] for result in results] == [kind]


def test_steps_that_end_before_the_specimen_rests_are_not_an_isotherm(report):
    (result,) = report(Synthetic(lag_h=8).run([held(rh, 12) for rh in (50, 65, 80)]))["results"]
    assert result["status"] == "provisional"
    assert "not come to rest in steps 2, 3" in result["reason"]
    second = result["points"][1]
    assert second["uptake_g"]["value"] + second["to_come_g"] == pytest.approx(CAPACITY * 15, rel=0.05)


def test_water_that_went_astray_spoils_every_later_point(report):
    run = Synthetic(lag_h=1).run([held(rh, 12) for rh in STAIRS])
    run.columns["mass_g"][run.during(40)] -= 1
    (result,) = report(run)["results"]
    assert [point["uptake_g"] is None for point in result["points"]] == [False] * 3 + [True] * 4


def test_each_programme_in_a_file_has_its_result(report, saved):
    run = Synthetic().run([held(50, 3)], "wait").run(nordtest(4), "first").run(sine(3), "second")
    path = saved(run)
    found = report(path)
    assert [(each["programme"], each["kind"]) for each in found["results"]] == [
        ("first", "mbv"),
        ("second", "buf"),
    ]
    assert found["mbv_g_per_m2_pct"] == pytest.approx(true_mbv(), rel=0.005)
    assert found["buf_m"] == pytest.approx(true_buf()[0], rel=0.005)
    assert [each["kind"] for each in report(path, "--from", "99h")["results"]] == ["buf"]
    assert [each["kind"] for each in report(path, "--to", "99h")["results"]] == ["mbv"]


def test_uncertainties_combine_as_in_the_gum():
    assert combine(1, [Component("a", 0.03), Component("b", 0.04)]).u95 == pytest.approx(1.96 * 0.05)
    # Two equal parts with 4 degrees of freedom each have 8, for which Student's t is 2.306.
    pair = combine(1, [Component("a", 0.1, 4), Component("b", 0.1, 4)])
    assert pair.coverage_factor == pytest.approx(2.306, abs=0.01)
    assert str(pair) == "1.00 ± 0.33"
