"""The slab that best explains the weighings, by SciPy's least squares."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import least_squares

from dewscale import psy
from dewscale._moisture import climate
from dewscale._moisture.climate import Climate
from dewscale._moisture.fit import error_model, parameters
from dewscale._moisture.fit.error_model import Errors
from dewscale._moisture.fit.parameters import CAPACITY, EFFUSIVITY, HEAT, INSULATION, NUDGES, START, Family
from dewscale._moisture.sample import Sample
from dewscale._moisture.slab import uptake_kg_per_m2
from dewscale._moisture.specimen import AREA_SHARE, Array, Specimen

_FIRST_MISFIT, _LEAST_MISFIT = 0.01, 7e-4  # of the swing; the least is the solver's own error
_MODEL_ERROR = 2e-3  # likewise: the least by which two fair models of one hysteretic slab differ
_MOST_PASSES = 15  # over the run, in one search
_NEAR_ENOUGH = 0.02  # a search ends when χ² falls by less
_FILLS = 10.0 ** np.arange(-1.5, 4, 0.5)  # Fourier numbers of the whole run, from which a search may start
_STILL_AIR = 0.35  # m² K/W: the insulation of a slab that sheds heat by convection alone
_THICK, _FILLED = 0.03, 4  # and those at which the back face plays no part, and the slab is long since full


@dataclass(frozen=True)
class Fit:
    choice: Array  # of the unknowns
    covariance: Array
    chi2: float
    uptake_g: Array  # the model's, with the likeliest systematic errors


class Problem:
    def __init__(self, specimen: Specimen, sample: Sample, air: Climate, stretches: Array) -> None:
        """`stretches` has a column of 0 and 1 for each stretch of weighings that has its own zero."""
        assert specimen.area_m2
        self.specimen, self.climate, self._stretches = specimen, air, stretches
        self._g_per_kg_m2 = 1000 * specimen.area_m2
        known_rh = [*air.span(air.rh), *([] if sample.start_rh_pct is None else [sample.start_rh_pct / 100])]
        low_rh, high_rh = min(*known_rh, 0.99), max(*known_rh, min(known_rh) + 0.001)
        self.family = Family(sample.depth_m, low_rh, high_rh, float(psy.saturation_pa(air.mean_c)))
        self._priors = np.array(parameters.priors(sample, air.rh[0], high_rh - low_rh)).T
        self._rh_errors = [
            climate.means(air.t_s, specimen.climate_s, bias.rh_pct) / 100 if bias.rh_pct.any() else None
            for bias in specimen.biases
        ]
        self.swing_g = float(np.ptp(specimen.uptake_g))
        self.noise_g, self.misfit_g = specimen.noise_g, _FIRST_MISFIT * self.swing_g
        drifts_g = np.column_stack([stretches[:, :0], *(drift.uptake_g for drift in specimen.drifts)])
        self._errors = Errors.of(self.noise_g, self.misfit_g, drifts_g, stretches)

    @property
    def misfit_pct(self) -> float:
        """Of the swing."""
        return 100 * self.misfit_g / self.swing_g

    def _uptakes_g(self, choices: Array, rh: Array | None = None) -> Array:
        """At each weighing, with a column for each choice."""
        air = self.climate if rh is None else replace(self.climate, rh=rh)
        kg_per_m2 = uptake_kg_per_m2(self.family.slabs(choices), air)
        return np.asarray(self._g_per_kg_m2 * make_interp_spline(air.t_s, kg_per_m2, 1)(self.specimen.t_s))

    def fourier(self, choice: Array) -> float:
        """The run's length, over the time that moisture takes to diffuse through the slab."""
        speed = self.family.full_pa * np.exp(choice[EFFUSIVITY] - choice[CAPACITY]) / self.family.depth_m
        return float(speed**2 * self.climate.length_s)

    def _filled_to(self, choice: Array, fourier: float) -> Array:
        """The same effusivity, with the capacity that gives this Fourier number."""
        other = choice.copy()
        other[CAPACITY] += np.log(self.fourier(choice) / fourier) / 2
        return other

    def _first_guess(self) -> Array:
        """Thick and thin slabs are tried together, each scaled and given the start that suits it best."""
        expected, spreads = self._priors[:2]
        choices = np.array([self._filled_to(expected, fourier) for fourier in _FILLS])
        measured = self._errors.whitened(self.specimen.uptake_g)
        moister = 0.05 * np.eye(len(expected))[START]
        for _ in range(3):  # the surface resistance makes the uptake less than proportional
            uptakes = self._errors.whitened(self._uptakes_g(np.vstack([choices, choices + moister])))
            misses: list[float] = []
            for choice, plain, moist in zip(choices, *np.vsplit(uptakes.T, 2), strict=True):
                design = np.vstack([np.column_stack([plain, moist - plain]), [0, (moister / spreads)[START]]])
                wanted = np.append(measured, ((expected - choice) / spreads)[START])
                solved = np.linalg.lstsq(design, wanted, rcond=None)[0]
                misses.append(float(np.linalg.norm(design @ solved - wanted)) if solved[0] > 0 else np.inf)
                scale = np.clip(abs(solved[0]), 0.02, 50)
                choice[[EFFUSIVITY, CAPACITY]] += np.log(scale)
                choice[START] = np.clip(choice[START] + moister[START] * solved[1] / scale, 0, 1)
        return np.asarray(choices[np.argmin(misses)])

    def _reweigh(self, choice: Array, least_misfit: float = _LEAST_MISFIT) -> None:
        """Weigh the residuals by what a slab near the answer leaves, and what each bias would do to it."""
        specimen, air = self.specimen, self.climate
        rhs = [air.rh, *(air.rh + error for error in self._rh_errors if error is not None)]
        choices = np.tile(choice, (len(rhs), 1))
        choices[:, START] += [rh[0] - air.rh[0] for rh in rhs]
        model_g, *others_g = self._uptakes_g(choices, np.column_stack(rhs)).T
        misses_g, patterns_g = specimen.uptake_g - model_g, [AREA_SHARE * model_g]
        rough_g = np.diff(misses_g, 2)
        rough_g[rough_g == 0] = np.inf
        for bias, error in zip(specimen.biases, self._rh_errors, strict=True):
            # A bias of scale holds the weighings' own noise, and a fit would shrink them to be rid of it.
            noisy = np.median(np.diff(bias.uptake_g, 2) / rough_g)
            pattern_g = bias.uptake_g - noisy * misses_g
            patterns_g.append(pattern_g if error is None else pattern_g - (others_g.pop(0) - model_g))
        patterns = np.column_stack([*patterns_g, *(drift.uptake_g for drift in specimen.drifts)])
        left_g = Errors.of(self.noise_g, self.misfit_g, patterns, self._stretches).unexplained_g(misses_g)
        self.noise_g = max(error_model.scatter_g(left_g), specimen.noise_g)
        self.misfit_g = max(error_model.misfit_g(left_g, self.noise_g), least_misfit * self.swing_g)
        self._errors = Errors.of(self.noise_g, self.misfit_g, patterns, self._stretches)

    def lenient(self, fit: Fit) -> tuple["Problem", Fit]:
        """The same problem with room for the model's own error, and its best fit. Intervals come from this.

        The residuals understate that error, since a fit hides most of it by bending the unknowns.
        """
        other = copy(self)
        other._reweigh(fit.choice, _MODEL_ERROR)
        return other, other.search(fit.choice)

    def search(self, start: Array, thick: bool = False, held: Callable[[Array], Array] | None = None) -> Fit:
        """With `thick`, only among slabs whose back face plays no part.

        With `held`, only among those for which it is near zero. It is given a row for each choice.
        """
        expected, spreads, least, most = self._priors
        start = np.clip(start, least + NUDGES, most - NUDGES)
        weights, ties = 1 / spreads, np.eye(len(start))  # a column of ties is how one free unknown moves all
        if thick:
            start = self._filled_to(start, _THICK)
            weights[CAPACITY], ties[CAPACITY, EFFUSIVITY] = 0, 1
            ties = np.delete(ties, CAPACITY, axis=1)
        free = ties.argmax(axis=0)

        @lru_cache(1)
        def misses(*values: float) -> tuple[Array, Array, Array, Array]:
            choice = start + ties @ (np.array(values) - start[free])
            choices = np.vstack([choice, choice + (ties * NUDGES[free]).T])
            left_g = self.specimen.uptake_g[:, None] - self._uptakes_g(choices)
            holds = held(choices) if held else np.zeros(len(choices))
            columns = np.vstack([holds, self._errors.whitened(left_g), ((choices - expected) * weights).T])
            return columns[:, 0], (columns[:, 1:] - columns[:, :1]) / NUDGES[free], choice, left_g[:, 0]

        found = least_squares(
            lambda values: misses(*values)[0],
            start[free],
            lambda values: misses(*values)[1],
            (least[free], most[free]),
            x_scale="jac",
            ftol=max(_NEAR_ENOUGH / (np.sum(misses(*start[free])[0] ** 2) + 1), 1e-12),
            max_nfev=_MOST_PASSES,
        )
        left, slopes, choice, left_g = misses(*found.x)
        covariance = ties @ np.linalg.inv(slopes.T @ slopes) @ ties.T
        model_g = self.specimen.uptake_g - self._errors.unexplained_g(left_g)
        return Fit(choice, covariance, float(left[1:] @ left[1:]), model_g)

    def _settled(self, fit: Fit) -> Fit:
        """The weights depend on the misfit, and the misfit on the fit, so the two are found in turn."""
        for turn in range(4):
            before_g = self._errors.each_g
            self._reweigh(fit.choice)
            fit = self.search(fit.choice)
            if turn and self._errors.each_g > 0.8 * before_g:
                break
        return fit

    def _rivals(self, fit: Fit) -> list[Fit]:
        """Searches from the other side of each ridge that may part two good fits.

        A slab held back by its own warmth can pass for a tight one, and one that fills for a thick one.
        """
        other_heats = np.tile(fit.choice, (2, 1))
        other_heats[:, HEAT], other_heats[:, INSULATION] = self._priors[0, HEAT], (0, _STILL_AIR)
        fuller = [self._filled_to(fit.choice, _FILLED)] if self.fourier(fit.choice) < _FILLED / 2 else []
        return [self.search(start) for start in (*other_heats, *fuller)]

    def best(self) -> tuple[Fit, list[Fit]]:
        """The best fit, and its rivals, which often come to the same."""
        start = self.search(self._first_guess())
        for _ in range(3):
            fit = self._settled(start)
            rivals = self._rivals(fit)
            start = min(rivals, key=lambda rival: rival.chi2)
            if start.chi2 > fit.chi2 - 1:
                break
        return fit, rivals
