"""The public module: any pair, any shape, and a cause for each refusal."""

import doctest
import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from dewscale import DewscaleError, psy
from dewscale._common.quantities import PROPERTIES
from dewscale.psy import _roots
from dewscale.psy._formulae import FORMULAE
from dewscale.psy._solution import pair_fault

pytestmark = pytest.mark.filterwarnings("error", "ignore:The .* formula loses accuracy")
PAIRS = [pair for pair in combinations(PROPERTIES, 2) if not pair_fault(pair)]


def test_the_examples_in_the_module_hold():
    assert doctest.testmod(psy)[:2] == (0, 4)


@pytest.mark.parametrize("formula", FORMULAE)
@pytest.mark.parametrize("options", [{}, {"enhancement": True, "supercooled_wick": True, "over": "ice"}])
def test_every_pair_leads_back_to_the_same_state(formula, options):
    random = np.random.default_rng(6)
    options = options | {"formula": formula, "pressure_pa": random.uniform(60e3, 300e3, 80)}
    dry_c, rh_pct = random.uniform(-40, 80, 80), random.uniform(1, 100, 80)
    rh_pct[:5] = 100
    truth = psy.state(dry_c=dry_c, rh_pct=rh_pct, **options).as_dict()
    assert len(PAIRS) == 68
    for pair in PAIRS:
        air = psy.state(**{name: truth[name] for name in pair}, **options)
        exists = ~np.isnan(truth[pair[0]] + truth[pair[1]])
        assert exists.sum() > 10
        np.testing.assert_allclose(air.dry_c[exists], dry_c[exists], atol=1e-5, err_msg=str(pair))
        np.testing.assert_allclose(air.rh_pct[exists], rh_pct[exists], atol=1e-4, err_msg=str(pair))


@pytest.mark.parametrize("formula", FORMULAE)
@pytest.mark.parametrize("enhancement", [False, True])
def test_solvers_settle_out_to_the_corners_of_the_range(formula, enhancement):
    dry_c, rh_pct, pressure_pa = np.meshgrid(np.linspace(-100, 200, 61), [1e-6, 0.5, 50, 100], [10e3, 300e3])
    air = psy.state(
        dry_c=dry_c,
        rh_pct=rh_pct,
        pressure_pa=pressure_pa,
        formula=formula,
        enhancement=enhancement,
        strict=False,
    )
    possible = ~np.isnan(air.dry_c)
    assert possible[dry_c <= 40].all()
    for name in ("wet_c", "thermodynamic_wet_c", "dew_c"):
        assert np.isfinite(getattr(air, name)[possible]).all()
        assert (getattr(air, name) <= dry_c + 1e-6)[possible & (dry_c > 0)].all()


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.sampled_from(PAIRS), *[st.floats(-120, 220) | st.floats(allow_nan=False)] * 2)
def test_any_numbers_give_a_possible_state_or_a_refusal(pair, first, second):
    try:
        values = psy.state(**dict(zip(pair, (first, second), strict=True))).as_dict()
    except DewscaleError:
        return
    assert 0 <= values["rh_pct"] <= 100
    assert 0 <= values["vapour_pa"] < 101325
    assert math.isfinite(values["wet_c"] + values["thermodynamic_wet_c"] + values["enthalpy_kj_per_kg"])


