"""Turns signs into alarms: when each counts, how long its response lasts, and when it is announced."""

from dewscale_fw import CYCLE_S
from dewscale_fw.hints import Say
from dewscale_fw.safety import CUT, UNTIL_CLEARED
from dewscale_fw.safety.faults import NAMES, message, row, unload_words

_REPEAT_S = 3600  # no alarm is announced twice within this, unless it has been cleared
# One that has come back is over only when it has stayed away for this: longer than a fault of the sun does.
_RETURN_S = 25 * 3600
_TRIAL = 3  # a part that is tried again has recovered when so many of its rests have passed since the sign


class Alarms:
    """A response lasts while its fault does. The alarm stays in `latched` until someone clears it."""

    def __init__(self, latched: int, say: Say) -> None:
        self.latched = latched
        self.active: dict[str, int] = {}  # name: seconds for which the response is still held
        self.cut = False
        self._say = say
        self._seen_s: dict[str, int] = {}
        self._announced_s: dict[str, int] = {}
        self._owed: dict[str, int] = {}  # announced, and not yet over: the time without a sign that ends it
        self._last_s: dict[str, int] = {}  # when each last counted
        self._now_s = 0
        for name in self.names():
            if row(name)[3] == UNTIL_CLEARED:
                self.active[name] = UNTIL_CLEARED

    def drop(self, absent: set[str]) -> None:
        """Forget the alarms of the parts that are not fitted."""
        for name in self.names():
            if name in absent:
                self.latched &= ~(1 << NAMES.index(name))
                self.active.pop(name, None)

    def names(self) -> list[str]:
        return [name for bit, name in enumerate(NAMES) if self.latched >> bit & 1]

    def sound(self, name: str, detail: str = "") -> None:
        """Latch an alarm, and announce it."""
        self.latched |= 1 << NAMES.index(name)
        self._announced_s[name] = self._now_s
        self._say("alarm", message(name, detail))
        unload_words()

    def update(self, seen: dict[str, str]) -> bool:
        """Take one cycle's signs, each with a detail for the message. True if the cooler is to be cut."""
        self._now_s += CYCLE_S
        if not (seen or self._seen_s or self.active or self._owed or self.cut):
            return False
        self._seen_s = {name: self._seen_s.get(name, 0) + CYCLE_S for name in seen}
        self.cut = False
        for name in sorted(set(seen) | set(self.active) | set(self._owed), key=NAMES.index):
            _, delay_s, response, hold_s = row(name)
            if name in seen and self._seen_s[name] >= delay_s:
                self._count(name, seen[name], hold_s)
                self.active[name] = hold_s
            elif self.active.get(name, 0) > 0:
                self.active[name] -= CYCLE_S
            elif self.active.get(name) == 0:
                del self.active[name]
            elif name in self._owed and hold_s >= 0 and self._now_s - self._last_s[name] > self._owed[name]:
                del self._owed[name]
                self._say("recovered", name + ": no longer seen.")
            self.cut = self.cut or (response == CUT and name in self.active)
        return self.cut

    def _count(self, name: str, detail: str, hold_s: int) -> None:
        """One cause is announced once, and again only if it comes back after it was said to be over."""
        now_s, latched = self._now_s, self.latched >> NAMES.index(name) & 1
        if name not in self._owed and not (
            latched and now_s - self._announced_s.get(name, -_REPEAT_S) < _REPEAT_S
        ):
            back = latched and now_s - self._last_s.get(name, -_RETURN_S) < _RETURN_S
            self._owed[name] = _RETURN_S if back else _TRIAL * hold_s
            self.sound(name, detail)
        self._last_s[name] = now_s

    def clear(self, overruled: str) -> None:
        """Drop every alarm and response but those whose sign is still there."""
        self._seen_s.pop(overruled, None)
        self.active = {name: hold_s for name, hold_s in self.active.items() if name in self._seen_s}
        self._owed = {name: quiet_s for name, quiet_s in self._owed.items() if name in self.active}
        self.latched = sum(1 << NAMES.index(name) for name in self.active)
