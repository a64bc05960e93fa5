"""Compares the psychrometer, the model of the air, the beam and the hygrometer, as far as there are any.

The bare readings are used, all delayed as the wet bulb is, so that no fault can hide in a filter. Each
difference is given in its own tolerance: beyond 1, the comparison fails.
"""

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.air_model import EXCHANGE, FOLLOW, Air
from dewscale_fw.estimate.beam_check import BeamCheck
from dewscale_fw.estimate.cross_check import BLOCK_S, CrossCheck
from dewscale_fw.estimate.reading import SMOOTH_S, Reading
from dewscale_fw.estimate.state import Conditions
from dewscale_fw.hints import Json
from dewscale_fw.psychro import saturation_pa

FOLLOW_S = 900  # the model is drawn to the believed air this slowly, so it bears witness to quick faults only
_JUMP_K = 0.2  # in the time of smoothing, no sunshine or heater moves the air by this
_MOVING = 0.1  # of each movement of the air may be misjudged, beyond what is unsure of the rig
# These are shares of saturation, which are hundredths of %RH.
LIMIT = 0.02  # a witness's tolerance of a sudden fault, and so what any reading may be wrong by unnoticed
SETTLED = 0.06  # the most that walls and specimen are likely to keep air from the tray
_MODEL = 0.015  # above what the model misses in a draughty room, or a hygrometer lags when the air turns
_ESTIMATES = ("model", "psychrometer", "hygrometer")


