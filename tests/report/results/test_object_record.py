"""The record of a run that only held an object."""

import re
import shutil

import numpy as np
import pytest

from dewscale import results
from dewscale._report.results.object_record import largest_daily_change
from dewscale._run.store import Store
from dewscale_fw.store import settings
from tests.report.synthetic import DAY, HOUR, Synthetic, held, nordtest

LIMITS = {"object_rh_min_pct": 45, "object_rh_max_pct": 55, "object_air_max_c": 25}


def holding():
    """Of 100 hours, 2 are too damp and 5 are missing."""
    run = Synthetic(fitted=LIMITS).run([held(50, 100)])
    run.columns["rh_pct"][run.during(30, 32)] = 58
    run.columns["rh_pct"][run.during(50, 51)] = 47
    run.columns["rh_pct"][run.during(90, 91)] = 45.5
    run.kept &= ~run.during(60 + 1 / 60, 65)
    run.events += [
        (at * HOUR, "alarm", "object-rh: The RH is beyond the object's limits.") for at in (30, 31)
    ]
    run.events.append((HOUR, "note", "Facing <removed>"))
    return run


def test_time_within_the_limits_and_the_largest_daily_change(saved):
    record = results.report(saved(holding()))["record"]
    rh = record["rh"]
    assert (rh["within_pct"], rh["outside_s"], rh["unknown_s"]) == (93, 2 * HOUR, 5 * HOUR)
    assert rh["furthest_outside"] == 3
    assert rh["largest_daily_change"]["size"] == 11
    assert (record["air"]["within_pct"], record["air"]["largest_daily_change"]["size"]) == (95, 0)
    assert [(alarm["count"], alarm["last_s"]) for alarm in record["alarms"]] == [(2, 31 * HOUR)]


def test_each_time_is_judged_by_the_limits_that_it_had(saved):
    path = saved(holding())
    with Store(path) as store:
        store.snapshot(1, 20 * HOUR, "config", settings.merged({}, LIMITS | {"object_rh_max_pct": 60}, {}))
    record = results.report(path)["record"]
    assert [(each["start_s"], each["rh_max_pct"]) for each in record["limits"]] == [(0, 55), (20 * HOUR, 60)]
    assert record["rh"]["outside_s"] == 0


def test_the_largest_daily_change_is_that_of_every_pair_of_readings():
    rng = np.random.default_rng(0)
    for _ in range(20):
        t_s, values = 60.0 * rng.integers(1, 600, 60).cumsum(), rng.normal(0, 1, 60).cumsum()
        pairs = np.abs(values[:, None] - values)[np.abs(t_s[:, None] - t_s) <= DAY]
        assert largest_daily_change(t_s, values).size == pytest.approx(pairs.max())


@pytest.mark.parametrize(
    ("steps", "name", "fitted", "options", "is_record"),
    [
        ([held(50, 3)], "mine", {}, {}, True),
        ([held(50, 3)], "mine", {}, {"area": 0.1}, False),
        ([held(50, 3)], "mine", {}, {"page": "results"}, False),
        ([held(54, 2), held(46, 2), held(50, 2)], "mine", LIMITS, {}, True),
        ([held(54, 2), held(46, 2), held(50, 2)], "mine", {}, {}, False),
        (nordtest(1)[:1], "nordtest", {}, {}, False),
        (nordtest(1), "nordtest", {}, {"page": "record"}, True),
    ],
)
def test_only_a_run_that_holds_gets_a_record_unasked(saved, steps, name, fitted, options, is_record):
    assert (
        "record" in results.report(saved(Synthetic(fitted=fitted).run(steps, name)), **options)
    ) == is_record


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_troubled_record_draws_its_limits_and_prints_on_two_pages(command, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    run = holding()
    run.events += [(n * HOUR, "note", "A long note on the state of the panel. " * 4) for n in range(2, 60)]
    run.events += [(n * HOUR, "alarm", f"fault-{n}: " + "It has gone wrong, " * 7) for n in range(40, 60)]
    status, out, _ = command(run, "--title", "Panel", "--detail", "Number=1998.12")
    assert status == 0
    assert "within the object's limits for 93 %" in out
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        page.goto((tmp_path / "run0.html").as_uri())
        text = page.inner_text("main")
        drawn = page.evaluate("climate.data.filter(trace => trace.name == 'Limits').length")
        paper = page.pdf(format="Letter")
    for words in (
        "1998.12",
        "2026-01-05 04:00 UTC",
        "45 to 55 %RH",
        "11.0 %RH",
        "Facing <removed>",
        "came 2 times",
    ):
        assert words in text
    assert drawn == 3
    assert len(re.findall(rb"/Type /Page\b", paper)) == 2


def test_hourly_means_leave_out_the_ripple_on_a_slow_change(saved):
    run = Synthetic(fitted=LIMITS).run([held(50, 48)])
    hours = np.linspace(0, 48, len(run.columns["rh_pct"]))
    run.columns["rh_pct"][:] = 48 + 2 * hours / 24 + 0.3 * np.sin(2 * np.pi * 3 * hours)
    rh = results.report(saved(run))["record"]["rh"]
    assert rh["largest_daily_change"]["size"] == pytest.approx(2.6, abs=0.05)
    assert rh["largest_daily_change_in_hourly_means"] == pytest.approx(2, abs=0.05)
