from dataclasses import replace

import numpy as np
import pytest

from bench import material_runs
from dewscale._moisture import climate
from dewscale._moisture.fit import properties
from dewscale._moisture.fit.least_squares import Problem
from dewscale._moisture.sample import Sample
from dewscale._moisture.specimen import Bias, Specimen
from dewscale.sim import rigs
from tests.moisture import slabs
from tests.moisture.slabs import DAY, HOUR


def fitted(specimen, thickness_m, **given):
    return properties.fit(specimen, Sample(thickness_m, **{"resistance": 5e7} | given)).material


def assert_finds(material, mu, capacity, within=0.03):
    assert material.status == "ok"
    for value, u95, truth in (
        (material.mu, material.mu_u95, mu),
        (material.capacity_kg_per_m3, material.capacity_u95, capacity),
        (material.effusivity, material.effusivity_u95, slabs.effusivity(mu, capacity)),
    ):
        assert abs(value - truth) < min(u95, within * truth)


def test_a_slab_that_fills_gives_all_three_and_its_start():
    material = fitted(slabs.specimen(0.012, 8, 15, start_pct=42), 0.012)
    assert_finds(material, 8, 15)
    assert material.start_rh_pct == pytest.approx(42, abs=1)
    assert material.rh_range_pct == pytest.approx((33, 75))
    assert material.capacity_by_rh is None


def test_two_open_faces_halve_the_depth():
    assert_finds(fitted(slabs.specimen(0.012, 8, 15), 0.024, faces=2), 8, 15)


def test_an_unknown_surface_resistance_is_fitted():
    material = fitted(slabs.specimen(0.012, 8, 15, resistance=1.2e8), 0.012, resistance=None)
    assert_finds(material, 8, 15, within=0.05)
    assert material.surface_resistance == pytest.approx(1.2e8, abs=material.surface_resistance_u95)


def test_a_thick_slab_gives_the_effusivity_alone_and_a_remedy_that_works():
    material = fitted(slabs.specimen(0.02, 130, 90), 0.02)
    assert (material.status, material.mu, material.capacity_kg_per_m3) == ("partial", None, None)
    assert material.effusivity == pytest.approx(slabs.effusivity(130, 90), rel=0.03)
    assert "back face" in material.reason
    thin_m = material.thickness_needed_m
    assert f"{1000 * thin_m:.2g} mm" in material.reason
    assert_finds(fitted(slabs.specimen(thin_m, 130, 90), thin_m), 130, 90, within=0.05)


def test_a_slab_that_the_surface_holds_back_gives_the_capacity_alone():
    material = fitted(slabs.specimen(0.0002, 2, 100, area_m2=0.5), 0.0002)
    assert (material.status, material.mu, material.effusivity) == ("partial", None, None)
    assert material.capacity_kg_per_m3 == pytest.approx(100, rel=0.03)
    assert "thicker" in material.reason


def test_an_effusivity_that_rests_on_a_vague_mu_is_not_given():
    """Its interval from slopes alone looks tolerable, but μ might be nearly nothing."""
    material = fitted(slabs.specimen(0.001, 8, 120, noise_g=0.02, every_s=900), 0.001, resistance=None)
    assert (material.effusivity, material.mu) == (None, None)
    assert material.capacity_kg_per_m3 == pytest.approx(120, abs=material.capacity_u95)


def test_one_step_from_an_unknown_start_tells_nothing_until_the_start_is_given():
    specimen = slabs.specimen(0.012, 8, 15, steps=[(75, DAY)], start_pct=30)
    material = fitted(specimen, 0.012)
    assert (material.status, material.effusivity) == ("withheld", None)
    assert "--start-rh" in material.reason
    material = fitted(specimen, 0.012, start_rh_pct=30)  # one step cannot show that there is no hysteresis
    assert abs(material.capacity_kg_per_m3 - 15) < min(material.capacity_u95, 0.05 * 15)


def test_a_doubt_of_scale_widens_the_intervals_and_moves_nothing():
    specimen = slabs.specimen(0.012, 8, 15, noise_g=0.02)
    doubtful = replace(specimen, biases=[Bias("Span", 0.1 * specimen.uptake_g, 0 * specimen.rh_pct)])
    sure, unsure = fitted(specimen, 0.012), fitted(doubtful, 0.012)
    assert unsure.capacity_kg_per_m3 == pytest.approx(sure.capacity_kg_per_m3, rel=0.03)
    assert unsure.capacity_u95 > 0.15 * 15 > sure.capacity_u95


def test_water_that_went_astray_does_not_spoil_the_fit():
    specimen = slabs.specimen(0.012, 16, 15)
    spilt_g = specimen.uptake_g + np.interp(specimen.t_s, (20 * HOUR, 21 * HOUR), (0, 5))
    spilt = replace(specimen, uptake_g=spilt_g, breaks_s=[(20 * HOUR, 21 * HOUR)])
    assert_finds(fitted(spilt, 0.012), 16, 15)


