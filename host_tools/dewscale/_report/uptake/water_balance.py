"""The water balance: from the mass of the tray to what the specimen has taken up.

Every result is a weighted sum of the uptake at the weighings. The same weights, put to each term of the
balance, give the size of each correction and its share of the uncertainty.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dewscale._common.text import listing
from dewscale._common.uncertainty import Component
from dewscale._moisture.specimen import Array, Bias, Span
from dewscale._report.readings import conditions
from dewscale._report.readings.recording import Recording, roughly
from dewscale._report.uptake import dew, wall_model
from dewscale._report.uptake.apparatus import Apparatus
from dewscale._report.uptake.blank import measured
from dewscale._report.uptake.instrument import AIR_K, Instrument
from dewscale._report.uptake.source import Source
from dewscale._report.uptake.tray_weighings import screen
from dewscale._report.uptake.wall_model import LEAK, WallModel
from dewscale._report.uptake.weighings import Weighings

_BEYOND_BLANK_PCT = 10
_DRIP_SHARE = 0.3  # of its flow, since neither the face's temperature nor the psychrometer's error is known
_BEYOND_BLANK_SHARE = 1.3  # of its length
_UNSEEN_DRIP_M3_PER_H = 0.25  # the air that meets a bare rim, a tenth of what meets the water
_PLASTIC_SHARE = 0.7  # of what acrylic takes, since other plastics take less or more
_ONSETS = 6
_DEW, _ROOM = "Dew that leaves the balance", "Room humidity, through the leak"


@dataclass
class WaterBalance(Source):
    recording: Recording
    weighings: Weighings
    apparatus: Apparatus
    chamber: WallModel
    regressors: Array
    wick_weighed: bool
    _biases: dict[Instrument, list[Bias]] = field(default_factory=dict)  # each is as long as the run

    air_k = AIR_K
    timing = Component("Lag of the bulbs", 10)
    unbalanced = "The specimen is still drifting, the chamber leaks, or the wick has its own cup (--wick)."

    @property
    def has_blank(self) -> bool:
        return self.chamber.blank_rms_g is not None

    @cached_property
    def terms_g(self) -> dict[str, Array]:
        corrections = {name: -taken_g for name, taken_g in self.chamber.taken_g(self.regressors).items()}
        if drip := self.chamber.drip:
            corrections["dew"] = -drip.m3_per_h * drip.face.lost(self._chills, self.weighings.t_s)
        return {"tray": -self.weighings.change_g, "refills": self.weighings.added_g, **corrections}

    @cached_property
    def _chills(self) -> Array:
        return dew.chill(self.recording, wall_model.vapour_g_per_m3(self.recording), self.weighings.t_s)

    def _of_dew(self) -> list[Bias]:
        """More dew would mean less of whatever looks like it. A face may also have been wet to begin with."""
        if not (drip := self.chamber.drip):
            return []
        t_s = self.weighings.t_s
        lost = drip.face.lost(self._chills, t_s)
        wet = replace(drip.face, holds=drip.face.holds and 0).lost(self._chills, t_s)
        return [
            self.bias(_DEW, _DRIP_SHARE * drip.m3_per_h * (lost - self.regressors @ drip.likeness)),
            self.bias(_DEW, drip.m3_per_h * (wet - lost) / 2),
        ]

    @cached_property
    def drifts(self) -> list[Bias]:
        """The room's humidity may change at any time, and a cold face may begin to drip."""
        model, hours = self.chamber, self.weighings.t_s / 3600
        leak_m3_per_h = np.hypot(model.coefficients[LEAK], model.covariance[LEAK, LEAK] ** 0.5)
        room_g_per_h = wall_model.ROOM_CHANGE_G_PER_M3 * leak_m3_per_h / _ONSETS**0.5
        onsets_h = np.linspace(hours[0], hours[-1], _ONSETS, endpoint=False)
        found = [self.bias(_ROOM, room_g_per_h * (hours - at_h).clip(0)) for at_h in onsets_h]
        if self.recording.has("reservoir_c") and (model.drip or self.may_drain(self.weighings.t_s[-1])):
            m3_per_h = _DRIP_SHARE * model.drip.m3_per_h if model.drip else _UNSEEN_DRIP_M3_PER_H
            m3_per_h /= _ONSETS**0.5
            for face in dew.faces(self._chills, self.weighings.t_s, _ONSETS):
                found.append(self.bias(_DEW, m3_per_h * face.lost(self._chills, self.weighings.t_s)))
        return found

    def may_drain(self, by_s: float) -> bool:
        """Dew on the beam drips only after a time, which a short blank run does not reach."""
        unseen = by_s - self.weighings.t_s[0] > _BEYOND_BLANK_SHARE * self.chamber.blank_s
        return not self.has_blank or (unseen and not self.chamber.drip)

    def blind_s(self) -> list[Span]:
        return sorted(
            conditions.gaps(self.recording) + self.recording.spans(conditions.blind(self.recording))
        )

    def biases(self, at_s: float) -> list[Bias]:
        instrument = Instrument.of(self.recording.config_at(at_s))
        if instrument not in self._biases:
            self._biases[instrument] = self._of_chamber + self._of_dew() + self._of_instrument(instrument)
        return self._biases[instrument]

    @cached_property
    def _of_chamber(self) -> list[Bias]:
        model, t_s = self.chamber, self.weighings.t_s
        variances, directions = np.linalg.eigh(model.covariance)
        fit = "Fit of the blank run" if self.has_blank else "Chamber, with no blank run"
        room_g_per_h = wall_model.ROOM_CHANGE_G_PER_M3 * model.coefficients[LEAK]
        plastic_m2 = 0 if self.has_blank else _PLASTIC_SHARE * self.apparatus.plastic_m2.value
        return [
            *(
                self.bias("Refills", np.where(t_s >= r.elapsed_s, r.standard_g, 0))
                for r in self.weighings.refills
            ),
            *(self.bias(fit, each) for each in (self.regressors @ (directions * variances.clip(0) ** 0.5)).T),
            self.bias(_ROOM, room_g_per_h * self.regressors[:, wall_model.DRIFT]),
            self.bias(fit, plastic_m2 * wall_model.plastic_g_per_m2(self.recording, self.weighings)),
        ]

    def _of_instrument(self, instrument: Instrument) -> list[Bias]:
        """A blank run suffers the same errors, so whatever they do to the air's share cancels."""
        weighed_g = self.uptake_g if self.has_blank else self.terms_g["tray"] + self.terms_g["refills"]
        biases = [self.bias("Span of the beam", instrument.span_share * weighed_g)]
        rows = np.searchsorted(self.recording.t_s, self.weighings.t_s)
        volume_m3 = 0 if self.has_blank else self.chamber.volume_m3
        g_per_pct = volume_m3 * self.recording.full_g_per_m3[rows] / 100
        for source, error_pct in instrument.rh_errors_pct(self.recording).items():
            air_g = g_per_pct * error_pct[rows]
            biases.append(self.bias(source, air_g[0] - air_g, error_pct))
        return biases

    def _corrections(self) -> list[str]:
        volume, found = self.apparatus.volume_m3, []
        found.append(
            f"the vapour in {'an assumed ' * (volume.source == 'assumed')}{volume.value:g} m³ of air"
        )
        if self.weighings.refills:
            found.append("water added to the tray or drawn from it")
        if self.chamber.coefficients[wall_model.WICK]:
            found.append("the evaporation from a wick with its own cup")
        return found

    def method(self) -> str:
        config = self.recording.config_at(self.recording.t_s[[0, -1]].mean())
        every = roughly(round(np.median(np.diff(self.weighings.t_s)), -1))
        blank = (
            "With no run of the empty chamber, its walls and leak were allowed for only in the uncertainty."
        )
        if self.has_blank:
            parts = ["its walls", "its leak", "the balance's temperature"]
            parts += ["dew that dripped away"] * bool(self.chamber.drip)
            blank = f"A model fitted to a run of the empty chamber corrected for {listing(parts)}."
        return (
            "The RH of a sealed chamber was set by cooling a tray of water (Padfield 1998), which was "
            f"weighed every {every}. {self.weighings.method()} {Instrument.of(config).method()} "
            "The specimen's uptake is the water that the tray lost, corrected for "
            f"{listing(self._corrections())}. {blank}"
        )

    def cautions(self, sizes_g: dict[str, float], start_s: float, end_s: float) -> list[str]:
        recording, model = self.recording, self.chamber
        found = list(Instrument.of(recording.config_at((start_s + end_s) / 2)).cautions)
        if model.blank_range_pct is None:
            found.append(
                "There is no blank run, so what the walls and the leak take is counted as the specimen's, "
                "and widens the uncertainty. Run the empty chamber and give it with --blank."
            )
            if (plastic := self.apparatus.plastic_m2).source == "assumed":
                found.append(
                    f"The walls may be of plastic, so {plastic.value:g} m² of it is allowed for. Give the "
                    "true area with --plastic. A metal chamber's window, seals and cables have about 0.2 m²."
                )
            if self.apparatus.volume_m3.source == "assumed":
                found.append("The chamber's volume is assumed. Give it with --volume.")
            if model.coefficients[wall_model.WICK] and not self.wick_weighed:
                found.append("The wick's evaporation is assumed. Give --wick-loss or a blank run.")
            return found
        low, high = np.nanpercentile(recording["rh_pct"][recording.rows(start_s, end_s)], (2, 98))
        if max(model.blank_range_pct[0] - low, high - model.blank_range_pct[1]) > _BEYOND_BLANK_PCT:
            covered = "{:.0f} to {:.0f}".format(*model.blank_range_pct)
            found.append(f"The blank run covers only {covered} %RH, and is extrapolated.")
        if model.drip:
            found.append(
                f"The empty chamber lost {model.drip.g_per_day:.1f} g a day, as if dew dripped from a cold "
                "face. That is corrected for, but widens the uncertainty. Cover the tray's rim in foam."
            )
        if abs(sizes_g["walls"] + sizes_g["leak"]) > 0.9 * abs(sizes_g["specimen"]):
            found.append("The blank run takes up as much as the specimen, or more. Was its chamber empty?")
        return found


def compute(
    recording: Recording, apparatus: Apparatus, blank: Recording | None, wick_loss_g: float | None
) -> WaterBalance | None:
    """None if the run has too few weighings."""
    vapour = wall_model.vapour_g_per_m3(recording)
    weighings = screen(recording, apparatus.volume_m3.value * vapour)
    if weighings is None:
        return None
    regressors = wall_model.regressors(recording, vapour, weighings)
    kelvin_hours = -float(regressors[-1, wall_model.WICK])
    wick = wick_loss_g / kelvin_hours if wick_loss_g is not None and kelvin_hours > 0 else None
    model = wall_model.assumed(apparatus, wick)
    if blank:
        model = measured(model, blank, wick_known=wick is not None)
    return WaterBalance(recording, weighings, apparatus, model, regressors, wick_loss_g is not None)
