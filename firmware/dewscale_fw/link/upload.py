"""Takes in a recorded climate, beside any that is being replayed. It is loaded only for an upload."""

import os
from binascii import a2b_base64

from dewscale_fw import checks
from dewscale_fw.checks import Refused
from dewscale_fw.hints import Json
from dewscale_fw.programme import replay
from dewscale_fw.store import room, storage

_PATH = "%s/%s-new" % (storage.FOLDER, storage.REPLAY)


def _size() -> int:
    try:
        return int(os.stat(_PATH)[6])
    except OSError:
        return 0


def receive(arguments: Json) -> Json:
    """Add a piece. One at offset 0 begins afresh."""
    try:
        data = a2b_base64(checks.text("data", arguments.get("data"), 2000))
    except ValueError:
        raise Refused("data must be in base64")
    offset = checks.number("offset", arguments.get("offset"), 0, replay.LIMIT_BYTES - len(data), whole=True)
    if not offset:
        room.reclaim()
        storage.make_folder(storage.FOLDER)
    elif offset != _size():
        raise Refused("the recorded climate did not all arrive; send it again")
    with open(_PATH, "ab" if offset else "wb") as file:
        file.write(data)
    return {}


def fit(step: Json, settings: Json) -> str:
    """Leave out the temperature if it cannot be replayed, and say whether it is."""
    if "air_c" not in step:
        return " Temperature is not replayed."
    if settings["air_unit"]:
        return " Temperature is replayed too."
    for key in replay.AIR_KEYS:
        del step[key]
    return " Temperature is not replayed: no air unit is fitted."


def commit(step: Json) -> None:
    """Check the upload, and give it its name. It is the saving of the programme that switches to it."""
    if not replay.sound_header(_PATH, step["replay"]):
        raise Refused("the recorded climate did not all arrive; send it again")
    os.rename(_PATH, replay.path(step["replay"]))