def test_a_curved_isotherm_with_hysteresis_and_heat_is_followed():
    rig = material_runs.rig_with("typical", "spruce", thickness_m=0.001, area_m2=0.5)
    t_s, rh_pct, air_c, gain_g = np.array(
        material_runs.alone(rig, [(rh, 12 * HOUR) for rh in (35, 50, 65, 82, 50)])
    ).T
    specimen = Specimen(t_s, rh_pct, air_c, t_s[::5], gain_g[::5], 0.01, area_m2=0.5)
    material = fitted(specimen, 0.001)
    truth = material_runs.properties(rig, *material.rh_range_pct, 23)
    assert material.capacity_kg_per_m3 == pytest.approx(truth["capacity"], abs=material.capacity_u95)
    assert material.mu == pytest.approx(130, rel=0.1)
    dry, _, damp = material.capacity_by_rh
    assert damp.capacity_kg_per_m3 > 1.4 * dry.capacity_kg_per_m3


@pytest.mark.parametrize("seed", [239, 333])
def test_a_slab_with_a_false_likeness_is_found(seed):
    """One can pass for a tighter slab with no heat of sorption, and the other for a thick one."""
    rig = material_runs.random_slab(seed)
    t_s, rh_pct, air_c, gain_g = np.array(material_runs.alone(rig, slabs.NORDTEST * 2))[::5].T
    specimen = Specimen(t_s, rh_pct, air_c, t_s, gain_g, 0.02, area_m2=0.1)
    air, one_stretch = climate.thinned(specimen, None), np.ones((len(t_s), 1))
    problem = Problem(specimen, Sample(rig.specimen.thickness_m), air, one_stretch)
    effusivity = np.exp(problem.family.properties(problem.best()[0].choice[None], 0.33, 0.75)[0, 0])
    assert effusivity == pytest.approx(material_runs.properties(rig, 33, 75, 23)["effusivity"], rel=0.1)


def test_a_thin_open_slab_with_hysteresis_gives_its_capacity_and_no_mu():
    """Its surface resists more than it does, so a small error of the model could treble μ."""
    isotherm = [[rh_pct, 2.2 * w] for rh_pct, w in rigs.load("spruce").specimen.isotherm]
    rig = material_runs.rig_with("typical", "spruce", thickness_m=0.003, mu=4.4, isotherm=isotherm)
    t_s, rh_pct, air_c, gain_g = np.array(material_runs.alone(rig, slabs.NORDTEST))[::5].T
    material = fitted(Specimen(t_s, rh_pct, air_c, t_s, gain_g, 0.02, area_m2=0.1), 0.003, resistance=None)
    truth = material_runs.properties(rig, *material.rh_range_pct, 23)
    assert (material.mu, material.effusivity) == (None, None)
    assert material.capacity_kg_per_m3 == pytest.approx(truth["capacity"], abs=material.capacity_u95)


def test_a_thickness_in_the_wrong_unit_is_noticed():
    material = fitted(slabs.specimen(0.012, 8, 15), 0.5)
    assert (material.status, material.mu) == ("withheld", None)
    assert "--thickness" in material.reason


def test_what_is_no_slab_gets_no_fit():
    specimen = slabs.specimen(0.012, 8, 15)
    material = fitted(
        replace(specimen, uptake_g=np.interp(specimen.t_s % DAY, (0, 4 * HOUR, 8 * HOUR, DAY), (0, 0, 5, 0))),
        0.012,
    )
    assert (material.status, material.effusivity, material.start_rh_pct) == ("withheld", None, None)
    assert "uniform slab" in material.reason


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s: None, "12 valid weighings"),
        (lambda s: replace(s, breaks_s=[(HOUR, 3 * DAY)]), "12 valid weighings"),
        (lambda s: replace(s, area_m2=None), "--area"),
        (lambda s: replace(s, uptake_g=0 * s.uptake_g), "noise"),
        (lambda s: replace(s, air_c=np.where(s.climate_s < 2 * HOUR, 105.0, 23)), "105 °C"),
    ],
)
def test_a_record_that_cannot_be_fitted_says_why(spoil, words):
    material = fitted(spoil(slabs.specimen(0.012, 8, 15)), 0.012)
    assert material.status == "withheld"
    assert words in material.reason


def test_a_loss_that_sets_in_is_not_taken_for_the_slabs():
    sound = slabs.specimen(0.012, 10, 24, every_s=1800, area_m2=0.3)
    drifts = [Bias("Dew", (sound.t_s / DAY - day).clip(0), 0 * sound.rh_pct) for day in (0, 0.5, 1, 1.5)]
    dripping = replace(sound, uptake_g=sound.uptake_g + 2 * (sound.t_s / DAY - 0.9).clip(0), drifts=drifts)
    assert_finds(fitted(dripping, 0.012), 10, 24, within=0.05)
