"""Several specimens in one report."""

import csv
import json
import re

import numpy as np
import pytest
from scipy.stats import t

from dewscale import DewscaleError, results
from dewscale._common.uncertainty import of_replicates
from tests.moisture import slabs
from tests.report.synthetic import CAPACITY, HOUR, Synthetic, held, nordtest, sine, true_buf, true_mbv

SHARES = (0.97, 1, 1.03)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two runs and a table, whose specimens differ by 3 %."""
    folder = tmp_path_factory.mktemp("replicates")
    a, b, c = (Synthetic(CAPACITY * share, seed=n).run(nordtest(4)) for n, share in enumerate(SHARES))
    rows = np.column_stack([c.t, c.columns["rh_pct"], c.columns["dry_c"], 500 + c.specimen_g])[::5]
    heading = "Time (s),RH (%),Temperature (C),Mass (g)"
    np.savetxt(folder / "c.csv", rows, "%.3f", ",", header=heading, comments="")
    return a.save(folder / "a.db"), b.save(folder / "b.db"), folder / "c.csv"


def test_runs_and_a_table_give_a_mean_and_keep_each_specimen(files):
    found = results.report(*files, area=0.1, volume=0.25, plastic=0.2, rh_accuracy=1)
    each = [specimen["mbv_g_per_m2_pct"] for specimen in found["specimens"]]
    assert each == pytest.approx([share * true_mbv() for share in SHARES], rel=0.005)
    assert found["mbv_g_per_m2_pct"] == pytest.approx(np.mean(each))
    assert found["mbv_sd"] == pytest.approx(np.std(each, ddof=1))
    assert found["mbv_u95"] > t.ppf(0.975, 2) * found["mbv_sd"] / 3**0.5
    assert (found["status"], found["stable"], found["mbv_class"], found["mbv_count"]) == (
        "ok",
        True,
        "good",
        3,
    )
    assert found["methods"].count("Rode et al. 2005") == 1


def test_specimens_that_agree_do_not_shrink_the_errors_that_they_share(saved):
    found = results.report(*(saved(Synthetic(seed=n).run(sine(4))) for n in range(3)), area=0.1)
    assert found["buf_m"] == pytest.approx(true_buf()[0], rel=0.005)
    assert found["buf_lag_deg"] == pytest.approx(true_buf()[1], abs=0.5)
    assert found["buf_sd"] < found["buf_u95"] / 10
    assert found["buf_u95"] == pytest.approx(found["specimens"][0]["buf_u95"], rel=0.02)


@pytest.mark.parametrize(("count", "between"), [(2, 3), (3, 1), (3, 0), (8, 3)])
def test_the_interval_of_a_mean_covers_the_truth(count, between):
    rng, stated = np.random.default_rng(count), [1.96] * count
    draws = rng.normal(0, 1, (1000, 1)) + rng.normal(0, np.hypot(1, between), (1000, count))
    assert (
        0.94 < np.mean([abs(row.mean()) <= of_replicates(list(row), stated, stated) for row in draws]) < 0.995
    )


def test_an_option_may_be_given_for_each_file(files, report):
    areas = [word for share in SHARES for word in ("--area", f"{1000 * share:g}cm2")]
    found = report(*files, *areas, "--detail", "Material=Oak", area=None)
    assert found["mbv_sd"] < 0.004 * found["mbv_g_per_m2_pct"]
    assert found["particulars"] == {"Material": "Oak"}
    assert "area was 0.097–0.103 m²" in found["methods"]
    assert found == results.report(*files, area=[0.097, 0.1, 0.103], detail={"Material": "Oak"})


def test_a_specimen_with_no_result_is_named_and_left_out(files, saved):
    found = results.report(*files[:2], saved(Synthetic().run(nordtest(1))), area=0.1)
    assert (found["status"], found["mbv_count"], found["mbv_class"]) == ("provisional", 2, None)
    assert found["reason"].startswith("run0.db: The run is too short")


def test_different_tests_are_not_passed_off_as_replicates(files, saved):
    found = results.report(files[0], saved(Synthetic().run([held(75, 8), held(50, 16)] * 4)), area=0.1)
    assert found["status"] == "provisional"
    assert "differ in RH" in found["reason"]


def test_a_material_has_a_mean_too(tmp_path):
    for name, mu in (("a", 9.8), ("b", 10.2)):
        made = slabs.specimen(0.01, mu, 20, every_s=1200)
        rows = np.column_stack(
            [made.t_s, np.interp(made.t_s, made.climate_s, made.rh_pct), 90 + made.uptake_g]
        )
        rows = np.insert(rows, 2, 23, axis=1)
        np.savetxt(
            tmp_path / name, rows, "%.3f", ",", header="Time (s),RH (%),Temp (C),Mass (g)", comments=""
        )
    found = results.report(tmp_path / "a", tmp_path / "b", area=0.1, thickness="10mm", surface_resistance=5e7)
    each, mean = [specimen["material"] for specimen in found["specimens"]], found["material"]
    assert mean["capacity_kg_per_m3"] == pytest.approx(np.mean([one["capacity_kg_per_m3"] for one in each]))
    assert min(one["capacity_u95"] for one in each) <= mean["capacity_u95"]
    assert abs(mean["capacity_kg_per_m3"] - 20) < mean["capacity_u95"]
    assert mean["capacity_sd"] > 0


def test_what_cannot_be_meant_is_refused(files):
    a, b, _ = files
    for paths, options, words in (
        ([], {}, "Name a run file"),
        ([a, b, a], {}, "given twice"),
        ([a] * 31, {}, "up to 30"),
        (files, {"area": [1, 2]}, "2 times for 3 files"),
        (files, {"thickness": 0.01, "export": "m.toml"}, "for one file"),
        (files, {"uptake": files[2]}, "overwritten"),
        ([a, b], {"sheet": "x"}, "is a run file"),
    ):
        with pytest.raises(DewscaleError, match=words):
            results.report(*paths, **options)


def test_the_page_overlays_them_and_the_export_names_them(files, command, tmp_path):
    status, out, _ = command(*files, "--area", 0.1, "--title", "Oak <b>", "--uptake", tmp_path / "u.csv")
    assert status == 0
    assert re.search(r"^c.csv: Moisture.*\nMoisture Buffer Value, mean: .*n = 3; s.d.", out, re.MULTILINE)
    page = files[0].with_name("a-replicates.html").read_text(encoding="utf-8")
    plots = json.loads(re.search('id="plots">(.*?)</script>', page)[1])
    assert [trace["name"] for trace in plots["overlay"]["data"][:3]] == ["a.db", "b.db", "c.csv"]
    anchors = re.findall(' id="(.*?)"', page.partition("<script")[0])
    assert len(set(anchors)) == len(anchors)
    assert set(plots) <= set(anchors)
    assert "<h1>Oak &lt;b&gt;" in page
    rows = list(csv.DictReader((tmp_path / "u.csv").read_text().splitlines()))
    assert (rows[0]["file"], rows[-1]["file"], rows[-1]["time_utc"]) == ("a.db", "c.csv", "")
    assert float(rows[-1]["elapsed_s"]) == 96 * HOUR
