"""The wet cloth, the JIS step test and GAB."""

from dataclasses import replace

import numpy as np
import pytest

from dewscale._moisture.sample import Sample
from dewscale._moisture.specimen import Bias, Specimen
from dewscale._report.results import gab, step_test, wet_cloth
from dewscale.sim import rigs
from dewscale.sim.cloth import Cloth
from tests.moisture import slabs
from tests.moisture.slabs import DAY, HOUR

JIS = [(50, DAY), (75, 12 * HOUR), (50, 12 * HOUR)]


def drying(**keys):
    """The record of a simulated cloth, and its last temperature."""
    wet, water_g = Cloth(rigs.changed(rigs.load("wet-cloth"), specimen=keys), 23), []
    for _ in range(48):
        water_g.append(wet.water_g)
        for _ in range(300):
            wet.step(0.65, 23)
    t_s, flat = 300.0 * np.arange(48), np.ones(48)
    return Specimen(t_s, 65 * flat, 23 * flat, t_s, np.array(water_g) - water_g[0], 0.01, area_m2=0.04), wet.c


@pytest.mark.parametrize(("resistance", "caution"), [(2e7, "Slow"), (5e7, ""), (1e8, "Speed up")])
def test_a_cloth_gives_the_resistance_in_spite_of_its_cooling(resistance, caution):
    found = wet_cloth.measure(drying(surface_kg_per_m2_s_pa=1 / resistance)[0], Sample(), 101_325)
    assert abs(found.resistance - resistance) < found.resistance_u95 < 0.1 * resistance
    assert [caution in each for each in found.cautions] == [True] * bool(caution)


def test_a_cloth_warmed_by_the_walls_needs_its_temperature():
    specimen, cloth_c = drying(cloth_radiation_w_per_m2_k=5.3)
    guessed = wet_cloth.measure(specimen, Sample(), 101_325)
    assert guessed.status == "provisional"
    assert guessed.resistance < 3.5e7
    assert guessed.resistance_if_radiant == pytest.approx(5e7, rel=0.05)
    measured = wet_cloth.measure(specimen, Sample(cloth_c=cloth_c), 101_325)
    assert (measured.status, measured.resistance) == ("ok", pytest.approx(5e7, rel=0.02))


def test_what_is_not_a_wet_cloth_gives_no_resistance():
    for specimen, sample, words in (
        (drying(cloth_water_g=2)[0], Sample(), "dried out"),
        (drying()[0], Sample(cloth_c=10), "dew point"),
        (slabs.specimen(0.02, 130, 90, steps=[(65, 8 * HOUR)]), Sample(), "did not lose water"),
        (None, Sample(), "valid weighings"),
    ):
        found = wet_cloth.measure(specimen, sample, 101_325)
        assert (found.status, found.resistance) == ("withheld", None)
        assert words in found.reason


@pytest.mark.parametrize("every_s", [300, 3 * HOUR])
def test_the_step_test_gives_grams_for_each_square_metre(every_s):
    test = step_test.measure(replace(slabs.specimen(0.02, 130, 90, JIS, every_s=every_s), dry_mass_g=900))
    top, after = 10 * slabs.uptake_g(np.array([1.5, 2]) * DAY, JIS, 0.02, 130, 90)
    assert (test.status, test.levels_pct, test.cautions) == ("ok", (50, 75), [])
    assert test.gained_g_per_m2 == pytest.approx(top, abs=test.gained_u95)
    assert test.lost_g_per_m2 == pytest.approx(top - after, abs=test.lost_u95)
    assert test.points[-1].hours == 24


def test_the_step_test_allows_for_dew_that_may_drip():
    sound = slabs.specimen(0.02, 130, 90, JIS)
    dew = Bias("Dew", 0.5 * (sound.t_s / DAY - 1.5).clip(0), 0 * sound.rh_pct)
    dry, dripping = (step_test.measure(replace(sound, drifts=drifts)) for drifts in ([], [dew]))
    assert dripping.gained_u95 == pytest.approx(dry.gained_u95)
    assert dripping.lost_u95 == pytest.approx(np.hypot(dry.lost_u95, 2 * 0.25 / 0.1), rel=0.01)


def test_a_step_test_outside_the_standard_says_how():
    restless = slabs.specimen(0.02, 130, 90, JIS, start_pct=30)
    test = step_test.measure(replace(restless, air_c=restless.air_c + 1, dry_mass_g=900))
    assert test.status == "provisional"
    assert "24.0 °C" in test.reason
    assert "The day before" in test.reason
    assert step_test.measure(replace(restless, breaks_s=[(1.2 * DAY, 1.3 * DAY)])).gained_g_per_m2 is None
    assert step_test.measure(slabs.specimen(0.02, 130, 90)) is None


def sorbed(rh_pct, monolayer_g, c, k):
    x = k * np.array(rh_pct) / 100
    return monolayer_g * (1 / (1 - x) - 1 / (1 + (c - 1) * x))


def test_gab_finds_each_branch_of_a_weighed_specimen():
    up, down = [10, 25, 40, 55, 70, 90], [70, 55, 40, 25, 10]
    top_g = sorbed(90, 5, 8, 0.8)
    wetter_g = top_g / sorbed(90, 1, 10, 0.65)
    water_g = np.append(sorbed(up, 5, 8, 0.8), sorbed(down, wetter_g, 10, 0.65))
    found = gab.fit(np.array(up + down, float), water_g - water_g[0], np.full(11, 0.01), water_g[0])
    assert found.status == "ok"
    for branch, truth in ((found.rising, (5, 8, 0.8)), (found.falling, (wetter_g, 10, 0.65))):
        assert (branch.monolayer_g, branch.c, branch.k) == pytest.approx(truth, rel=0.03)


def test_gab_from_changes_alone_follows_the_points_but_is_loose():
    rh_pct = np.array([35.0, 50, 65, 80])
    water_g = sorbed(rh_pct, 5, 8, 0.8)
    found = gab.fit(rh_pct, water_g - water_g[0], np.full(4, 0.05))
    assert (found.status, found.falling) == ("provisional", None)
    assert found.rising.water_g(rh_pct) - found.datum_g == pytest.approx(water_g - water_g[0], abs=0.05)
    assert found.rising.monolayer_g == pytest.approx(5, abs=found.rising.monolayer_u95)


def test_gab_is_withheld_for_two_levels_or_an_isotherm_with_a_step():
    assert "3 or more levels" in gab.fit(np.array([0.0, 60, 0]), np.array([0.0, 3, 0]), np.zeros(3)).reason
    stepped_g = np.array([0, 0.1, 0.2, 3, 3.1, 3.2])
    assert "misses" in gab.fit(np.linspace(10, 85, 6), stepped_g, np.zeros(6)).reason
