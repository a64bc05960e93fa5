"""The air that control steers by, and the range in which its RH surely lies, as the cross-check finds."""

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.air_model import Air
from dewscale_fw.estimate.comparisons import FOLLOW_S, LIMIT, SETTLED, Comparisons
from dewscale_fw.estimate.cross_check import BEAM, DRY, HALF, HYGROMETER, LID, PARTS, TRAY, WET, CrossCheck
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.state import Conditions, State, Weight
from dewscale_fw.hints import Json
from dewscale_fw.psychro import saturation_pa

SATURATED = 0.95  # a dry wick reads so much of saturation, and in such air dew makes every model wrong
_MOST_SOURCE = 0.15  # of saturation: the model allows for no more water than this from a specimen or a leak
_STEER_S = 60  # control follows a bare reading this slowly, to keep its noise from the drive
_NO_BULBS = (WET, DRY, HALF)


class Belief:
    """`model` is what the tray's temperature implies, and `air` what is believed."""

    def __init__(
        self, vapour_pa: float, settings: dict[str, float], suspects: list[str], learned: Json
    ) -> None:
        self.model, self.air = Air(vapour_pa), Air(vapour_pa)
        self.model.offset_pa = learned.get("offset_pa", 0.0)
        wick, self._lone_dry = not settings["hygrometer_only"], not settings["hygrometer"]
        sudden = len(suspects) == 1 and learned.get("sudden", True)
        self.check = CrossCheck(suspects, learned.get("verdict"), sudden, wick)
        self.seen = Comparisons(self.model, self.check, wick and not self._lone_dry, learned)
        self.from_bulbs = self._saturated = self._witnessed = self._checked = False
        self._wanted_pa = self._shift_pa = self._high = self._full_pa = 0.0
        self._low = 1.0  # until the first comparison

    def learned(self) -> Json:
        seen, check = self.seen, self.check
        found = seen.hygrometer.learned() if seen.hygrometer else {}
        if self._checked:
            found["offset_pa"] = self.model.offset_pa
        found["baseline"] = seen.beam.usual.learned()
        return dict(found, verdict=check.alarm, suspects=check.suspects, sudden=check.sudden)

    def judge(
        self, last: Conditions, aspirated: bool, pa_per_k: float, air_c: float, drift: float, calm: bool
    ) -> None:
        """Once a block: compare the sensors, and decide what to steer by."""
        seen, check, full_pa = self.seen, self.check, saturation_pa(air_c)
        errors, hints = seen.compare(last, aspirated, pa_per_k, full_pa, drift, calm)
        shown_pa, second_pa = seen.gaps_pa.get("psychrometer"), seen.gaps_pa.get("hygrometer")
        self._full_pa, self._checked = full_pa, last.checked
        self._saturated = shown_pa is not None and seen.late_pa + shown_pa > SATURATED * full_pa
        self._witnessed = last.audited or second_pa is not None
        if last.checked and (shown_pa is not None or check.left_out not in _NO_BULBS):
            if seen.dry_warmed and self._lone_dry and not check.suspects:
                check.jumped(DRY)
            check.judge(errors, hints, self._witnessed)
        if check.left_out == LID or not (last.checked or check.suspects or self._saturated):
            seen.correct(shown_pa or second_pa or 0, True)
            check.acquit()

        self._wanted_pa = seen.gaps_pa["hygrometer"] if self._heard() else 0
        if check.left_out == HALF:
            self._wanted_pa = sum(self._ends_pa(pa_per_k, air_c, 0)) / 2
        elif LID in check.suspects and not self._saturated:  # go some way to meet water that may be real
            most_pa = SETTLED * full_pa if check.alarm else seen.tolerance_pa
            self._wanted_pa = min((shown_pa or second_pa or 0) / 2, most_pa)
        # After an alarm the range rests on the beam or the tray. Two thirds of a tolerance is two deviations.
        unsure_pa = (seen.beam.unsure_pa or SETTLED * full_pa) if check.alarm and not self._heard() else 0
        low_pa, high_pa = self._ends_pa(pa_per_k, air_c, unsure_pa * 2 / 3)
        self._low, self._high = (self.model.pa + low_pa) / full_pa, (self.model.pa + high_pa) / full_pa

    def _heard(self) -> bool:
        return "hygrometer" in self.seen.gaps_pa and self.check.left_out != HYGROMETER

    def _ends_pa(self, pa_per_k: float, air_c: float, unsure_pa: float) -> tuple[float, float]:
        """The least and the most that the RH would be if a suspect were wrong, as gaps above the model."""
        seen, check, beam, heard = self.seen, self.check, self.seen.beam, self._heard()
        other_pa = seen.gaps_pa["hygrometer"] if heard else beam.gap_pa if check.left_out != BEAM else 0
        shown_pa = seen.gaps_pa.get("psychrometer", other_pa)
        if not (heard or check.suspects):  # a slow fault may be growing, though no comparison has failed yet
            other_pa = shown_pa - (beam.unsure_pa and beam.sure_pa(beam.excess_pa("psychrometer", shown_pa)))
        gaps_pa = []
        for part in check.suspects or PARTS:
            for gap_pa in (other_pa - unsure_pa, other_pa + unsure_pa) if part in (WET, DRY) else (shown_pa,):
                if part == DRY and not heard:  # then only the wet bulb tells the air's temperature
                    warmer_k = ((0 if check.left_out == DRY else shown_pa) - gap_pa) / pa_per_k
                    share = self._full_pa / saturation_pa(air_c + clamp(warmer_k, -20, 20))
                    gap_pa = (seen.late_pa + gap_pa) * share - seen.late_pa
                gaps_pa.append(gap_pa)
        return min(gaps_pa), max(gaps_pa)

    def follow(self, shown: Air | None, full_pa: float, usual_pa: float) -> None:
        """Once a cycle. `shown` is the psychrometer's air, and `usual_pa` what a specimen may be giving."""
        model, air, check = self.model, self.air, self.check
        self.from_bulbs = bool(shown) and not self._saturated and check.left_out not in _NO_BULBS
        if shown and self.from_bulbs:
            air.copy(shown)
            self._shift_pa, most_pa = 0.0, self.seen.tolerance_pa
            if self._checked and not check.suspects and air.pa > model.pa + most_pa:
                air.copy(model)  # the filter runs ahead of the bare readings, and so of the comparisons
                air.shift(most_pa)
        else:
            self._shift_pa += (self._wanted_pa - self._shift_pa) * CYCLE_S / _STEER_S
            air.copy(model)
            air.shift(self._shift_pa)
        if self.from_bulbs or self._heard():
            model.shift((air.pa - model.pa) * CYCLE_S / FOLLOW_S)
        # What keeps air saturated is dew, which will run out with no warning.
        most_pa = _MOST_SOURCE * full_pa if self._witnessed else usual_pa + SETTLED * full_pa / 2
        most_pa = 0 if self._saturated and not check.alarm else most_pa
        model.offset_pa = clamp(model.offset_pa, -SETTLED * full_pa, most_pa)
        model.pa = min(model.pa, full_pa)

    def weighed(self, weight: Weight, calm: bool) -> None:
        """If nothing better is steered by, correct the model as far as the beam is sure of its error."""
        beam, check = self.seen.beam, self.check
        if weight.added_g:
            beam.restart()
            if check.suspects == [TRAY] and not check.alarm:  # fresh water is why it jumped
                check.acquit()
        beam.weigh(weight, self.seen.moving_pa, calm)
        better = self.from_bulbs or self._heard() or LID in check.suspects or check.left_out == TRAY
        if beam.unsure_pa and not better:
            self.seen.correct(beam.sure_pa(beam.gap_pa))

    def vouched(self) -> bool:
        """Someone has looked at the sensors. True if the psychrometer is now to be taken as it reads."""
        gap_pa, check = self.seen.gaps_pa.get("psychrometer"), self.check
        # A dry bulb's error changes the RH three times as much as it does the vapour pressure.
        most_pa = SETTLED * self._full_pa / (3 if check.left_out == DRY else 1)
        refuted = gap_pa is None or self._saturated or (self._witnessed and abs(gap_pa) > most_pa)
        return bool(check.alarm) and not refuted

    def describe(self, state: State) -> None:
        check, rh = self.check, state.rh_pct / 100
        state.doubt, state.disputed = check.doubt(), check.sudden and not check.alarm
        state.tray_refuted = check.failing and check.suspects == [TRAY]
        state.rh_low_pct = 100 * max(min(self._low, rh) - LIMIT, 0)
        state.rh_high_pct = 100 * min(max(self._high, rh) + LIMIT, 1)
