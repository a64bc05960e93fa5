"""Reads the beam during a weighing: its zero, its load, and the mass between them."""

from math import sqrt

from dewscale_fw.estimate.state import Weight

_LEAST_SAMPLES = 12  # of a cycle's 20
_LEAST_STEP_G = 100  # far less than the sink weighs, and far more than the beam drifts
_OVER_RANGE_COUNTS = 0x7FFF00
_SPIKE_SPREADS, _SPIKE_COUNTS = 8, 50  # a spike is so many median deviations out, and beyond the chip's noise
_MOST_SPIKES = 0.2  # of the samples
_DRIFT_ERRORS = 6  # between a reading's halves: three of that difference's own standard errors
_DYING = 0.6  # scatter that has fallen to this share in a cycle was ringing, and what went before is dropped
# A reading ends at once if its standard error is this share of `beam_steady_g`, and else takes more samples.
_QUIET, _PATIENT_SAMPLES = 0.25, 55


def level(samples: list[int]) -> tuple[int, float, float, int]:
    """The mean, standard deviation and drift of the samples without their spikes; and the spikes' number."""
    middle = sorted(samples)[len(samples) // 2]
    typical = sorted([abs(sample - middle) for sample in samples])[len(samples) // 2]
    most = _SPIKE_SPREADS * typical + _SPIKE_COUNTS
    kept = [sample - middle for sample in samples if abs(sample - middle) <= most]
    n, half = len(kept), max(len(kept) // 2, 1)
    mean = sum(kept) / n
    deviation = sqrt(sum([(k - mean) * (k - mean) for k in kept]) / max(n - 1, 1))
    drift = (sum(kept[-half:]) - sum(kept[:half])) / half
    return middle + round(mean), deviation, drift, len(samples) - n


class Beam:
    def __init__(self) -> None:
        self.step_counts = self.spikes = self._zero = 0
        self.error_counts = self.scatter_counts = 0.0
        self._phase: str | None = None
        self._samples: list[int] = []

    def judge(self, phase: str | None, samples: list[int], settings: dict[str, float]) -> str | None:
        """Either "ok", or what keeps the phase from ending. None if it does not depend on the beam."""
        if phase != self._phase:
            self._phase, self._samples = phase, []
        if phase in (None, "lift"):
            return None
        counts_per_g = abs(settings["beam_counts_per_g"])
        least_step = _LEAST_STEP_G * counts_per_g
        if phase == "press":
            unloaded = any(abs(sample - self._zero) < least_step / 10 for sample in samples[-3:])
            return "ok" if unloaded else "loaded" if samples else "no-samples"
        if len(samples) < _LEAST_SAMPLES:
            return "no-samples"
        mean, deviation, drift, spikes = level(samples)
        if abs(mean) >= _OVER_RANGE_COUNTS:
            return "over-range"
        if phase == "load" and abs(mean - self._zero) < least_step:
            return "no-step"
        if self._samples and deviation > _DYING * self.scatter_counts:
            samples = self._samples + samples
            mean, deviation, drift, spikes = level(samples)
        self._samples, self.scatter_counts = samples, deviation
        error = deviation / sqrt(len(samples) - spikes)
        share = 1 if len(samples) >= _PATIENT_SAMPLES else _QUIET
        if abs(drift) > _DRIFT_ERRORS * error + 1 or spikes > _MOST_SPIKES * len(samples):
            self._samples = []
            return "unsteady"
        if error > settings["beam_steady_g"] * counts_per_g * share:
            return "unsteady"
        if phase == "zero":
            self._zero, self.error_counts, self.spikes = mean, error, spikes
        else:
            self.step_counts = mean - self._zero
            self.error_counts = sqrt(self.error_counts * self.error_counts + error * error)
            self.spikes += spikes
        return "ok"

    def weight(self, settings: dict[str, float]) -> Weight:
        """Once the load has been judged "ok"."""
        counts_per_g = settings["beam_counts_per_g"]
        # The sign of the step depends only on which way round the bridge is wired.
        mass_g = abs(self.step_counts) / counts_per_g - settings["beam_tare_g"]
        uncertainty_g = sqrt((self.error_counts / counts_per_g) ** 2 + settings["beam_reseat_g"] ** 2)
        return Weight(mass_g, uncertainty_g, self.spikes)
