"""The awkward records in records/, each through the command that a user would give."""

import json
import re
from pathlib import Path

import pytest

from dewscale._cli import main

RECORDS = Path(__file__).parent / "records"
STAIRS = [0, 3, 6, 9, 12, 9, 6, 3, 0]


@pytest.fixture
def command(capsys):
    def call(*words):
        with pytest.raises(SystemExit) as ended:
            main([str(RECORDS / word) if (RECORDS / word).is_file() else word for word in words])
        return ended.value.code or 0, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("reference_mbv.csv", ""),
        ("mass_per_area_kg.csv", ""),
        ("detached_minus.txt", ""),
        ("wild_at_step_end.csv", "line 58"),
        ("mass_loss.csv", "its sign was reversed"),
        ("timedelta.csv", ""),
        ("frame_mt_sics.csv", ""),
        ("frame_and.csv", "line 58: The balance was out of its range"),
        ("two_files_balance.csv --climate two_files_logger.csv", ""),
        ("two_files_balance.csv --climate nordtest", ""),
    ],
)
def test_each_gives_the_controls_buffer_value(command, words, said):
    status, out, errors = command("report", *words.split(), "--area", "0.02", "--json")
    found = json.loads(out)
    assert (status, found["status"]) == (0, "ok")
    assert found["mbv_g_per_m2_pct"] == pytest.approx(0.776, abs=0.005)
    assert said in errors if said else not errors


@pytest.mark.parametrize(
    "words",
    [
        "dvs_vacuum.xlsx --dry-mass 0.02",
        "dvs_vacuum.xlsx",
        "ta_signals.txt --dry-mass 0.02",
        "ta_signals.txt",
        "water_activity.csv --dry-mass 0.02",
        "dvs_isotherm_only.xlsx",
    ],
)
def test_an_analysers_file_gives_its_isotherm(command, words):
    points = json.loads(command("report", *words.split(), "--json")[1])["results"][0]["points"]
    assert [point["uptake_pct_of_dry_mass"]["value"] for point in points] == pytest.approx(STAIRS, abs=0.05)
    assert [point["direction"] for point in points] == ["start", *["up"] * 4, *["down"] * 4]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("dvs_isotherm_only.xlsx", "9 points, from 0 to 12 %"),
        ("cup.csv --area 0.02 --thickness 0.0125", r"Cup test: μ 27\.2 .* flux \(6\.94\d ± [\d.]+\)e-7"),
    ],
)
def test_the_page_is_written(command, tmp_path, words, said):
    status, out, _ = command("report", *words.split(), "--out", str(tmp_path / "page.html"))
    assert status == 0
    assert re.search(said, out)
    assert out.partition(":")[0] in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("error_code.csv", ["48 to 56 %RH and 18 to 20 °C", "120 °C. Dewscale left out lines 7 to 12"]),
        ("glitch_rh.csv", ["48 to 56 %RH and 18.1 to 20 °C", "lines 6 and 11"]),
        ("midnight_old_date.csv", ["from 2025-03-14 10:00 for 2d 10h", "Gaps: none"]),
        ("clock_reset.csv", ["for 9h", "line 12"]),
        ("utc_offset.csv", ["UTC+02:00"]),
        ("tinytag_ultra.csv", ["51.3 to 56 %RH and 19 to 20 °C"]),
        ("r_row_names.txt", ["51.3 to 56 %RH and 19 to 20 °C"]),
        ("ibutton.csv", ["51.3 to 56 %RH"]),
        ("home_assistant.csv", ["51.3 to 56 %RH and 19 to 20 °C"]),
    ],
)
def test_a_loggers_file_is_replayed_without_its_faults(command, words, said):
    status, out, _ = command("run", words, "--check", "--rig", "full")
    assert status == 0
    assert [each for each in said if each not in out] == []


def test_one_of_two_rooms_is_chosen(command):
    check = ("run", "two_rooms.csv", "--check", "--rig", "full")
    assert """under 'location'. Choose with --select "Store A" or --select "Store B".""" in command(*check)[2]
    assert "60.3 to 65 %RH" in command(*check, "--select", "store b")[1]


def test_a_given_pressure_stands_in_for_a_missing_one(command):
    errors = command("psy", "--csv", "missing_pressure.epw", "--pressure", "100000", "--dates", "ymd")[2]
    assert "Solved 10 of 12 rows" in errors
    assert "Give --pressure for such rows" in command("psy", "--csv", "missing_pressure.epw")[2]


def test_an_assumed_pressure_is_named(command):
    assert "sea level was assumed" in command("psy", "--csv", "glitch_rh.csv")[2]
    assert "sea level was assumed" in command("psy", "--dry", "20", "--wet", "15")[1]
    assert "sea level" not in "".join(command("psy", "--csv", "glitch_rh.csv", "--altitude", "300")[1:])


def test_a_stray_cell_is_refused_before_the_sheet_is_loaded(command):
    status, _, errors = command("psy", "--csv", "stray_cell.xlsx")
    assert status == 1
    assert "reaches to row 1,048,576" in errors
