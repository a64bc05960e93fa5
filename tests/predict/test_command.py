"""`dewscale predict`: its files, its page, and what it refuses."""

import csv
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from bench.closed_forms import DAY, HOUR, space, write_record
from dewscale import DewscaleError, results
from dewscale._cli import main
from dewscale._moisture import library
from dewscale._predict import case_file

TESTS = Path(__file__).parents[1]
GALLERY = TESTS.parent / "examples" / "gallery.csv"
SPACE = f"[space]\n{space(0.7, 1.3)}"
WALL = SPACE + "[[surface]]\narea_m2 = 1\nlayers = "


@pytest.fixture
def predict(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_record(Path("air.csv"), np.array([0, 600, HOUR, DAY]), 70)

    def run(*arguments, case=SPACE, encoding="utf-8"):
        Path("case.toml").write_text(case, encoding=encoding)
        with pytest.raises(SystemExit) as stop:
            main(["predict", *map(str, arguments or ("case.toml", "--climate", "air.csv", "--json"))])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return run


def test_the_csv_is_at_the_records_own_times(predict):
    done = predict("case.toml", "--climate", "air.csv", "--csv", "in.csv", "--json")
    rows = list(csv.DictReader(Path("in.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["elapsed_s"] for row in rows] == ["0", "600", "3600", "86400"]
    assert float(rows[-1]["rh_pct"]) == pytest.approx(70 - 20 * np.exp(-1.3), abs=0.01)
    assert json.loads(done.out)["inside"]["most_rh_pct"] == pytest.approx(float(rows[-1]["rh_pct"]))
    assert not Path("case.html").exists()


@pytest.mark.parametrize("example", ["showcase", "room"])
def test_an_example_runs_by_its_name(predict, example):
    done = predict(example, "--climate", GALLERY, "--from", "2025-02-01", "--to", "2025-02-05")
    assert done.out.startswith("Inside: ")
    assert f"The prediction is in {example}.html." in done.out
    assert "from 2025-02-01 00:00" in Path(f"{example}.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_draws_offline_and_keeps_text_as_text(predict):
    name = "</script><img src=x onerror=alert(1)>"
    case = f'name = "{name}"\n{SPACE}[[buffer]]\nname = "{name}"\nmass_kg = 0.1\nmaterial = "silica-gel"'
    assert predict("case.toml", "--climate", "air.csv", "--limits", "45-55", case=case).code == 0
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page, errors = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(Path("case.html").resolve().as_uri())
        assert page.locator("#humidity .scatterlayer .trace").count() == 4
        assert name in page.inner_text("h1")
        assert "Change the buffer" in page.inner_text("main")
        assert (page.locator("img").count(), errors) == (0, [])


def test_a_run_file_is_a_climate_too(tmp_path):
    with closing(sqlite3.connect(tmp_path / "run.db")) as db:
        db.executescript((TESTS / "formats" / "2" / "run.sql").read_text(encoding="utf-8"))
    read_pct = results.readings(tmp_path / "run.db")["rh_pct"]
    outside = results.predict("showcase", tmp_path / "run.db")["outside"]
    assert outside["most_rh_pct"] == pytest.approx(np.nanmax(read_pct), abs=0.01)


def test_what_is_assumed_of_a_record_is_said(predict):
    Path("air.csv").write_text("Hours,RH\n0,40\n1,41\n2,\n3,43\n4,44\n5,45\n", encoding="utf-8")
    done = predict(case="[space]\nvolume_m3 = 1\nair_changes_per_day = 1")
    for words in ("taken to be 20 °C", "Gaps: 1", "starts as the record does, at 40 %RH"):
        assert words in done.err
        assert words in " ".join(json.loads(done.out)["warnings"])


def test_a_step_after_the_first_reading_is_kept_and_zeros_are_named(predict):
    write_record(Path("air.csv"), np.arange(50.0) * HOUR, np.repeat([50, 70, 0], [1, 40, 9]))
    found = json.loads(predict().out)
    assert found["climate"]["readings"] == 50
    assert "9 readings of 0 %RH" in found["warnings"][0]


def test_a_case_as_people_save_it_reads_like_a_clean_one(predict):
    clean = WALL + '[{ sd_m = 0.06 }, { thickness_m = 0.01, material = "wood" }]'
    typed = clean.replace("0.", "0,").replace('"wood"', "“Wood”").replace("\n", "\r\n")
    assert (
        json.loads(predict(case=typed, encoding="utf-16").out)["inside"]
        == json.loads(predict(case=clean).out)["inside"]
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("", "[space] is missing"),
        ("format = 2\n" + SPACE, "Upgrade"),
        ("[space]\nvolume = 1", 'line 2: space: unknown key "volume"; did you mean "volume_m3"?'),
        ("[space]\nvolume_m3 = 1", "air_changes_per_day is missing"),
        ("[space]\nvolume_m3 = nan", "volume_m3 must be a number"),
        (SPACE + "limits_pct = [55, 45]", "a lower and a higher"),
        (SPACE + "temperature_c = 20\nheated_to_c = 18", "not both"),
        (WALL + "[{ thickness_m = 20, material = 'wood' }]", "surface 1, layer 1: thickness_m must be"),
        (WALL + "[{ thickness_m = 0.02, material = 'wod' }]", 'did you mean "wood"?'),
        (WALL + "[{ thickness_m = 0.02, material = 'air.csv' }]", "--export air.toml"),
        (WALL + "[{ thickness_m = 0.02, material = 'case.toml' }]", "no [material]"),
        (WALL + "[{ thickness_m = 0.02, capacity_kg_per_m3 = 7 }]", "mu is missing"),
        (WALL + "[{ thickness_m = 0.02, mu = 5, isotherm = [[20, 9], [80, 3]] }]", "must rise"),
        (WALL + "[{ thickness_m = 0.02, mu = 5, isotherm = [[0.2, 3], [0.8, 9]] }]", "per cent"),
        (WALL + "[{ sd_m = 1, thickness_m = 0.02 }]", "a paint has only sd_m"),
        (WALL + "[" + "{ sd_m = 1 }, " * 11 + "]", "the limit is 10"),
        (SPACE + "[[buffer]]\nmass_kg = 1\ncapacity_kg_per_m3 = 90", "density_kg_per_m3 is missing"),
        (SPACE + "[[release]]\ng_per_h = 1\nfrom = '25:00'", "time of day"),
        pytest.param(SPACE + "#" * 100_000, "larger than the limit", id="oversize"),
    ],
)
def test_a_bad_case_is_refused_with_its_cause(predict, case, words):
    done = predict(case=case)
    assert (done.code, done.out) == (1, "")
    assert words in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--climate none.csv", "no file none.csv"),
        ("--climate air.csv --csv air.csv", "would be overwritten"),
        ("--climate air.csv --out a.pdf", "Name it a.html"),
        ("--climate air.csv --limits 55", "as in 45-55"),
        ("--climate air.csv --size-buffer", "needs a [[buffer]]"),
        ("--climate air.csv --repeat 0", "from 1 to"),
        ("--climate air.csv --from 3d", "two readings"),
        ("--climate century.csv", "the limit is 1,200,000"),
    ],
)
def test_a_bad_request_writes_nothing(predict, options, words):
    write_record(Path("century.csv"), np.arange(101.0) * 365 * DAY, 50)
    assert words in predict("case.toml", *options.split()).err
    assert sorted(path.name for path in Path().iterdir()) == ["air.csv", "case.toml", "century.csv"]


def test_python_names_an_unknown_option():
    with pytest.raises(DewscaleError, match='did you mean "limits"'):
        results.predict("showcase", GALLERY, limit=(45, 55))


def test_materials_can_be_confined_to_a_folder(tmp_path):
    (folder := tmp_path / "cases").mkdir()
    shutil.copy(TESTS / "formats" / "3" / "material.toml", tmp_path)
    (folder / "a.toml").write_text(WALL + "[{ thickness_m = 0.01, material = '../material.toml' }]", "utf-8")
    assert case_file.load(folder / "a.toml", tmp_path).substances
    with pytest.raises(DewscaleError, match="lies outside"):
        case_file.load(folder / "a.toml", folder)


@pytest.mark.parametrize("name", library.shipped())
def test_a_material_that_ships_has_every_figure_and_names_its_source(name):
    substance = library.load(name)
    assert not substance.lacks
    assert substance.source
    assert ("no source" in substance.source) == ("typical" in substance.caution)