@pytest.mark.parametrize(
    ("solve", "most_calls"),
    [
        (lambda curve: _roots.secant(curve, np.array(3.0)), _roots.SECANT_STEPS + 1),
        (lambda curve: _roots.bisect(curve, -1, 1), _roots.HALVINGS + 2),
    ],
)
def test_a_solver_gives_up_on_a_curve_with_no_root(solve, most_calls):
    calls = []
    assert np.isnan(solve(lambda x: calls.append(x) or x * x + 1))
    assert len(calls) <= most_calls


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"dry_c": 20, "wet_c": 21}, "wet bulb cannot be above the dry bulb"),
        ({"dry_c": 20, "dew_c": 25}, "dew point cannot be above the dry bulb"),
        ({"dry_c": 40, "wet_c": 5}, "drier than dry air"),
        ({"dry_c": 20, "rh_pct": 101}, r"relative humidity 101 % is outside its range \(0 to 100"),
        ({"dry_c": 20, "mixing_g_per_kg": 20}, "supersaturated, with 134.9"),
        ({"dry_c": -10, "dew_c": -10.5, "over": "ice"}, "supersaturated over ice"),
        ({"dry_c": 120, "rh_pct": 90}, "whole pressure"),
        ({"dry_c": -300, "rh_pct": 50}, "dry bulb -300 °C is outside"),
        ({"dry_c": 20, "vapour_pa": math.inf}, "outside its range"),
        ({"dry_c": 20, "frost_c": 5}, "frost point 5 °C is outside"),
        ({"rh_pct": 0, "dew_c": 10}, "fit no temperature"),
        ({"dry_c": 20, "rh_pct": 50, "pressure_pa": 1013}, "hPa"),
        ({"dew_c": 10, "mixing_g_per_kg": 7}, "are not enough"),
        ({"wet_c": 10, "enthalpy_kj_per_kg": 29}, "nearly coincide"),
        ({"dry_c": 20}, "exactly two"),
        ({"dry_c": 20, "wet_c": 15, "rh_pct": 50}, "exactly two"),
        ({"dry_c": [20, 20, 20], "wet_c": [15, 25, 15]}, r"At index \[1\]: .* wet bulb 25 °C"),
        ({"dry_c": [20, 21], "rh_pct": [1, 2, 3]}, "shapes do not match"),
        ({"dry_c": "warm", "rh_pct": 50}, "dry_c must be a number"),
        ({"dry_c": 20, "rh_pct": 50, "formula": "goff"}, "Choose from: dewscale, padfield"),
        ({"dry_c": 20, "rh_pct": 50, "over": "snow"}, '"water" or "ice"'),
        ({"dry_c": 20, "rh_pct": 50, "coefficient_per_k": 66}, "coefficient 66 per K is outside"),
    ],
)
def test_a_refusal_names_its_cause(arguments, cause):
    with pytest.raises(DewscaleError, match=cause):
        psy.state(**arguments)


def test_the_other_functions_check_their_ranges():
    with pytest.raises(DewscaleError, match="293"):
        psy.saturation_pa([20, 293])
    with pytest.raises(DewscaleError, match="in_air_pa"):
        psy.saturation_pa(20, in_air_pa=0)
    with pytest.raises(DewscaleError, match="altitude 50000 m"):
        psy.pressure_at_altitude_pa(50000)


def test_a_formula_warns_outside_its_range():
    with pytest.warns(RuntimeWarning, match="outside -40 to 100 °C.*hyland-wexler"):
        psy.state(dry_c=150, rh_pct=1)


def test_missing_and_impossible_states_are_nan_throughout():
    dry_c = np.ma.array([20, np.nan, 20, 20], mask=[0, 0, 0, 1])
    air = psy.state(dry_c=dry_c, wet_c=[15, 15, 25, 15], strict=False)
    for name, values in air.as_dict().items():
        assert np.isnan(values).tolist() == [name == "frost_c", True, True, True]
    assert np.isnan(psy.state(rh_pct=[50, np.nan], dew_c=10).dry_c).tolist() == [False, True]


def test_numbers_give_floats_and_arrays_are_broadcast():
    assert {type(value) for value in psy.state(dry_c=20, rh_pct=50).as_dict().values()} == {float}
    assert type(psy.saturation_pa(20)) is type(psy.pressure_at_altitude_pa(0)) is float
    for dry_c, shape in (([[10], [20]], (2, 3)), (np.empty((0, 1)), (0, 3))):
        air = psy.state(dry_c=dry_c, rh_pct=[30, 50, 70])
        assert {value.shape for value in air.as_dict().values()} == {shape}


def test_changing_an_input_or_a_result_does_not_change_the_state():
    dry_c = np.array([20.0])
    air = psy.state(dry_c=dry_c, rh_pct=100)
    dry_c += 5
    air.dry_c[:] = air.vapour_pa[:] = 0
    assert air.dew_c == approx([20])


def test_properties_that_do_not_exist_are_nan():
    assert math.isnan(psy.state(dry_c=20, rh_pct=0).dew_c)
    assert math.isnan(psy.state(dry_c=20, rh_pct=50).frost_c)
    assert math.isnan(psy.state(dry_c=120, rh_pct=10, formula="hyland-wexler").saturation_pct)


def test_below_freezing_the_surface_and_the_wick_are_separate_choices():
    water, ice = (psy.state(dry_c=-10, wet_c=-11, over=over) for over in ("water", "ice"))
    assert water.vapour_pa == ice.vapour_pa
    assert water.rh_pct / ice.rh_pct == approx(0.907, abs=0.001)
    assert water.dew_c < water.frost_c < -11
    liquid = psy.state(dry_c=-10, wet_c=-11, supercooled_wick=True)
    assert liquid.vapour_pa == approx(psy.saturation_pa(-11) - 6.6e-4 * 101325)
