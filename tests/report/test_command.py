"""The command, its statistics and its page."""

import json
import re
import shutil
import sqlite3

import numpy as np
import pytest

from dewscale._report.pages.figures import thinned
from dewscale._report.readings import recording
from dewscale._run.store import Store
from tests.report.synthetic import HOUR, Synthetic, held, nordtest, sine

NOTE = '</script><img src=x onerror="document.title=1"> {{ 6 * 7 }} Fichte, 20 mm, größer'


def everything():
    run = Synthetic(lag_h=1).run([held(70, 2), held(40, 4)] * 4, "<b>cycle</b>")
    run.run(sine(0.75, 6 * HOUR)).run([held(rh, 8) for rh in (40, 60, 80, 60)])
    run.events += [(HOUR, "note", NOTE), (2 * HOUR, "alarm", "barometer-lost: It does not answer.")]
    return run


def test_any_run_has_statistics_alarms_and_notes(report):
    run = Synthetic().run([held(50, 10)])
    run.columns["rh_pct"][run.during(2, 3)] = 52
    run.kept &= ~(run.during(4, 10) & (run.t % 120 == 60))  # sparser readings count for no less
    run.events += [(HOUR, "note", NOTE), (2 * HOUR, "alarm", "hang: It did.")]
    found = report(run)
    assert found["results"] == []
    assert found["holding"]["within_band_pct"] == pytest.approx(90)
    assert found["readings"]["rh_pct"] == pytest.approx(
        {"mean": 50.2, "deviation": 0.6, "least": 50, "most": 52}
    )
    assert found["readings"]["sink_c"] is None
    assert [event["text"] for event in found["events"][1:3]] == [NOTE, "hang: It did."]
    assert report(run, "--band", 2.5)["holding"]["within_band_pct"] == 100


def test_the_approach_to_a_new_target_is_not_settled_time(report):
    found = report(Synthetic().run([held(70, 1), held(40, 1)]))
    assert found["holding"]["within_band_pct"] == pytest.approx(100 * 109 / 120)
    assert found["holding"]["settled_within_band_pct"] == 100
    assert [step["arrival_s"] for step in found["steps"]] == [360, 420]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        *((["--area", value], "--area must be a number from") for value in ("0", "-1", "nan", "inf", "ten")),
        (["--json", "--out", "x.html"], "Leave out either"),
        (["--wick", "reservoir", "--wick-loss", "5"], "separate cup"),
        (["--from", "soon"], "not a date or a length of time"),
        (["--from", "3d"], "It runs from 0s to 2h"),
        (["--blank", "nowhere.db"], "no run file"),
        (["--blank", "run0.db"], "the run itself"),
        (["--out", "run0.db"], "would be overwritten"),
        (["--out", "no/folder.html"], "no folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause(command, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    status, out, errors = command(Synthetic().run([held(50, 2)]), *arguments)
    assert (status, out) == (1, "")
    assert words in errors
    assert (tmp_path / "run0.db").read_bytes().startswith(b"SQLite")


def test_files_that_hold_no_run_are_refused(command, tmp_path):
    (tmp_path / "text.db").write_text("time,rh\n" * 100)
    sqlite3.connect(tmp_path / "other.db").execute("CREATE TABLE t (x)").connection.close()
    Store(tmp_path / "new.db").close()
    for name, words in (("text.db", "run file"), ("other.db", "not a Dewscale"), ("new.db", "no readings")):
        status, _, errors = command(tmp_path / name)
        assert status == 1
        assert words in errors


def test_a_run_beyond_the_limit_is_refused(command, monkeypatch):
    monkeypatch.setattr(recording, "MOST_READINGS", 100)
    status, _, errors = command(Synthetic().run([held(50, 2)]))
    assert status == 1
    assert "--from" in errors


def test_a_file_can_be_reported_while_a_monitor_has_it(report, saved):
    path = saved(Synthetic().run(nordtest(5), stop_after_h=100))
    with Store(path):
        assert report(path)["stable"]


def test_thinning_keeps_peaks_and_breaks_at_gaps():
    t_s = np.append(np.arange(50_000.0), np.arange(60_000.0, 100_000))
    values = np.sin(t_s / 5000)
    values[12_345] = 9
    x, y = thinned(t_s, values, 150)
    assert len(x) < 2500
    assert x[np.nanargmax(y)] == 12_345
    (hole,) = np.flatnonzero(np.isnan(y))
    assert (x[hole - 1], x[hole + 1]) == (49_999, 60_000)


@pytest.mark.parametrize("hours", [0.02, 1.1, 9, 25])
@pytest.mark.parametrize("steps", [nordtest(2), sine(2), [held(rh, 4) for rh in range(30, 90, 8)]])
def test_a_run_cut_short_anywhere_still_has_a_page(command, tmp_path, steps, hours):
    assert command(Synthetic().run(steps, stop_after_h=hours))[::2] == (0, "")
    text = (tmp_path / "run0.html").read_text(encoding="utf-8").partition("<script")[0]
    assert "Water balance" in text
    assert not re.search(r"\bnan\b|>None<", text)


def test_the_page_holds_the_json_and_says_what_was_assumed(command, report, saved):
    path = saved(everything())
    status, out, _ = command(path, "--area", 0.1)
    assert status == 0
    assert out.startswith("Moisture Buffer Value: 1.")
    page = path.with_suffix(".html").read_text(encoding="utf-8")
    assert json.loads(re.search('id="report">(.*?)</script>', page)[1]) == report(path)
    assert "0.25 m³ (assumed)" in page
    assert "Simulated" not in page.partition("<script")[0]
    assert "<img src=x" not in page
    assert "<b>cycle" not in page


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_the_page_draws_offline_and_fits_paper(command, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    assert command(everything(), "--area", 0.1, "--out", tmp_path / "page.html")[0] == 0
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        errors, requests = [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "page.html").as_uri())
        drawn = (
            "[...document.querySelectorAll('.plot')].map(plot => plot.querySelectorAll('.js-line').length)"
        )
        assert [count > 0 for count in page.evaluate(drawn)] == [True] * 5
        assert NOTE in page.inner_text("#notes")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator("#history .main-svg").first.bounding_box()["width"] == 680
    assert errors == []
    assert requests == [(tmp_path / "page.html").as_uri()]
