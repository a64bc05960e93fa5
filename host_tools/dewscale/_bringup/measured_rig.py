"""What the self-test, the board and the calibrations have measured of a rig, as a rig file."""

from collections.abc import Sequence
from math import exp, sqrt

import numpy as np

from dewscale._bringup import series
from dewscale._bringup.bench import Bench, Sample
from dewscale.sim import rigs
from dewscale_fw.board import parts

_HEADING = (
    "This rig, as measured. Other keys are the reference rig's: see the manual's page on the simulator.",
    "Test again after \"dewscale calibrate\" and an hour's hold to measure more. The room needs a day's log.",
)
_BOX_HEADING = ("This rig, as measured. Sizes that were not measured are those of the shipped box.",)
_EDDY_S = 10  # how long the simulator's eddies and jitter last
_SHORT_S, _LONG_S = 4, 12
_ROUNDING_K2 = 1 / 128**2 / 12
_KEPT, _KEPT_VARIANCE = 0.9, 0.623  # the smallest of normal errors, and their share of the variance
_WEIGHINGS = 3
_MOST_DELAY_S = 15  # the board cannot tell dead time from mixing, and no fan takes longer to cross a chamber
_CLEAR = 0.5  # a noise is reported if it adds this share to the variance of those already found


def rig_file(bench: Bench) -> str:
    settings, samples = bench.settings, bench.samples
    found = {"air_c": samples[0].dry_c, "pressure_pa": series.mean(samples, "pressure_pa")}
    if not bench.has("hygrometer_only"):
        found |= _noises(samples, settings["dry_lag_s"])
    found |= _learned(bench) | _vibration(bench)
    found |= bench.found | bench.calibrated_rig()
    if "coefficient" in bench.config["calibration"]:
        found["coefficient_per_k"] = settings["psychrometer_per_k"]
    if bench.has("beam") and "beam" in bench.config["calibration"]:
        found |= {name: settings[f"beam_{name}"] for name in ("counts_per_g", "tare_g", "reseat_g")}
    else:
        found.pop("water_g", None)
    fitted = {part.name: bench.has(part.name) for part in parts.PARTS}
    if found.get("delay_s", 0) > _MOST_DELAY_S:
        found["mixing_s"], found["delay_s"] = found["delay_s"] - _MOST_DELAY_S, _MOST_DELAY_S
    if bench.has("air_sink"):
        return rigs.text(found | fitted, _BOX_HEADING, base=rigs.load("box"))
    return rigs.text(found | fitted, _HEADING)


def _learned(bench: Bench) -> dict[str, float]:
    """What the board has found out while in control. Until then it gives guesses, in whole seconds."""
    learned = bench.link.ask("probe").get("rig", {})
    if learned.get("delay_s", 0) % 1 == 0:
        return {}
    return {name: float(f"{learned[name]:.2g}") for name in ("delay_s", "wet_lag_s")}


def _vibration(bench: Bench) -> dict[str, float]:
    """The scatter of the loaded beam, less that of the converter, which is the reference rig's."""
    if not bench.has("beam") or "rig" not in bench.link.ask("probe"):
        return {}
    scatters_g = []
    for _ in range(_WEIGHINGS):
        bench.weigh()
        scatters_g.append(bench.link.ask("probe")["rig"]["vibration_g"])
    quiet_g = rigs.build().beam.noise_counts / bench.settings["beam_counts_per_g"]
    excess_g2 = float(np.mean(np.square(scatters_g))) - quiet_g**2
    return {"vibration_g": float(f"{sqrt(excess_g2):.2g}")} if excess_g2 > _CLEAR * quiet_g**2 else {}


def _bend_k2(samples: Sequence[Sample], name: str, apart_s: int) -> float:
    """The variance of second differences, without the largest, which come from changes of the drive."""
    at = {round(sample.t_s): getattr(sample, name) for sample in samples}
    bends_k = [
        at[t - apart_s] - 2 * c + at[t + apart_s]
        for t, c in at.items()
        if {t - apart_s, t + apart_s} <= at.keys()
    ]
    squares = np.sort(np.square(bends_k))
    return float(squares[: round(_KEPT * len(squares))].mean() / _KEPT_VARIANCE)


def _bend_share(apart_s: float, lag_s: float = 0) -> float:
    """The same for an eddy of unit variance, felt through a lag."""
    lag_s = lag_s if abs(lag_s - _EDDY_S) > 0.1 else _EDDY_S + 0.1

    def covariance(s: float) -> float:
        felt = lag_s * exp(-s / lag_s) if lag_s else 0
        return _EDDY_S * (_EDDY_S * exp(-s / _EDDY_S) - felt) / (_EDDY_S**2 - lag_s**2)

    return 6 * covariance(0) - 8 * covariance(apart_s) + 2 * covariance(2 * apart_s)


def _noises(samples: Sequence[Sample], dry_lag_s: float) -> dict[str, float]:
    """Every chip has white noise, the bulbs jitter too, and only the dry one is quick enough for eddies."""
    names = [
        name
        for name in ("dry_c", "wet_c", "reservoir_c", "sink_c")
        if np.isfinite(getattr(samples[-1], name))
    ]
    white_k2 = min(_bend_k2(samples, name, _SHORT_S) for name in names)
    found = {"noise_k": sqrt(max(white_k2 / 6 - _ROUNDING_K2, 0))}
    jitter_k2 = min(_bend_k2(samples, name, _SHORT_S) for name in ("dry_c", "wet_c")) - white_k2
    known_k2 = white_k2
    if jitter_k2 > _CLEAR * white_k2:
        found["jitter_k"] = sqrt(jitter_k2 / _bend_share(_SHORT_S))
        known_k2 += found["jitter_k"] ** 2 * _bend_share(_LONG_S)
    eddy_k2 = _bend_k2(samples, "dry_c", _LONG_S) - known_k2
    if eddy_k2 > _CLEAR * known_k2:
        found["eddy_k"] = sqrt(eddy_k2 / _bend_share(_LONG_S, dry_lag_s))
    return {name: float(f"{size:.2g}") for name, size in found.items()}
