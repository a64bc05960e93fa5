"""From a logger's file to a replay: the stretch, the board's file, `run --check` and `sim`."""

import base64

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from dewscale import DewscaleError, _programme
from dewscale._cli import main
from dewscale._programme.replay.tracks import unpack
from dewscale._run.reader import Run
from dewscale_fw.programme import replay

DAYS = [40 + n / 10 for n in range(96)]


@pytest.fixture
def command(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert stop.value.code == 0, err
        return out + err

    return run


@pytest.mark.parametrize(
    ("options", "first", "last", "hours"),
    [
        ({}, 40, 49.5, 95),
        ({"start": "2025-03-15", "end": "2025-03-15"}, 42.4, 44.8, 24),
        ({"start": "2025-03-15 06:00", "speed": 5}, 43, 49.5, 13),
        ({"start": "1d", "end": "36h"}, 42.4, 43.6, 12),
    ],
)
def test_a_stretch_and_a_speed(record, load, options, first, last, hours):
    (step,) = load(record(DAYS), **options)["steps"]
    assert (step["rh_low_pct"], step["rh_pct"], step["duration_s"]) == (first, last, 3600 * hours)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": "2026-01-01"}, "runs from 2025-03-14 00:00 to 2025-03-17 23:00"),
        ({"start": "01/02/2025"}, "Write it like 2015-01-31"),
        ({"speed": 0}, "--speed must be"),
        ({"speed": float("nan")}, "--speed must be"),
        ({"speed": 1000, "end": "1h"}, "would last 4s"),
    ],
)
def test_options_that_leave_nothing_to_replay(record, load, options, cause):
    with pytest.raises(DewscaleError, match=cause):
        load(record(DAYS), **options)


def test_a_sensor_that_drops_out_to_zero_does_not_dry_the_object(record, load):
    programme = load(record([55, 56, 0, 0, 57, 56, 55]))
    assert programme["steps"][0]["rh_low_pct"] == 55
    assert "such as 0 %RH. Dewscale left out lines 4 to 5." in programme["record"]["warnings"][0]


def test_a_programme_file_may_have_any_name_but_takes_no_dates(tmp_path, load):
    path = tmp_path / "cycle.txt"
    path.write_text('[[step]]\nrh_pct = 50\nduration = "1h"\n', encoding="utf-16")
    assert _programme.length_s(load(path)) == (3600, 3600)
    with pytest.raises(DewscaleError, match="for a logger's file"):
        load(path, speed=2)


def followed(programme, hours):
    """Both tracks of the board's file, at each of the record's hours."""
    data = base64.b64decode(programme["record"]["data"])
    assert len(data) <= replay.LIMIT_BYTES
    return [np.interp(np.linspace(0, track.seconds[-1], hours), *track) for track in unpack(data)]


def test_a_year_of_hourly_readings_fits_whole_however_wild(record, load):
    rh_pct, air_c = np.random.default_rng(1).uniform((5, 15), (98, 35), (8784, 2)).round(1).T
    assert followed(load(record(rh_pct, air_c)), 8784) == [approx(rh_pct), approx(air_c)]


def test_a_longer_record_is_thinned_within_a_stated_tolerance(record, load, monkeypatch):
    rh_pct, air_c = (
        (np.array([50, 22]) + np.random.default_rng(1).normal(0, 0.1, (3000, 2)).cumsum(0)).round(1).T
    )
    monkeypatch.setattr(replay, "LIMIT_BYTES", 3000)
    programme = load(record(rh_pct, air_c))
    assert "within 0.1 %RH and 0.4 K" in programme["record"]["lines"][-1]
    assert followed(programme, 3000) == [approx(rh_pct, abs=0.101), approx(air_c.clip(15, 35), abs=0.401)]
    monkeypatch.setattr(replay, "LIMIT_BYTES", 100)
    with pytest.raises(DewscaleError, match="--from and --to"):
        load(record(rh_pct, air_c))


def test_check_tells_the_length_the_range_the_gaps_and_the_time_out_of_reach(record, command):
    rh_pct = [50, 50, None, None, 50, 100, 100, 50, 50, 50, 50]
    said = command("run", record(rh_pct, [19.5] * 11), "--check", "--rig", "reference")
    assert "Length: 10h." in said
    assert "9 readings, every 1h, from 2025-03-14 00:00 to 2025-03-14 10:00; 50.0 to 100.0 %RH" in said
    assert "Gaps: 1, of 3h in all, crossed in straight lines. The longest: 3h after 2025-03-14 01:00." in said
    assert "too humid for 1h (" in said
    assert "Temperature is not replayed: that needs the air unit." in said


def test_check_tells_what_the_air_unit_cannot_do(record, command):
    said = command("run", record([50, 50, 50], [10, 10, 20]), "--check", "--rig", "full")
    assert "kept within 15 to 35 °C: at a limit for 1h" in said
    assert "not replayed" not in said


def test_a_simulated_replay_is_known_to_its_run_file_and_its_report(record, command, tmp_path):
    out = tmp_path / "run.db"
    command("sim", record([50, 52, 51, 50]), "--speed", 6, "--from", "2025-03-14 01:00", "--out", out)
    with Run(out) as run:
        assert run.length_s == approx(1200, abs=30)
        programme = run.snapshots("programme")[-1][1]
    assert programme["name"] == "church.csv"
    words = "a recorded climate of 50 to 52 %RH from 2025-03-14 01:00, at 6 times its speed, for 20min"
    assert _programme.describe(programme["steps"][0]) == words
    command("report", out, "--out", tmp_path / "report.html")
    assert words in (tmp_path / "report.html").read_text(encoding="utf-8")
