"""Checks of numbers that come from outside. The laptop runs the same ones before it sends anything."""

from dewscale_fw.hints import Any


class Refused(Exception):
    """A request that is not carried out. The message says why; `key` names the entry at fault."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


def number(key: str, value: Any, low: float, high: float, whole: bool = False) -> Any:
    """Return the value if it is a number in range. NaN fails the comparison, and so is refused too."""
    if type(value) not in ((int,) if whole else (int, float)) or not low <= value <= high:
        kind = "a whole number" if whole else "a number"
        raise Refused("%s must be %s from %.8g to %.8g" % (key, kind, low, high), key)
    return value


def text(key: str, value: Any, limit_bytes: int) -> str:
    if not isinstance(value, str) or not 0 < len(value.encode()) <= limit_bytes:
        raise Refused("%s must be text of 1 to %d bytes" % (key, limit_bytes), key)
    return value
