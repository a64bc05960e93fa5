"""The conservator's questions, the band, and the warnings."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.signal import lfilter

from bench.closed_forms import DAY, HOUR, full_kg_per_m3, predicted, space, write_record
from dewscale import DewscaleError, results
from dewscale._moisture.exports import material_files
from dewscale._moisture.fit import properties
from dewscale._moisture.sample import Sample
from tests.moisture import slabs

GEL = "[[buffer]]\nmass_kg = 0.5\ng_per_kg_pct = 3\n"
AIR_KG = 0.7 * full_kg_per_m3()
DAYS = np.arange(0.0, 20 * DAY + 1, 6 * HOUR)


def lag_s(changes, mass_kg=0.5):
    return (1 + 0.3 * mass_kg / AIR_KG) / changes * DAY


def test_the_mass_needed_is_that_of_the_closed_form():
    """From 50 %RH in a gallery at 30, RH falls to 45 after ln(4/3) of its time constant."""
    needed = predicted(space(0.7, 1.3) + GEL, DAYS, 30, limits="45-55", size_buffer=True)["buffer_needed"]
    exact_kg = (1.3 * 20 / math.log(4 / 3) - 1) * AIR_KG / 0.3
    assert exact_kg <= needed["mass_kg"] == needed["safe_mass_kg"] < 1.02 * exact_kg


def test_an_uncertain_gel_needs_more():
    case = f"{space(0.7, 1.3)}limits_pct = [45, 55]\n{GEL}capacity_u95_pct = 30"
    needed = predicted(case, DAYS[:20], 30, size_buffer=True)["buffer_needed"]
    assert needed["safe_mass_kg"] == pytest.approx(1.3 * needed["mass_kg"], rel=0.025)


@pytest.mark.parametrize(
    ("more", "rh_pct", "limits", "mass_kg", "words"),
    [
        ("", 52, (45, 55), 0, ""),
        ("area_m2 = 1e-4", 30, (45, 55), None, "more area"),
        ("", 30, (30, 40), None, "starts at"),
    ],
)
def test_no_mass_may_be_needed_or_enough(more, rh_pct, limits, mass_kg, words):
    needed = predicted(space(0.7, 1.3) + GEL + more, DAYS[:9], rh_pct, limits=limits, size_buffer=True)[
        "buffer_needed"
    ]
    assert needed["mass_kg"] == mass_kg
    assert words in (needed["reason"] or "")


def test_the_buffer_lasts_as_the_closed_form_says():
    found = predicted(
        space(0.7, 0.3) + GEL + "capacity_u95_pct = 25", DAYS[:20], 30, limits=(45, 55), repeat=4
    )
    exact_s = math.log(4 / 3) * lag_s(0.3)
    assert found["limits"]["left_s"] == pytest.approx(exact_s, rel=1e-3)
    assert found["limits"]["band_left_s"] == pytest.approx(math.log(4 / 3) * lag_s(0.3, 0.4), rel=1e-3)
    within_pct = 100 * exact_s / found["climate"]["length_s"]
    assert found["inside"]["time_within_limits_pct"] == pytest.approx(within_pct, rel=1e-3)


def test_the_figures_of_a_known_course():
    outside = predicted(
        space(1, 1), DAY * np.array([0, 1, 2, 2.25, 3]), np.array([50, 60, 50, 38, 50]), limits="44 to 55"
    )
    assert outside["outside"] == pytest.approx(
        {
            "least_rh_pct": 38,
            "most_rh_pct": 60,
            "mean_rh_pct": (55 + 55 + 44) / 3,
            "largest_daily_change_pct": 19.5,
            "time_within_limits_pct": 50,
        }
    )


def loggers(folder, changes, offset_pct=0.0, noise_pct=0.1):
    """Dated files of a gallery and of a case in it. The second begins later, and reads less often."""
    t_s = np.arange(0.0, 12 * DAY, 600)
    outside = 35 + 8 * np.sin(2 * np.pi * t_s / (5 * DAY)) + 4 * np.sin(2 * np.pi * t_s / DAY)
    kept = math.exp(-600 / lag_s(changes))
    inside = 55 + lfilter([(1 - kept) / 2] * 2, [1, -kept], outside - 55) + offset_pct
    inside += np.random.default_rng(0).normal(0, noise_pct, len(t_s))
    for name, rows, values in (
        ("out.csv", slice(0, None, 3), outside),
        ("in.csv", slice(151, None, 6), inside),
    ):
        lines = [
            f"{datetime(2025, 5, 1) + timedelta(seconds=t)},{rh:.1f},20"
            for t, rh in zip(t_s[rows], values[rows], strict=True)
        ]
        (folder / name).write_text("\n".join(["Time,RH (%),Temperature (C)", *lines]), encoding="utf-8")
    (folder / "case.toml").write_text(f"[space]\nvolume_m3 = 0.7\n{GEL}", encoding="utf-8")
    return folder / "case.toml", folder / "out.csv", folder / "in.csv"


@pytest.mark.parametrize(("changes", "offset_pct"), [(1.3, 0), (6, -2)])
def test_the_leak_is_found_from_two_loggers(tmp_path, changes, offset_pct):
    case, outside, inside = loggers(tmp_path, changes, offset_pct)
    found = results.predict(case, outside, inside=inside, out=tmp_path / "leak.html")
    leak = found["leak"]
    assert leak["air_changes_per_day"] == pytest.approx(changes, rel=0.03)
    assert 0.8 * changes < leak["least_per_day"] < changes < leak["most_per_day"] < 1.25 * changes
    assert leak["logger_offset_pct"] == pytest.approx(offset_pct, abs=0.3)
    assert found["climate"]["start"] == "2025-05-02 01:10"
    assert "Inside, as logged" in (tmp_path / "leak.html").read_text(encoding="utf-8")


def test_one_file_may_hold_both_loggers_and_gel_is_sized_for_the_largest_leak(tmp_path):
    case, *paths = loggers(tmp_path, 1.3)
    lines = [
        f"{line},{name}"
        for name, path in zip(("Gallery", "Case 4"), paths, strict=True)
        for line in path.read_text(encoding="utf-8").splitlines()[1:]
    ]
    (both := tmp_path / "both.csv").write_text(
        "\n".join(["Time,RH,Temperature (C),Location", *sorted(lines)]), "utf-8"
    )
    asked = {"select": "Gallery", "end": "4d", "limits": (50, 60), "size_buffer": True}
    found = results.predict(case, both, inside=both, inside_select="Case 4", **asked)
    assert found["leak"]["air_changes_per_day"] == pytest.approx(1.3, rel=0.1)
    known = space(0.7, found["leak"]["most_per_day"], found["case"]["start_rh_pct"])
    case.write_text(f"[space]\n{known}{GEL}", encoding="utf-8")
    again = results.predict(case, both, start=found["climate"]["start"], **asked)
    assert found["buffer_needed"]["mass_kg"] == pytest.approx(again["buffer_needed"]["mass_kg"], rel=0.03)


def test_a_case_that_hardly_leaks_gets_only_a_bound(tmp_path):
    case, outside, inside = loggers(tmp_path, 0.002)
    leak = results.predict(case, outside, inside=inside)["leak"]
    assert (leak["status"], leak["air_changes_per_day"], leak["least_per_day"]) == ("partial", None, None)
    assert 0.002 < leak["most_per_day"] < 0.1


def test_swapped_loggers_give_no_leak(tmp_path):
    case, outside, inside = loggers(tmp_path, 1.3)
    leak = results.predict(case, inside, inside=outside)["leak"]
    assert (leak["status"], leak["most_per_day"]) == ("withheld", None)
    assert "swapped" in leak["reason"]


def test_loggers_that_share_no_time_are_refused(tmp_path):
    case, outside, inside = loggers(tmp_path, 1.3)
    with pytest.raises(DewscaleError, match=r"Only 0 readings.*in.csv runs from 2025-05-02"):
        results.predict(case, outside, inside=inside, end="2025-05-01")


@pytest.mark.parametrize("truth", [(0.012, 8, 15), (0.02, 130, 90)])
def test_the_band_of_a_measured_material_holds_the_truth(tmp_path, truth):
    """The second is too thick to give more than its effusivity."""
    thickness_m, mu, capacity = truth
    fitted = properties.fit(slabs.specimen(*truth), Sample(thickness_m, resistance=5e7))
    material_files.write(fitted, tmp_path / "mine.toml")
    t_s = np.arange(0.0, 2 * DAY, HOUR)
    measured, true = (
        predicted(
            f"{space(1, 10)}[[surface]]\narea_m2 = 1\nlayers = [{{ thickness_m = {thickness_m}, {keys} }}]",
            t_s,
            55 + 20 * np.sin(2 * np.pi * t_s / DAY),
        )["columns"]
        for keys in (f"material = '{tmp_path / 'mine.toml'}'", f"mu = {mu}, capacity_kg_per_m3 = {capacity}")
    )
    inside = (measured["rh_low_pct"] <= true["rh_pct"]) & (true["rh_pct"] <= measured["rh_high_pct"])
    assert inside.mean() > 0.9
    assert 0.005 < np.max(measured["rh_high_pct"] - measured["rh_low_pct"]) / np.ptp(true["rh_pct"]) < 0.2


def test_dew_is_foreseen_on_a_cold_surface():
    """Air at 20 °C has a dew point of 12 °C at 60 %RH."""
    surfaces = '[[surface]]\nname = "Glass"\ntemperature_c = 12\n[[surface]]\ntemperature_c = 18'
    found = predicted(space(1, 1e4) + surfaces, np.array([0, 2 * DAY]), np.array([50, 70]))
    glass, wall = found["dew"]
    assert (glass["first_s"], glass["time_s"]) == pytest.approx((DAY, DAY), rel=0.01)
    assert (wall["first_s"], wall["least_margin_k"]) == (None, pytest.approx(18 - 14.37, abs=0.02))
    assert [warning[:20] for warning in found["warnings"]] == ['Dew forms on "Glass"']


@pytest.mark.parametrize(
    ("rh_pct", "air_c", "words"),
    [
        (50, 20, None),
        (5, 20, "has figures for 20 to 96"),
        (97, 20, "Liquid"),
        (50, -5, "no ice"),
        (50, [15, 25], "rh_pct_per_k"),
    ],
)
def test_it_says_where_it_has_left_its_range(rh_pct, air_c, words):
    case = (
        space(1, 1000) + '[[surface]]\narea_m2 = 1\nlayers = [{ thickness_m = 0.01, material = "concrete" }]'
    )
    warnings = predicted(case, np.array([0, DAY]), rh_pct, np.array(air_c))["warnings"]
    assert [words in warning for warning in warnings] == ([True] if words else [])


def test_a_release_keeps_to_the_records_own_calendar(tmp_path):
    """The third of May 2025 was a Saturday."""
    rows = [f"{datetime(2025, 5, 3, 12) + timedelta(hours=hour)},30,20" for hour in range(48)]
    (tmp_path / "a.csv").write_text("\n".join(["Time,RH (%),Temperature (C)", *rows]), encoding="utf-8")
    release = '[[release]]\ng_per_h = 10\nfrom = "22:00"\nto = "02:00"\ndays = ["Sunday"]'
    (tmp_path / "a.toml").write_text(f"[space]\n{space(10, 0, 30)}{release}", encoding="utf-8")
    gained_pct = results.predict(tmp_path / "a.toml", tmp_path / "a.csv")["columns"]["rh_pct"] - 30
    assert gained_pct * full_kg_per_m3() * 100 == pytest.approx(
        10 * np.clip(np.arange(48) - 34, 0, 4), abs=1e-6
    )
    undated = results.predict(tmp_path / "a.toml", write_record(tmp_path / "b.csv", DAYS[:3], 30))
    assert "Monday" in undated["warnings"][0]
