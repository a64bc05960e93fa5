"""Why a run cannot tell something, and what would tell it."""

import numpy as np

from dewscale._common.text import listing
from dewscale._common.times import format_duration
from dewscale._moisture.climate import Climate
from dewscale._moisture.fit.intervals import WIDEST
from dewscale._moisture.fit.least_squares import Fit, Problem
from dewscale._moisture.fit.parameters import RESISTANCE, START
from dewscale._moisture.sample import Sample
from dewscale._moisture.specimen import Array, Specimen

_NAMES = ("the effusivity", "μ", "the capacity")
_MOST_STEPS = 40_000  # of the model: over a year of daily cycles
_LEAST_SWING = 10  # times the noise of a weighing
_MOST_SPREAD_K = 10  # the model's isotherm is the same at every temperature
_MOST_MISFIT = 0.02  # of the swing; a real board of wood fibre leaves a third of this
_LEAST_MU, _MOST_CAPACITY = 0.7, 5000  # well beyond still air, and silica gel
_BLIND_SHARE = 0.005  # of the run, without RH, that is worth a caution
_FULL = 2  # the Fourier number at which a slab has filled
_QUICK_S = 3600  # to fill: hardly longer than a chamber takes to change its RH


def unfit(specimen: Specimen, air: Climate) -> str | None:
    least_c, most_c = air.span(air.air_c)
    if most_c - least_c > _MOST_SPREAD_K:
        return (
            f"The air went from {least_c:.0f} to {most_c:.0f} °C, and the model holds at one temperature. "
            f"Choose a part that stays within {_MOST_SPREAD_K} K, with --from and --to."
        )
    if np.ptp(specimen.uptake_g) <= _LEAST_SWING * specimen.noise_g:
        return "The mass hardly changed by more than its noise. Use a larger area or a larger step of RH."
    if len(air.t_s) > _MOST_STEPS:
        return (
            f"RH changes too often for one fit, which takes up to {_MOST_STEPS:,} steps of time: about a "
            "year of daily cycles. Choose a part with --from and --to."
        )
    return None


def blindness(problem: Problem) -> str | None:
    blind_s = sum(end_s - start_s for start_s, end_s in problem.specimen.blind_s)
    if blind_s < _BLIND_SHARE * problem.climate.length_s:
        return None
    return (
        f"RH is not known for {format_duration(round(blind_s, -1))}, and the fit takes it to have changed "
        "steadily. If it did not, report what came before with --to."
    )


def no_slab(problem: Problem) -> str | None:
    if (share := problem.misfit_g / problem.swing_g) <= _MOST_MISFIT:
        return None
    return (
        f"The specimen does not behave as a uniform slab: the best one misses by {100 * share:.1f} % of the "
        f"swing, and {100 * _MOST_MISFIT:g} % is allowed. A powder, layers, or a specimen not at rest at the "
        "start would do this. Test one flat material, after it has rested at one RH. "
        f"{blindness(problem) or ''}"
    ).strip()


def no_material(logs: Array, widths: Array) -> str | None:
    if logs[1] + widths[1] > np.log(_LEAST_MU) and logs[2] - widths[2] < np.log(_MOST_CAPACITY):
        return None
    return (
        f"The best slab has a μ of {np.exp(logs[1]):.2g} and a capacity of {np.exp(logs[2]):.0f} kg/m³, "
        "which no material has. Check that --thickness is in metres and --area in m²."
    )


def needed(problem: Problem, choice: Array, sample: Sample) -> tuple[float, float]:
    """The thickness that would fill in such a run, and the seconds in which this one would."""
    times = _FULL / problem.fourier(choice)
    return sample.depth_m * sample.faces / times**0.5, times * problem.climate.length_s


def _to_fill(thickness_m: float, duration_s: float) -> str:
    unit_s = 86_400 if duration_s > 86_400 else 60
    duration = format_duration(np.ceil(duration_s / unit_s) * unit_s)
    return f"a specimen {float(f'{1000 * thickness_m:.2g}'):g} mm thick, or a run of {duration}"


def too_thick(thickness_m: float, duration_s: float, capacity: float) -> str:
    return (
        "Moisture did not clearly reach the back face, so only the effusivity is known. For μ and the "
        f"capacity, use {_to_fill(thickness_m, duration_s)}. That would do for a capacity of up to "
        f"{capacity:.0f} kg/m³."
    )


def too_wide(problem: Problem, fit: Fit, sample: Sample, known: list[bool]) -> str:
    names = [name for name, sure in zip(_NAMES, known, strict=True) if not sure]
    said = f"The run leaves {listing(names)} uncertain by more than {100 * np.expm1(WIDEST):.0f} %."
    family, fourier = problem.family, problem.fourier(fit.choice)
    swing_rh = max(family.high_rh, fit.choice[START]) - min(family.low_rh, fit.choice[START])
    if sample.start_rh_pct is None and 2 * np.sqrt(fit.covariance[START, START]) > swing_rh * WIDEST / 2:
        return f"{said} It does not show the RH at which the specimen began. Give that with --start-rh."
    if fourier < _FULL and known[0] and not known[2]:
        remedy = _to_fill(*needed(problem, fit.choice, sample))
        return f"{said} Moisture had only begun to fill the specimen. Use {remedy}."
    measure = "" if sample.resistance else " Measure --surface-resistance with a wet cloth, and give it."
    inside = family.depth_m / (3 * family.permeability(fit.choice[None])[0])  # the slab's own mean resistance
    if inside < np.exp(fit.choice[RESISTANCE]) or problem.climate.length_s / fourier < _QUICK_S:
        return f"{said} The surface, more than the material, set the pace. Use a thicker specimen.{measure}"
    return (
        f"{said}{measure} Use a larger area, and several large steps of RH. With a Dewscale chamber, "
        "calibrate it and give a blank run."
    )
