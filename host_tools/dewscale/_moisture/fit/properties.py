"""Fit a slab to a specimen, and say only what the run can tell."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from dewscale._moisture import climate
from dewscale._moisture.fit import coating, reasons
from dewscale._moisture.fit.intervals import FELT, WIDEST, Intervals, by_slopes
from dewscale._moisture.fit.least_squares import Fit, Problem
from dewscale._moisture.fit.parameters import CAPACITY, RESISTANCE, START, Family
from dewscale._moisture.material import Band, Fitted, Likeliest, Material
from dewscale._moisture.sample import Sample
from dewscale._moisture.sorbent import RH_GRID
from dewscale._moisture.specimen import Array, Specimen

_LEAST_WEIGHINGS = 12
_WOOD_KG_PER_M3, _WOOD_KG_PER_KG = 100, 0.2  # capacities that few building materials exceed


def _stated(log: float, width: float) -> tuple[float, float]:
    """The value, and the longer side of its interval."""
    return float(np.exp(log)), float(np.exp(log) * np.expm1(width))


def _bands(problem: Problem, whole: Intervals, low_rh: float, high_rh: float) -> list[Band] | None:
    """The capacity in each third of the range, if two differ by more than their uncertainty."""
    edges, bands = np.linspace(low_rh, high_rh, 4), []
    for low, high in pairwise(edges):
        logs, widths, _ = by_slopes(whole.fit, partial(problem.family.properties, low_rh=low, high_rh=high))
        bands.append(Band((100 * low, 100 * high), *_stated(logs[2], max(widths[2], whole.widths[2]))))
    least, _, most = sorted(bands, key=lambda band: band.capacity_kg_per_m3)
    apart = most.capacity_kg_per_m3 - least.capacity_kg_per_m3
    return bands if apart > np.hypot(most.capacity_u95, least.capacity_u95) else None


def _deepened(problem: Problem, choice: Array, capacity: float, sample: Sample) -> tuple[Array, float]:
    """The same effusivity with a guessed capacity: wood's, or more if the run would have filled that."""
    like_wood = min(_WOOD_KG_PER_M3, _WOOD_KG_PER_KG * (sample.density_kg_per_m3 or np.inf))
    guess = max(like_wood, capacity * np.sqrt(problem.fourier(choice) / FELT))
    deeper = choice.copy()
    deeper[CAPACITY] += np.log(guess / capacity)
    return deeper, guess


def _describe(problem: Problem, fit: Fit, sample: Sample) -> Material:
    """All but the three properties."""
    specimen, (resistance, start) = problem.specimen, fit.choice[[RESISTANCE, START]]
    resistance_width, start_width = 2 * np.sqrt(fit.covariance.diagonal()[[RESISTANCE, START]])
    material = Material(
        start_rh_pct=100 * start,
        start_rh_u95=100 * start_width,
        air_c=problem.climate.mean_c,
        residual_rms_g=float(np.std(specimen.uptake_g - fit.uptake_g)),
        misfit_pct=problem.misfit_pct,
    )
    material.surface_resistance, material.surface_resistance_u95 = _stated(resistance, resistance_width)
    if not sample.resistance:
        material.cautions.append(
            "The surface resistance was fitted, which widens the intervals. Measure it with a wet cloth, and "
            "give it with --surface-resistance."
        )
    if specimen.air_assumed:
        material.cautions.append("The temperature is assumed. Each kelvin of error changes μ by 6 %.")
    if specimen.breaks_s:
        material.cautions.append("Some water went unweighed, so the weighings after that have a new zero.")
    if blindness := reasons.blindness(problem):
        material.cautions.append(blindness)
    return material


def _likeliest(family: Family, choice: Array) -> Likeliest:
    (slab,) = family.slabs(choice[None])
    sorbent = slab.layers[0].sorbent
    return Likeliest(
        permeability=float(sorbent.permeability),
        rh=RH_GRID,
        water_kg_per_m3=sorbent.contents(),
        loop_pct=100 * sorbent.usual_loop(family.high_rh - family.low_rh),
        insulation=slab.insulation,
        heat_j_per_m3_k=slab.heat_j_per_m2_k / family.depth_m,
    )


def _judged(problem: Problem, sample: Sample) -> Fitted:
    (best, rivals), family = problem.best(), problem.family
    fitted = Fitted(Material(misfit_pct=problem.misfit_pct), sample, problem.specimen, best.uptake_g)
    if reason := reasons.no_slab(problem):
        return replace(fitted, material=replace(fitted.material, reason=reason))

    # A fitted start widens the range only as far as it is sure to.
    start, margin = best.choice[START], 2 * np.sqrt(best.covariance[START, START])
    low_rh, high_rh = min(family.low_rh, start + margin), max(family.high_rh, start - margin)
    found = Intervals.of(problem, best, rivals, partial(family.properties, low_rh=low_rh, high_rh=high_rh))
    fit, logs, widths = found.fit, found.logs, found.widths
    if reason := reasons.no_material(logs, widths):
        return replace(fitted, material=replace(fitted.material, reason=reason))

    material = _describe(problem, fit, sample)
    fitted = replace(fitted, material=material)
    material.rh_range_pct = (100 * low_rh, 100 * high_rh)
    known, choice = [bool(width <= WIDEST) for width in widths], fit.choice
    if known[0]:
        material.effusivity, material.effusivity_u95 = _stated(logs[0], widths[0])
    if known[1]:
        material.mu, material.mu_u95 = _stated(logs[1], widths[1])
    if known[2]:
        material.capacity_kg_per_m3, material.capacity_u95 = _stated(logs[2], widths[2])
        material.capacity_by_rh = _bands(problem, found, low_rh, high_rh)
    material.status = "ok" if all(known) else "partial" if any(known) else "withheld"
    if known[0] and not found.reached:
        choice, guess = _deepened(problem, choice, np.exp(logs[2]), sample)
        material.thickness_needed_m, material.duration_needed_s = needs = reasons.needed(
            problem, choice, sample
        )
        material.reason = reasons.too_thick(*needs, guess)
    elif not all(known):
        material.reason = reasons.too_wide(problem, fit, sample, known)
    return replace(fitted, slab=_likeliest(family, choice)) if any(known) else fitted


def fit(specimen: Specimen | None, sample: Sample) -> Fitted:
    def withheld(reason: str) -> Fitted:
        return Fitted(Material(reason=reason), sample)

    if specimen and not specimen.area_m2:
        return withheld("The fit needs the area of all the open faces together. Give it with --area.")
    specimen, stretches = specimen.sound() if specimen else (None, np.empty((0, 0)))
    if not specimen or len(stretches) - stretches.shape[1] < _LEAST_WEIGHINGS - 1:
        return withheld(f"The fit needs at least {_LEAST_WEIGHINGS} valid weighings. Weigh more often.")
    air = climate.thinned(specimen, sample.start_rh_pct)
    if reason := reasons.unfit(specimen, air):
        return withheld(reason)
    if sample.substrate:
        return coating.judged(coating.Coated(specimen, sample, air, stretches), sample)
    return _judged(Problem(specimen, sample, air, stretches), sample)
