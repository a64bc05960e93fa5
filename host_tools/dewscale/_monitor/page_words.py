"""Messages are written for a terminal, and name commands. On a page they name its buttons instead."""

import re

# setting: label, unit, and the sign of a change that gives the object less protection
LIMITS = {
    "object_rh_min_pct": ("Lowest RH", "%RH", -1),
    "object_rh_max_pct": ("Highest RH", "%RH", 1),
    "object_air_min_c": ("Lowest temperature", "°C", -1),
    "object_air_max_c": ("Highest temperature", "°C", 1),
    "object_rh_pct_per_day": ("Fastest change in a day", "%RH", 1),
    "object_rh_pct_per_h": ("Fastest change in an hour", "%RH", 1),
}
# A command, as it follows "dewscale ", and what does the same on the pages. The first that fits is used.
_BUTTONS = (
    (r"clear", "Clear alarms"),
    (r"stop", "Stop"),
    (r"hold (\d+)", r"Go to \1 %RH, under Change the climate in a run"),
    (r"selftest", "Run the self-test"),
    (r"calibrate coefficient --reference-rh PCT", "Calibrate the coefficient, with its reading"),
    (r"calibrate salts", "Calibrate in salts"),
    (r"calibrate beam.*", "Calibrate the load cell"),
    (r"calibrate bulbs.*", "Calibrate the thermometers"),
    (r"calibrate (\w+).*", r"Calibrate the \1"),
    (r"flash --drop-oldest", "Install the firmware, with Make room ticked"),
    (r"flash", "Install the firmware"),
    (r"monitor.*", "Start a run"),
    (r"config object_.*", "Limits, by emptying their fields"),
    (r"config rig=(.+)", r"Save the kind of rig, with \1 chosen"),
    (r"config (.+)", r"Save the settings, with \1"),
    (r"export.*", "Workbook"),
)
_PLACES = (
    (r"calibrate|config", "the screen for settings and calibration"),
    (r"status.*", "the live page"),
    (r"ports", "the Chambers screen"),
)
_COMMAND = re.compile(
    r'(?:\b([Rr])un )?(?:"dewscale ([^"\n]+)"|\bdewscale (flash|calibrate(?: \w+)?)(?=\.|$))', re.M
)


def _instead(found: re.Match[str]) -> str:
    run, command = found[1], found[2] or found[3]
    for table, verbs in ((_BUTTONS, ("Press ", "press ")), (_PLACES, ("Open ", "open "))):
        for pattern, words in table:
            if fit := re.fullmatch(pattern, command):
                said = (verbs[run == "r"] if run else "") + fit.expand(words)
                opens_sentence = found.string.endswith(". ", 0, found.start())
                return said[0].upper() + said[1:] if opens_sentence else said
    return found[0]


def of(text: str) -> str:
    """A command that no page offers is left as it is."""
    text = _COMMAND.sub(_instead, text).replace("Ctrl-C stops", "the Stop button ends")
    text = text.replace("--reference-rh", "“Reference RH”")
    for name, (label, _, _) in LIMITS.items():
        text = text.replace(f"{name}=", f"“{label}” ")
    return text
