"""The optional parts: a module each, named as in `board.parts`, and loaded only if the part is fitted.

Each has a class `Fitted`, which is an `Extra`.
"""

from dewscale_fw.board import parts
from dewscale_fw.checks import Refused
from dewscale_fw.hints import Any, Json, Say

_STEP_NEEDS = (("air_c", "air_unit"), ("flux_g_per_h", "beam"), ("until_steady_g_per_h", "beam"))


def module(name: str) -> Any:
    return __import__("dewscale_fw.extras." + name, None, None, ("Fitted",))


def fit(settings: Json, before: Json, say: Say) -> Json:
    """The `Extra` of each optional part that is fitted. One that was there `before` is kept."""
    fitted = {}
    for part in parts.fitted(settings)[1:]:
        if not part.default:
            fitted[part.name] = before.get(part.name) or module(part.name).Fitted(say)
            fitted[part.name].configure(settings)
    return fitted


def need(part: str, what: str, settings: Json) -> None:
    if not settings[part]:
        raise Refused(
            '%s needs the %s, which is not fitted; if it is, run "dewscale config %s=true"'
            % (what, part.replace("_", " "), part)
        )


def admit(programme: Json, settings: Json) -> None:
    """Refuse a programme that needs a part which is not fitted, or that goes beyond the object's limits."""
    if not programme["steps"] and programme["then"] == "off":
        return
    need("cooler", "holding a climate", settings)
    for step in [programme] + programme["steps"]:
        for key, part in _STEP_NEEDS:
            if key in step:
                need(part, key, settings)
    if parts.LIMITS in parts.fitted(settings):
        module("limits").check(programme, settings)
