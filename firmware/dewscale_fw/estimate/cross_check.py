"""Which sensor is wrong. docs/faults.md gives the same rule in words.

1. The sensors are compared with each other. While every comparison passes, the psychrometer is believed.
2. When one fails, each part is left out in turn. The suspects are those without which the rest agree best.
   A sensor that has jumped, as the thing that it measures cannot, is the only suspect.
3. Control does without the likeliest suspect, or steers half way if none is likelier, until the comparisons
   have passed well for some minutes.
"""

BLOCK_S = 10  # between comparisons
# What can be wrong, likeliest first. The lid stands for any real water that the model has not foreseen.
WET, LID, DRY, HYGROMETER, TRAY, BEAM = "wet", "lid", "dry", "hygrometer", "tray", "beam"
PARTS = (WET, LID, DRY, HYGROMETER, TRAY, BEAM)
_WORDS = {WET: "wet bulb", DRY: "dry bulb", TRAY: "tray thermometer", BEAM: "load cell or fan"}
_ALARMS = {DRY: "dry-wrong", HYGROMETER: "hygrometer-wrong", TRAY: "tray-wrong", BEAM: "tray-wrong"}
HALF = "half"
# Each comparison, and the parts that could make it fail.
_DEPENDS_ON = {
    "psychrometer-model": (WET, DRY, TRAY, BEAM, LID),
    "psychrometer-beam": (WET, DRY, TRAY, BEAM),
    "hygrometer-model": (HYGROMETER, TRAY, BEAM, LID),
    "hygrometer-beam": (HYGROMETER, TRAY, BEAM),
    "wet-hygrometer": (WET, HYGROMETER),
    "dry-hygrometer": (DRY, HYGROMETER),
    # Hints only tell suspects apart, and raise no doubt: the model is usually right, and air near the tray.
    "beam-model": (TRAY, BEAM, LID),
    "psychrometer-tray": (WET, DRY, TRAY, LID),
    "hygrometer-tray": (HYGROMETER, TRAY, LID),
    "beam-tray": (BEAM, LID),
}
_AS_GOOD = 0.5  # explanations within this of the best, in squared tolerances, cannot be told from it
_ALARM_S = 240  # a wet bulb needs three minutes to settle, so a shorter doubt is not announced
_LONGEST_S = 600  # in this the beam will have found any real water; a mended sensor must agree as long


class CrossCheck:
    """`left_out` is the part that control does without, `HALF`, or None. `alarm` announces the doubt."""

    def __init__(self, suspects: list[str], alarm: str | None, sudden: bool, wick: bool) -> None:
        self.suspects, self.alarm, self.sudden, self._wick = suspects, alarm, sudden, wick
        self.left_out = suspects[0] if suspects else None
        self._doubt_s, self.failing = _LONGEST_S if alarm else 0, False

    def acquit(self) -> None:
        self.suspects, self.alarm, self.left_out, self.sudden, self._doubt_s = [], None, None, False, 0

    def jumper(self) -> str | None:
        """The only suspect of a sudden fault."""
        return self.suspects[0] if self.sudden and len(self.suspects) == 1 else None

    def jumped(self, part: str) -> None:
        if not self.alarm and len(self.suspects) != 1:
            self.suspects, self.left_out, self.sudden, self._doubt_s = [part], part, True, _ALARM_S // 2

    def doubt(self) -> tuple[str, str] | None:
        """The alarm, and the detail of its message."""
        if not self.alarm:
            return None
        return self.alarm, "suspected: " + ", ".join([_WORDS.get(part, part) for part in self.suspects])

    def judge(self, errors: dict[str, float], hints: dict[str, float], witnessed: bool) -> None:
        """Both are in tolerances. It is `witnessed` if a beam or a hygrometer would notice real water."""
        jumped, before = self.jumper(), self.left_out
        if any(abs(size) > 1 and jumped not in _DEPENDS_ON[name] for name, size in errors.items()):
            self._find_suspects(errors, hints)
        suspects = self.suspects
        if not suspects:
            return
        moister = _moister(errors) if self._wick else -1
        self.left_out = _likeliest(suspects, moister)
        # The doubt grows while the first suspect's comparisons fail, and fades while they pass well.
        passes, waits_s = (1, _LONGEST_S) if LID in suspects else (0.5, _ALARM_S)
        self.failing = any(abs(errors[name]) > passes for name in errors if suspects[0] in _DEPENDS_ON[name])
        fading_s = BLOCK_S // 5 if jumped and not self.alarm else BLOCK_S  # the air is slow to show a jump
        self._doubt_s = min(self._doubt_s + (BLOCK_S if self.failing else -fading_s), _LONGEST_S)
        if self._doubt_s < 0:
            self.acquit()
        elif self._doubt_s == _LONGEST_S and LID in suspects and witnessed:  # and not refuted
            self.left_out = LID
        elif self._doubt_s >= waits_s and (not self.alarm or self.left_out not in (before, HALF)):
            wet = "wet-wrong" if moister < 0 else "wick-dry" if self.sudden or moister > 2 else "wick-fouled"
            named = self.left_out == WET and LID not in suspects
            self.alarm = wet if named else _ALARMS.get(self.left_out, "sensors-disagree")

    def _find_suspects(self, errors: dict[str, float], hints: dict[str, float]) -> None:
        quick = abs(errors.get("psychrometer-model", 0)) > 1
        if not self.suspects:
            self.sudden = quick or _misfit(WET, hints) > _AS_GOOD
        misfits = [_misfit(part, errors) + _misfit(part, hints) for part in PARTS]
        fitting = [part for part, misfit in zip(PARTS, misfits) if misfit < min(misfits) + _AS_GOOD]
        # What is known of how a sudden fault began, or was known before a reset, is not forgotten.
        kept = self.sudden or (self.alarm and LID in fitting)
        self.suspects = [part for part in self.suspects if part in fitting and kept] or fitting
        if self.alarm and self.jumper() and not quick:  # singled out only by how far it has crept
            self.sudden = False


def _misfit(part: str, differences: dict[str, float]) -> float:
    """How badly the rest disagree when this part is left out."""
    return sum([size * size for name, size in differences.items() if part not in _DEPENDS_ON[name]])


def _moister(errors: dict[str, float]) -> float:
    """How far the psychrometer stands above its best witness."""
    by_hygrometer, by_model = errors.get("wet-hygrometer", 0), errors.get("psychrometer-model", 0)
    if abs(by_hygrometer) > 0.5:
        return by_hygrometer
    return by_model if abs(by_model) >= 1 else errors.get("psychrometer-beam", by_model)


def _likeliest(suspects: list[str], moister: float) -> str:
    """A failing wick reads too moist. It is likelier than a failing thermometer, but not than the rest."""
    if suspects[0] != WET or len(suspects) == 1 or (moister >= 0 and HYGROMETER not in suspects):
        return suspects[0]
    return LID if LID in suspects and moister < 0 else HALF
