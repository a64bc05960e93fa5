"""How the flash is shared. Two slots and the saves have their room set aside; the journal gets the rest."""

import os

BLOCK_BYTES = 4088  # of 4096, after littlefs's pointers
_INLINE_BYTES = 512
SLOTS = ("dewscale-a", "dewscale-b")
POINTER = "slot"  # the file that names the live one
SLOT_BLOCKS = 24  # no release may take more
_SAVE_BLOCKS = 6  # a second copy of the longest programme, and of the last block of an append
_FOLDER = 0x4000


def _contents(path: str) -> list[tuple[str, int | None]]:
    """Each file with its bytes, and each folder with None, after what it holds."""
    try:
        stat = os.stat(path)
    except OSError:
        return []
    if not stat[0] & _FOLDER:
        return [(path, stat[6])]
    return [entry for name in os.listdir(path) for entry in _contents(path + "/" + name)] + [(path, None)]


def blocks(size: int | None) -> int:
    """What a file or a folder (None) takes. A small file lies inside its folder's two blocks."""
    return 2 if size is None else 0 if size <= _INLINE_BYTES else -(-size // BLOCK_BYTES)


def spare_blocks() -> int:
    """What is free, if the slots are counted at their greatest size. Below 0, an update might not fit."""
    in_slots = sum([blocks(size) for slot in SLOTS for _, size in _contents(slot)])
    return int(os.statvfs(".")[3]) + in_slots - len(SLOTS) * SLOT_BLOCKS - _SAVE_BLOCKS


def reclaim() -> None:
    """Remove the previous firmware, which `dewscale flash` needs only while this one may fail to start."""
    try:
        with open(POINTER) as file:
            retired = SLOTS[1 - SLOTS.index(file.read())]
    except (OSError, ValueError):
        return  # copied by hand
    for path, size in _contents(retired):
        (os.rmdir if size is None else os.remove)(path)
