"""The psychrometer's coefficient, against a reference hygrometer beside the specimen."""

import math
from collections.abc import Sequence
from statistics import fmean

from dewscale._bringup import accuracy, series
from dewscale._bringup.bench import PSYCHROMETER, Bench
from dewscale._bringup.bulbs import require_wet_wick
from dewscale._bringup.finding import Finding, offer, require
from dewscale._bringup.person import Person
from dewscale_fw.psychro import psychrometer_pa, saturation_pa

RANGE_PCT = (10, 80)
USUAL_U95_PCT = 1.0  # of a good capacitive hygrometer with a fresh certificate
_POINTS = 5
_POINT_S = 120
_MOST_MOVED_PCT = 1.5  # a room's thermostat and noisy bulbs together stay within this
Point = tuple[float, float, float]  # dry bulb, wet bulb and pressure


def calibrate(bench: Bench, person: Person, reference_pct: float, u95_pct: float = USUAL_U95_PCT) -> None:
    """The board stays in control, since the reading is good only for the climate in which it was taken."""
    require(bench, "bulbs")
    bench.require(*PSYCHROMETER, "wick-dry", "reservoir-lost", "sink-lost", "barometer-lost")
    person.tell(
        f"Reading the psychrometer for 10 minutes. The reference should stay at {reference_pct:g} %RH."
    )
    points = [series.settled(bench.watch(_POINT_S), bench.settings) for _ in range(_POINTS)]
    offer(bench, person, _compare(points, reference_pct, u95_pct, bench.settings["psychrometer_per_k"]))


def _compare(points: Sequence[Point], reference_pct: float, reference_u95_pct: float, old: float) -> Finding:
    shown = [100 * psychrometer_pa(*point, old) / saturation_pa(point[0]) for point in points]
    shown_pct, moved_pct = fmean(shown), max(shown) - min(shown)
    dry_c, wet_c, pressure_pa = map(fmean, zip(*points, strict=True))
    require_wet_wick(dry_c - wet_c)
    here = accuracy.leverage(reference_pct, dry_c, pressure_pa)
    per_pct = saturation_pa(dry_c) / (100 * pressure_pa * (dry_c - wet_c))

    def u95_pct(rh_pct: float) -> float:
        """The coefficient takes up every error at the reference's RH, but elsewhere only a share of each."""
        there = accuracy.leverage(rh_pct, dry_c, pressure_pa)
        share = there.coefficient / here.coefficient
        wet_pct = accuracy.COVERAGE * accuracy.WET_ERROR_K * (there.wet_k - share * here.wet_k)
        gradient_pct = accuracy.GRADIENT_K * abs(there.gradient_k - share * here.gradient_k)
        # The reference was read at one moment, and the RH moves. The other two are biases, which may add.
        return share * math.hypot(reference_u95_pct, moved_pct) + abs(wet_pct) + gradient_pct

    interval = accuracy.Interval(u95_pct(accuracy.DRY_PCT), u95_pct(accuracy.HUMID_PCT))
    objection = None
    if moved_pct > _MOST_MOVED_PCT:
        objection = (
            f"The RH moved by {moved_pct:.1f} %RH. Keep it steady for an hour, "
            'as with "dewscale hold 35", and read the reference again.'
        )
    return Finding(
        "coefficient",
        "reference hygrometer",
        {"psychrometer_per_k": round(old + (shown_pct - reference_pct) * per_pct, 7)},
        ("dry_c", "wet_c", "pressure_pa", "shown_rh_pct", "reference_rh_pct"),
        [[*point, round(rh_pct, 2), reference_pct] for point, rh_pct in zip(points, shown, strict=True)],
        f"The psychrometer showed {shown_pct:.2f} %RH against {reference_pct:g}. {interval} "
        f"That takes the reference to lie beside the specimen, and to be good to {reference_u95_pct:g} %RH.",
        objection,
        interval.record("hygrometer"),
    )
