"""What a programme may contain. The laptop turns a TOML file into this form, with times in seconds."""

from dewscale_fw import checks
from dewscale_fw.checks import Refused
from dewscale_fw.hints import Any, Json

MAX_STEPS = 64
MAX_TOTAL_STEPS = 60_000
_YEAR_S = 366 * 86_400

# the key that gives a step its kind: the mode in the records
MODES = {"rh_pct": "rh", "dew_c": "dew", "flux_g_per_h": "flux"}

RANGES = {
    "rh_pct": (5, 98),
    "dew_c": (1, 40),
    "flux_g_per_h": (-20, 20),
    "air_c": (15, 35),
    "duration_s": (2, _YEAR_S),
    "ramp_s": (2, _YEAR_S),
    "amplitude": (-50, 50),
    "period_s": (60, _YEAR_S),
    "rh_min_pct": (5, 98),
    "rh_max_pct": (5, 98),
    "until_within_pct": (0.05, 50),
    "until_steady_g_per_h": (0.0001, 20),
    "steady_window_s": (1200, _YEAR_S),
    "max_wait_s": (2, _YEAR_S),
}
DEFAULTS = {"rh_min_pct": 30, "rh_max_pct": 85, "steady_window_s": 6 * 3600, "max_wait_s": 7 * 86_400}
WAITS = ("until_within_pct", "until_steady_g_per_h")

# key: it means nothing without one of these
_NEEDS = {
    "amplitude": ("period_s",),
    "period_s": ("amplitude",),
    "ramp_s": ("rh_pct", "dew_c", "air_c"),
    "rh_min_pct": ("flux_g_per_h",),
    "rh_max_pct": ("flux_g_per_h",),
    "until_within_pct": ("rh_pct", "dew_c"),
    "until_steady_g_per_h": ("rh_pct", "dew_c"),
    "steady_window_s": ("until_steady_g_per_h",),
    "max_wait_s": WAITS,
}


def kind(step: Json) -> str:
    return next(key for key in MODES if key in step)


def option(step: Json, key: str) -> Any:
    return step.get(key, DEFAULTS.get(key, 0))


def check_step(step: Any) -> None:
    if isinstance(step, dict) and "replay" in step:
        from dewscale_fw.programme import replay

        replay.check(step, RANGES["rh_pct"], RANGES["air_c"])
        return
    if not isinstance(step, dict) or sum(key in step for key in MODES) != 1:
        raise Refused("a step needs exactly one of rh_pct, dew_c and flux_g_per_h")
    for key, value in step.items():
        if key not in RANGES:
            raise Refused("a step has an unknown key", key)
        checks.number(key, value, *RANGES[key], whole=key.endswith("_s"))
        if key in _NEEDS and not any(other in step for other in _NEEDS[key]):
            raise Refused("%s needs %s" % (key, " or ".join(_NEEDS[key])), key)
    if "duration_s" not in step and not any(key in step for key in WAITS):
        raise Refused("a step needs duration_s, or something to wait for")
    if option(step, "ramp_s") > option(step, "duration_s"):
        raise Refused("ramp_s must not be longer than duration_s", "ramp_s")
    if option(step, "rh_min_pct") >= option(step, "rh_max_pct"):
        raise Refused("rh_min_pct must be below rh_max_pct", "rh_min_pct")
    key = kind(step)
    low, high = RANGES[key]
    swing = abs(option(step, "amplitude"))
    if not low <= step[key] - swing <= step[key] + swing <= high:
        raise Refused("amplitude takes %s outside %g to %g" % (key, low, high), "amplitude")


def check(programme: Json) -> None:
    """A programme is {name, repeat, then, steps}. With no steps, only its `then` is left: a hold, or off."""
    steps = programme["steps"]
    checks.text("name", programme["name"], 60)
    if len(steps) > MAX_STEPS:
        raise Refused("a programme may have at most %d steps" % MAX_STEPS)
    checks.number("repeat", programme["repeat"], 1, MAX_TOTAL_STEPS // max(len(steps), 1), whole=True)
    if programme["then"] not in ("hold", "off"):
        try:
            checks.number("then", programme["then"], *RANGES["rh_pct"])
        except Refused:
            raise Refused('then must be "hold", "off" or an RH from %g to %g' % RANGES["rh_pct"], "then")
    for step in steps:
        check_step(step)
        if "replay" in step and len(steps) * programme["repeat"] > 1:
            raise Refused("a replay must be a programme's only step, run once")


def holding(then: float | str, air_c: float | None = None) -> Json:
    programme: Json = {"name": "off" if then == "off" else "hold", "repeat": 1, "then": then, "steps": []}
    return programme if air_c is None else dict(programme, air_c=air_c)
