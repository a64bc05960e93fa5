"""A prediction's answers in words, for the terminal and the page."""

from collections.abc import Iterator

from dewscale._predict import statistics
from dewscale._predict.buffer_size import BufferSize
from dewscale._predict.case import roughly
from dewscale._predict.leak import Leak
from dewscale._predict.prediction import Prediction
from dewscale._predict.statistics import Summary

_LASTS = "To see how long the buffer lasts, predict again with the record repeated several times."


def _figures(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}".replace(",", " ")


def share(pct: float) -> str:
    """Never rounded up to the whole."""
    return "100" if pct >= 100 else f"{min(pct, 99.9):.1f}"


def described(summary: Summary) -> str:
    within = summary.time_within_limits_pct
    return (
        f"{summary.least_rh_pct:.1f} to {summary.most_rh_pct:.1f} %RH, changing by up to "
        f"{summary.largest_daily_change_pct:.1f} %RH in a day"
        + ("." if within is None else f", and within the limits for {share(within)} % of the time.")
    )


def _limits(found: Prediction, low_pct: float, high_pct: float) -> str:
    (leaves_s, earliest_s), when, limits = (
        found.leaves_s,
        found.outside.when,
        f"{low_pct:g} to {high_pct:g} %RH",
    )
    starts_within = low_pct <= found.curves.rh_pct[0] <= high_pct
    if leaves_s == 0 and not starts_within:
        return f"RH never comes within {limits}."
    lead = "RH" if starts_within else "RH starts beyond the limits. Once within them, it"
    if leaves_s is None:
        said = f"{lead} stays within {limits} for the whole {roughly(found.course.t_s[-1])}."
    else:
        said = f"{lead} first leaves {limits} {when(leaves_s)}."
    if found.banded and earliest_s is not None and earliest_s != leaves_s:
        said += f" If the materials are poorer than stated, it could leave {when(earliest_s)}."
    if any(buffer.mass_kg for buffer in found.case.buffers):
        lasts = leaves_s is None and earliest_s is None
        said += f" {_LASTS}" if lasts else " Change the buffer by then."
    return said


def _size(size: BufferSize, found: Prediction) -> str:
    if size.mass_kg is None:
        return f'No mass of "{size.name}" is known to keep the limits. {size.reason}'
    length = roughly(found.course.t_s[-1])
    said = f'It takes {_figures(size.mass_kg)} kg of "{size.name}" to keep the limits for {length}.'
    if not size.mass_kg:
        said = f'The space keeps the limits for {length} without "{size.name}".'
    if found.leak:
        said += " That is for the largest leak that the records allow."
    if size.safe_mass_kg is None:
        return f"{said} If the materials are poorer than stated, no mass is enough."
    if size.safe_mass_kg != size.mass_kg:
        return f"{said} To allow for the materials' uncertainty, use {_figures(size.safe_mass_kg)} kg."
    return said


def _leak(leak: Leak) -> str:
    rate, least, most = (
        v and _figures(v) for v in (leak.air_changes_per_day, leak.least_per_day, leak.most_per_day)
    )
    if rate:
        return (
            f"The rate of air change is {rate} a day (95 % interval: {least} to {most}). With it, the "
            f"prediction follows the inside logger to {leak.misfit_rms_pct:.2f} %RH rms. The rate is right "
            "only if you have described everything inside that holds water."
        )
    bound = f"at least {least}" if least else f"at most {most}"
    known = (
        f"The rate of air change is {bound} a day." if least or most else "The records do not show the leak."
    )
    return f"{known} {leak.reason} The prediction uses the rate that fits best."


def half_time_s(found: Prediction) -> float | None:
    return statistics.half_time_s(found.case, found.course, found.summaries[0].mean_rh_pct)


def answers(found: Prediction) -> Iterator[tuple[str, str]]:
    """A heading and some sentences for each question that the prediction answers."""
    if found.leak:
        yield "Leak", _leak(found.leak)
    if found.size:
        yield "Buffer needed", _size(found.size, found)
    if found.case.limits_pct:
        yield "Limits", _limits(found, *found.case.limits_pct)
    if found.banded:
        low_pct, high_pct = found.curves.low_pct.min(), found.curves.high_pct.max()
        extremes = f"as low as {low_pct:.1f} and as high as {high_pct:.1f} %RH"
        yield "Uncertainty", f"The materials are not known exactly, so the air inside could go {extremes}."
    if half_s := half_time_s(found):
        yield (
            "Half-time",
            f"The air inside takes {roughly(half_s)} to follow half of a change in the RH outside.",
        )
    for dew in found.dew:
        side = "stays at least" if dew.first_s is None else "falls as far as"
        margin = f"{abs(dew.least_margin_k):.1f} K {'above' if dew.first_s is None else 'below'}"
        yield "Dew", f'"{dew.surface}" {side} {margin} the dew point.'


def sentences(found: Prediction) -> list[str]:
    inside, outside = map(described, found.summaries)
    return [f"Inside: {inside}", f"Outside: {outside}", *(": ".join(each) for each in answers(found))]
