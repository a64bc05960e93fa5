"""A coating's sd, from a coated specimen whose substrate is known.

The coating holds no water, so it only adds to the resistance of the surface. The fit is that of any slab,
with the substrate believed as firmly as it was measured, and the resistance left free.
"""

from math import exp, expm1, hypot, log, log1p

import numpy as np

from dewscale import DewscaleError
from dewscale._moisture import library
from dewscale._moisture.climate import Climate
from dewscale._moisture.fit import reasons
from dewscale._moisture.fit.intervals import WIDEST
from dewscale._moisture.fit.least_squares import Fit, Problem
from dewscale._moisture.fit.parameters import CAPACITY, EFFUSIVITY, LOOP, RESISTANCE, SHAPE, START, Prior
from dewscale._moisture.material import Fitted, Material
from dewscale._moisture.sample import Sample
from dewscale._moisture.sorbent import AIR_PERMEABILITY, RH_MIDDLES
from dewscale._moisture.specimen import Array, Specimen

_UNMEASURED = log1p(0.3) / 2  # the standard uncertainty of a substrate's figure that states none
_OTHER_PIECE = 0.025  # and the difference between two pieces of one board
_RESISTANCES = np.log(10) * np.arange(7, 11.1, 0.25)  # from which a search may start: up to an sd of 20 m


class Coated(Problem):
    def __init__(self, specimen: Specimen, sample: Sample, air: Climate, stretches: Array) -> None:
        super().__init__(specimen, sample, air, stretches)
        self.substrate = substrate = library.load(str(sample.substrate))
        if lack := substrate.lacks.get("layer"):
            raise DewscaleError(f"The substrate {substrate.name} has no {lack}, which the fit needs.")
        family, sorbent = self.family, substrate.sorbent
        self.bare = Prior(*self._priors[:, RESISTANCE])

        rh = np.linspace(family.low_rh, family.high_rh, 50)
        waves = np.cos(np.outer(np.linspace(0, np.pi, len(rh)), range(4)))
        capacity, *shape = np.linalg.lstsq(
            waves, np.log(np.interp(rh, RH_MIDDLES, sorbent.capacities)), None
        )[0]
        permeability = np.interp(rh, RH_MIDDLES, sorbent.permeability + 0 * RH_MIDDLES).mean()
        spreads = np.linalg.norm(substrate.doubts @ [[0.5, 1], [-0.5, 0]], axis=0) / 2
        spreads = np.hypot(spreads if spreads.any() else _UNMEASURED, _OTHER_PIECE)
        expected = self._priors[0]
        expected[[EFFUSIVITY, CAPACITY]] = (log(permeability / family.full_pa) + capacity) / 2, capacity
        expected[SHAPE], expected[LOOP] = shape, sorbent.loop
        self._priors[1, [EFFUSIVITY, CAPACITY]] = spreads
        self._priors[:, RESISTANCE] = Prior(log(1e9), 4, log(1e5), log(1e13))

    def _first_guess(self) -> Array:
        choices = np.tile(self._priors[0], (len(_RESISTANCES), 1))
        choices[:, RESISTANCE] = _RESISTANCES
        misses = self._errors.whitened(self.specimen.uptake_g[:, None] - self._uptakes_g(choices))
        return np.asarray(choices[np.linalg.norm(misses, axis=0).argmin()])

    def _rivals(self, fit: Fit) -> list[Fit]:
        return [fit]

    def disagreement(self, fit: Fit) -> float:
        """How far the fit has had to move the substrate, in standard deviations."""
        expected, spreads = self._priors[:2]
        return float(np.abs((fit.choice - expected) / spreads)[[EFFUSIVITY, CAPACITY]].max())


def _cautions(problem: Coated, sample: Sample) -> list[str]:
    substrate, family, cautions = problem.substrate, problem.family, []
    if not substrate.doubts.size:
        cautions.append(
            f"The figures of {substrate.name} are taken as good to {100 * expm1(2 * _UNMEASURED):.0f} %. "
            "For a closer result, measure a bare piece, and give the file from its --export as --substrate."
        )
    low_pct, high_pct = substrate.range_pct
    if 100 * family.low_rh < low_pct - 5 or 100 * family.high_rh > high_pct + 5:
        cautions.append(f"The substrate is known only from {low_pct:.0f} to {high_pct:.0f} %RH.")
    if not sample.resistance:
        cautions.append("The bare surface's resistance is assumed. Give it with --surface-resistance.")
    return [*cautions, *filter(None, [reasons.blindness(problem)])]


def judged(problem: Coated, sample: Sample) -> Fitted:
    fit, family, bare = problem.best()[0], problem.family, problem.bare
    material = Material(reason=reasons.no_slab(problem), misfit_pct=problem.misfit_pct)
    fitted = Fitted(material, sample, problem.specimen, fit.uptake_g)
    if problem.disagreement(fit) > 3:
        material.reason = (
            f"No coating makes {problem.substrate.name} behave as this specimen does. Check the substrate, "
            "--thickness and --area. A coating that holds water itself cannot be fitted."
        )
    if material.reason:
        return fitted

    width, start_width = 2 * np.sqrt(problem.lenient(fit)[1].covariance.diagonal()[[RESISTANCE, START]])
    whole, surface = exp(fit.choice[RESISTANCE]), exp(bare.value)
    material.surface_resistance, material.surface_resistance_u95 = surface, surface * expm1(2 * bare.spread)
    material.coating_sd_m = sd_m = AIR_PERMEABILITY * max(whole - surface, 0)
    material.coating_sd_u95 = AIR_PERMEABILITY * hypot(whole * expm1(width), material.surface_resistance_u95)
    material.start_rh_pct, material.start_rh_u95 = 100 * fit.choice[START], 100 * start_width
    material.rh_range_pct, material.air_c = (
        (100 * family.low_rh, 100 * family.high_rh),
        problem.climate.mean_c,
    )
    material.residual_rms_g = float(np.std(problem.specimen.uptake_g - fit.uptake_g))
    material.cautions, material.status = _cautions(problem, sample), "ok"
    if material.coating_sd_u95 > sd_m * expm1(WIDEST):
        material.status = "partial"
        material.reason = (
            "The coating is known only roughly. An open coating needs a substrate that takes up water "
            "quickly, and a measured --surface-resistance. A tight one needs a larger area and longer steps."
        )
    return fitted