class Comparisons:
    """`gaps_pa` says how far the psychrometer and the hygrometer stand above the model, if they are read."""

    def __init__(self, model: Air, check: CrossCheck, hygrometer: bool, learned: Json) -> None:
        self._model, self._check, self.beam = model, check, BeamCheck(learned.get("baseline"))
        self.hygrometer = None
        if hygrometer:
            from dewscale_fw.estimate.hygrometer_check import HygrometerCheck  # it costs other rigs no heap

            self.hygrometer = HygrometerCheck(learned)
        # A wet bulb may be recovering from still air, and the tray is driven, so they are allowed more.
        self.dry, self.wet, self.tray = Reading(_JUMP_K), Reading(2 * _JUMP_K), Reading(2 * _JUMP_K)
        self.gaps_pa: dict[str, float] = {}
        self._lately_pa: dict[str, float] = {}
        self.late_pa = self.moving_pa = self.tolerance_pa = self._behind_pa = self._usual_c = 0.0
        self._unknown = SETTLED / 2 if "offset_pa" in learned else SETTLED  # of the model's offset
        self.dry_warmed = False

    def moved(self, by_pa: float, rig: list[float], unsure: float) -> None:
        """The model has moved. `unsure` is the relative deviation of the chamber's time constant."""
        self._unknown *= 1 - CYCLE_S / FOLLOW_S
        self._behind_pa += by_pa - self._behind_pa * CYCLE_S / (1 / rig[FOLLOW] + SMOOTH_S)
        self.moving_pa += (_MOVING + unsure) * by_pa
        self.moving_pa *= 1 - CYCLE_S * (rig[EXCHANGE] / 2 + 1 / FOLLOW_S)

    def compare(
        self, last: Conditions, aspirated: bool, pa_per_k: float, full_pa: float, drift: float, calm: bool
    ) -> tuple[dict[str, float], dict[str, float]]:
        """The errors and the hints. `drift` is the share of saturation by which sensors may slowly part."""
        beam, hygrometer, check = self.beam, self.hygrometer, self._check
        limit_pa = full_pa * (min(drift, LIMIT) if check.sudden else drift)
        self.late_pa, self.tolerance_pa = self._model.pa - self._behind_pa, self._allow_pa(last, full_pa)
        errors: dict[str, float] = {}
        hints: dict[str, float] = {}
        self.gaps_pa, self.dry_warmed = {}, False

        dry_c, wet_c = (self.dry.late, self.wet.level) if aspirated else (None, None)
        wick_pa = None if wet_c is None else saturation_pa(wet_c) + pa_per_k * wet_c
        if wick_pa is not None and dry_c is not None:
            self.gaps_pa["psychrometer"] = gap_pa = wick_pa - pa_per_k * dry_c - self.late_pa
            # A model that knows little must not clear a sensor of its jump.
            most_pa = min(self.tolerance_pa, SETTLED * full_pa) if check.jumper() else self.tolerance_pa
            errors["psychrometer-model"] = gap_pa / most_pa
            # A dry bulb that has warmed, by just what makes the psychrometer too dry, has as good as jumped.
            warmed_k = dry_c - (self._usual_c or dry_c)
            self._usual_c = dry_c - warmed_k * (1 - BLOCK_S / FOLLOW_S)
            self.dry_warmed = -gap_pa > most_pa > 3 * abs(gap_pa + pa_per_k * warmed_k)

        apart_pa = limit_pa + min(abs(self.moving_pa), _MODEL * full_pa)
        if hygrometer and hygrometer.compare(errors, dry_c, wick_pa, pa_per_k, full_pa, apart_pa, calm):
            self.gaps_pa["hygrometer"] = gap_pa = hygrometer.pa - self.late_pa
            errors["hygrometer-model"] = self._quick_pa("hygrometer", gap_pa) / self.tolerance_pa

        for name, gap_pa in self.gaps_pa.items():
            hints[name + "-tray"] = self._from_tray(gap_pa, full_pa)
        if beam.unsure_pa:
            most_pa = max(beam.unsure_pa, limit_pa)
            for name, gap_pa in self.gaps_pa.items():
                errors[name + "-beam"] = beam.excess_pa(name, gap_pa) / most_pa
            hints["beam-tray"] = self._from_tray(beam.gap_pa, full_pa)
            # This shows how a fault began, and means nothing once the model follows the beam.
            hints["beam-model"] = self._quick_pa("beam", beam.gap_pa) / most_pa * (not check.alarm)
        return errors, hints

    def weigh_in(self, last: Conditions, above_pa: float, layer_pa: float, full_pa: float) -> None:
        """Tell the beam of a block in which the model stood `above_pa` the tray."""
        if last.checked and last.audited and last.tray_read:
            values = {name: above_pa + self.gaps_pa.get(name, 0) for name in _ESTIMATES}
            values.update(hours=1, layers=layer_pa, lack=full_pa - self.late_pa)
            self.beam.add(last.fan * BLOCK_S / 3600, values)
        else:
            self.beam.restart()

    def correct(self, by_pa: float, afresh: bool = False) -> None:
        """Correct the model, and so its past. If real water explains the error, that past is forgotten."""
        self._model.shift(by_pa)
        self.beam.shifted(by_pa)
        self.late_pa += by_pa
        self.gaps_pa = {name: pa - by_pa for name, pa in self.gaps_pa.items()}
        self._lately_pa = {name: pa - by_pa for name, pa in self._lately_pa.items() if not afresh}

    def _allow_pa(self, last: Conditions, full_pa: float) -> float:
        """The model's tolerance. It is wider if the tray is only computed, or the model follows the beam."""
        if not (last.checked or self._check.alarm) and self._unknown < SETTLED:
            self._unknown += 2 * SETTLED * BLOCK_S / FOLLOW_S
        least_pa = self.beam.unsure_pa if self._check.alarm else 0
        allowed_pa = (_MODEL + self._unknown) * full_pa + abs(self.moving_pa)
        return max(allowed_pa, least_pa if last.tray_read else SETTLED * full_pa)

    def _quick_pa(self, name: str, gap_pa: float) -> float:
        """The model follows the psychrometer's slow faults, so only a witness's quick changes count."""
        lately_pa = self._lately_pa.get(name, gap_pa)
        self._lately_pa[name] = lately_pa + (gap_pa - lately_pa) * BLOCK_S / FOLLOW_S / 2
        return gap_pa - lately_pa

    def _from_tray(self, gap_pa: float, full_pa: float) -> float:
        most_pa = SETTLED * full_pa + abs(self.moving_pa)
        return 2 * max(abs(self._model.offset_pa + gap_pa) / most_pa - 1, 0)
