"""`dewscale.results`, the export of the uptake, and the options that choose units and dates."""

import csv
import runpy
import time
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pytest

from dewscale import DewscaleError, results
from dewscale._report.options import Options
from tests.report.synthetic import DAY, HOUR, Synthetic, held, nordtest


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """It begins at 2026-01-01 00:00 UTC."""
    made = Synthetic().run(nordtest(4))
    made.events.append((HOUR, "note", "=Größe"))
    return made, made.save(tmp_path_factory.mktemp("run") / "a.db")


@pytest.fixture
def table(tmp_path):
    rows = (f"2026-03-0{1 + n // 24} {n % 24:02}:00,{50 + n % 2},{100 + n / 100}" for n in range(72))
    (tmp_path / "b.csv").write_text("\n".join(["Time,RH (%),Mass (g)", *rows]))
    return tmp_path / "b.csv"


def test_a_report_is_what_the_command_prints_and_writes_nothing(run, report):
    found = results.report(str(run[1]), area="1000 cm²", stable_within=4)
    assert found == report(run[1], "--stable-within", 4)
    assert found["mbv_g_per_m2_pct"] > 1
    assert not run[1].with_suffix(".html").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"aera": 1}, 'did you mean "area"'),
        ({"area": -1}, "--area must be a number from"),
        ({"area": "15mm"}, "m², dm², cm²"),
        ({"area": "1,200cm2"}, "two ways"),
        ({"start": "2027-01-01"}, "from 2026-01-01T00:00:00Z to 2026-01-05"),
        ({"start": "2d", "end": "2026-01-01"}, "not later than"),
        ({"start": "01/02/2026"}, "Write it like 2015-01-31"),
        ({"uptake": "u.xlsx"}, "cannot be written as .xlsx"),
    ],
)
def test_a_bad_option_is_named(run, options, words):
    with pytest.raises(DewscaleError, match=words):
        results.report(run[1], **options)


@pytest.mark.parametrize("function", [results.report, results.readings, results.events, results.uptake])
def test_every_failure_is_one_kind_of_error(function, tmp_path):
    for path in (tmp_path, tmp_path / "none.db", tmp_path / "none.csv"):
        with pytest.raises(DewscaleError):
            function(path)


@pytest.mark.parametrize(
    ("keyword", "text", "field", "value"),
    [
        *(("area", text, "area_m2", 0.02) for text in ("200cm2", "200 cm²", "200 CM^2", "0,02 m2", "2e4mm2")),
        *(("thickness", text, "thickness_m", 0.015) for text in ("15mm", "1,5 cm", "0.015m", "0.015")),
        ("thickness", "0.5in", "thickness_m", 0.0127),
        ("volume", "250 L", "volume_m3", 0.25),
        ("dry_mass", "1.2kg", "dry_mass_g", 1200),
        ("band", "2 %RH", "band_pct", 2),
        ("cloth_temperature", "68F", "cloth_c", 20),
    ],
)
def test_options_take_units(keyword, text, field, value):
    assert getattr(Options.given({keyword: text}), field) == pytest.approx(value, rel=1e-12)


def test_readings_and_events_are_columns_of_one_length(run):
    readings, events = results.readings(run[1]), results.events(run[1])
    assert {len(column) for column in readings.values()} == {len(run[0].t)}
    np.testing.assert_allclose(readings["mass_g"], run[0].columns["mass_g"], atol=1e-3)
    assert readings["time_utc"][60] == np.datetime64("2026-01-01T01:00")
    assert list(events["text"][events["kind"] == "note"]) == ["=Größe"]
    assert {len(column) for column in results.events(run[1], start="10d").values()} == {0}


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("1d", "2d"),
        ("2026-01-02", "2026-01-02"),
        (date(2026, 1, 2), datetime(2026, 1, 3, tzinfo=UTC)),
        ("2026-01-02 00:00 UTC", "2026-01-03T01:00+01:00"),
    ],
)
def test_a_part_is_chosen_by_time_or_by_date(run, start, end):
    assert list(results.readings(run[1], start=start, end=end)["elapsed_s"][[0, -1]]) == [DAY, 2 * DAY]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="cannot set the time zone")
def test_a_date_may_be_in_local_time(saved, monkeypatch):
    path = saved(Synthetic().run([held(50, 30)]))
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1")
        time.tzset()
        found = results.report(path, start="2026-01-02", local_time=True)
    time.tzset()
    assert found["run"]["start_utc"] == "2026-01-01T23:00:00Z"


def test_a_table_is_cut_by_its_own_clock(table):
    found = results.readings(table, start="2026-03-02 06:00", end="2026-03-02")
    assert list(found["time"][[0, -1]].astype(str)) == ["2026-03-02T06:00:00", "2026-03-03T00:00:00"]
    assert found["mass_g"][0] == pytest.approx(100.3)


@pytest.mark.parametrize(("heading", "name"), [("RH (%)", "rh_pct"), ("Weight (g)", "mass_g")])
def test_a_logger_or_a_balance_alone_has_readings(tmp_path, heading, name):
    rows = (f"2026-03-01T0{n}:00+01:00;{50 + n},5" for n in range(1, 5))
    (tmp_path / "t.csv").write_text("\n".join([f"Time;{heading}", *rows]), encoding="utf-16")
    found = results.readings(tmp_path / "t.csv")
    assert (str(found["time_utc"][0]), list(found[name])) == ("2026-03-01T00:00:00", [51.5, 52.5, 53.5, 54.5])


def test_the_uptake_is_the_specimens_and_is_exported_as_it_is(run, command, tmp_path):
    found = results.uptake(run[1], area=0.1, volume=0.25)
    error_g = found["uptake_g"] - np.interp(found["elapsed_s"], run[0].t, run[0].specimen_g)
    assert np.abs(error_g).max() < 0.05
    assert np.mean(np.abs(error_g) <= found["uptake_u95_g"]) > 0.95
    terms = list(found)[list(found).index("reliable") + 1 :]
    np.testing.assert_allclose(sum(found[name] for name in terms), found["uptake_g"], atol=1e-9)
    assert command(run[1], "--json", "--area", 0.1, "--uptake", tmp_path / "u.csv")[0] == 0
    rows = list(csv.DictReader((tmp_path / "u.csv").read_text().splitlines()))
    assert rows[1]["time_utc"] == "2026-01-01T00:05:00Z"
    assert [float(row["uptake_g_per_m2"]) for row in rows] == pytest.approx(10 * found["uptake_g"])


def test_the_worked_example_prints_what_the_manual_shows(capsys):
    root = Path(__file__).parents[2]
    runpy.run_path(str(root / "examples" / "boards.py"))
    assert capsys.readouterr().out.partition("\n\n")[0] in (root / "docs" / "python.md").read_text("utf-8")
