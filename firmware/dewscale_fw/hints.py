"""Names for annotations. MicroPython has no `typing`, and ignores them; `dewscale flash` leaves them out."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable as Callable
    from collections.abc import Iterable as Iterable
    from typing import Any as Any
    from typing import Final as Final

    Json = dict[str, Any]
    Say = Callable[[str, str], None]  # takes an event's kind and text
else:
    Any = Callable = Final = Iterable = Json = Say = object
