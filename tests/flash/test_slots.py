"""The update on real littlefs."""

import hashlib
import os

import pytest

from bench.emulator.disk import Disk
from dewscale import DewscaleError
from dewscale._board.line import LineDown
from dewscale._flash.compiler import short_names
from dewscale._flash.slots import SLOTS, Slots, blocks
from dewscale.sim.flash import BOARD_BLOCKS
from dewscale_fw.store import room
from tests.flash import released

# After each half of every write and erase, mount the flash afresh and note what a start would find.
WATCH = """
import binascii, hashlib, vfs
found, cuts = [], 0
def sha(fs, *paths):
    digest = hashlib.sha256()
    try:
        for path in paths:
            with fs.open(path, "rb") as file:
                digest.update(file.read())
    except OSError:
        return None
    return binascii.hexlify(digest.digest()).decode()
def walk(fs, path):
    try:
        for name, kind, *_ in list(fs.ilistdir(path)):
            yield from walk(fs, path + "/" + name) if kind == 0x4000 else [path + "/" + name]
    except OSError:
        yield path
def look(*_):
    global cuts
    cuts += 1
    fs = vfs.VfsLfs2(flash, readsize=256, progsize=256)
    slot = fs.open("slot", "r").read() if sha(fs, "slot") else "none"
    state = [sha(fs, *sorted(walk(fs, slot)))] + [sha(fs, name) for name in OTHERS]
    if state not in found[-1:]:
        found.append(state)
flash.before_change = look
"""


def sha(*contents):
    return hashlib.sha256(b"".join(contents)).hexdigest()


def whole(files):
    return sha(*(files[name] for name in sorted(files)))


def marked(files, mark):
    """Another version, in which every file differs."""
    return {name: content + b"#" + mark for name, content in files.items()}


def few(files):
    return files | {"modules": files["modules"][:9000]}


def install(disk, files):
    said = []
    Slots(disk, said.append).install(files)
    return " ".join(said)


def live(disk, files):
    slot = disk.read("slot").decode()
    return {name: disk.read(f"{slot}/{name}") for name in files}


def root(disk):
    return set(disk.value("os.listdir()"))


def test_a_cut_at_any_write_leaves_the_old_firmware_or_the_new(disk, files):
    old, new = marked(files, b"old"), marked(files, b"new")
    install(disk, marked(files, b"older"))
    install(disk, old)
    disk.run("os.mkdir('data')")
    disk.write("data/settings", b"precious")
    disk.run(f"OTHERS = ['boot.py', 'main.py', 'data/settings']\n{WATCH}")
    install(disk, new)
    disk.run("look()")
    assert disk.value("cuts") > 200
    kept = sha(b"precious")
    assert disk.value("found") == [
        [whole(old), sha(old["boot.py"]), sha(old["main.py"]), kept],
        [whole(new), sha(old["boot.py"]), sha(old["main.py"]), kept],
        [whole(new), sha(new["boot.py"]), sha(old["main.py"]), kept],
        [whole(new), sha(new["boot.py"]), sha(new["main.py"]), kept],
    ]


def test_a_cut_first_flash_neither_loses_another_program_nor_runs_half_of_it(disk, files):
    files = few(files)
    disk.write("boot.py", b"own boot")
    disk.write("main.py", b"own main")
    others = ["boot.py", "main.py", "boot.py.bak", "main.py.bak"]
    disk.run(f"OTHERS = {others}\n{WATCH}")
    said = install(disk, files)
    disk.run("look()")
    own_boot, own_main = sha(b"own boot"), sha(b"own main")
    ours = [whole(files), sha(files["boot.py"]), sha(files["main.py"])]
    for firmware, boot, main, boot_backup, main_backup in disk.value("found"):
        assert own_boot in (boot, boot_backup)
        assert own_main in (main, main_backup)
        assert main is None or [firmware, boot, main] in ([None, own_boot, own_main], ours)
    assert disk.value("found")[-1] == [*ours, own_boot, own_main]
    assert "boot.py.bak" in said
    assert "main.py.bak" in said


def test_flashing_again_completes_an_update_that_was_cut(tmp_path, files):
    old, new = marked(few(files), b"old"), marked(few(files), b"new")
    image = tmp_path / "disk"
    with Disk(image) as disk:
        install(disk, old)
    before = image.read_bytes()
    for cut in range(1, 1000, 13):
        image.write_bytes(before)
        with Disk(image) as disk:
            disk.run(
                f"left = {cut}\ndef count(*_):\n global left\n left -= 1\n"
                " if left <= 0: raise SystemExit\nflash.before_change = count"
            )
            try:
                install(disk, new)
                break
            except LineDown:
                pass
        with Disk(image) as disk:
            install(disk, new)
            assert live(disk, new) == new
            assert disk.read("main.py") == new["main.py"]
            assert "dewscale-new" not in root(disk)
    assert 50 < cut < 990


def test_an_edited_main_is_kept_and_earlier_backups_too(disk, files):
    files = few(files)
    install(disk, files)
    assert "bak" not in install(disk, marked(files, b"2"))
    for edit in (b"first edit", b"second edit"):
        disk.write("main.py", edit)
        install(disk, files)
    assert (disk.read("main.py.bak"), disk.read("main.py.bak2")) == (b"first edit", b"second edit")
    assert root(disk) == {*SLOTS, "slot", "boot.py", "main.py", "main.py.bak", "main.py.bak2"}


def test_a_file_that_the_new_version_lacks_does_not_linger(disk, files):
    files = few(files)
    install(disk, files | {"gone.mpy": b"x"})
    install(disk, files)
    install(disk, files)
    assert disk.value(f"kind('{SLOTS[0]}/gone.mpy')") is None


def test_a_damaged_upload_is_not_used(disk, files):
    old = few(files)
    install(disk, old)
    slots = Slots(disk, lambda _: None)
    disk.run("sound = append\nappend = lambda path, text: sound(path, text[4:] if 'mod' in path else text)")
    with pytest.raises(DewscaleError, match="modules reads back wrongly"):
        slots.install(marked(old, b"new"))
    assert live(disk, old) == old


def test_a_full_flash_is_explained_and_left_as_it_was(disk, files):
    install(disk, files)
    disk.run(f"with open('photos', 'wb') as file: file.write(bytes({4080 * (disk.free_blocks() - 10)}))")
    free, names = disk.free_blocks(), root(disk)
    with pytest.raises(DewscaleError, match=r"too full.*not Dewscale's"):
        install(disk, marked(files, b"new"))
    assert live(disk, files) == files
    assert root(disk) == names
    assert disk.free_blocks() >= free - 2


def test_a_slot_takes_at_most_24_blocks(disk, files):
    install(disk, files)
    before = disk.free_blocks()
    disk.run(f"remove({SLOTS[0]!r})")
    # MicroPython's statvfs meets a folder's blocks twice: in littlefs's list, and again in the parent folder.
    freed = disk.free_blocks() - before - room.blocks(None)
    assert freed == blocks(files) <= room.SLOT_BLOCKS == 24


def largest(files):
    padding = (room.SLOT_BLOCKS - blocks(files)) * room.BLOCK_BYTES
    return files | {"modules": files["modules"] + os.urandom(padding)}


# The firmware's own store, at the disk's prompt. `fill` lets the ring come round, then fills a segment.
STORE = """
import sys
sys.path.insert(0, open("slot").read())
from dewscale_fw.store import journal, room
ring = journal.Journal(1)
def oldest():
    return ring.read(0, 0, 0)[1] >> 16
def fill():
    before = oldest()
    while ring.end() & 0xFFFF < 16_000 or oldest() == before:
        ring.append([bytes(200)] * 20)
"""


@pytest.fixture(scope="module")
def make_room():
    return f"ring.{short_names()['make_room']}()"


@pytest.mark.parametrize("board", BOARD_BLOCKS)
def test_a_full_journal_leaves_room_for_the_largest_update_and_loses_nothing_to_it(
    tmp_path, files, board, make_room
):
    with Disk(tmp_path / "disk", BOARD_BLOCKS[board]) as disk:
        install(disk, files)
        disk.write("photos", bytes(30_000))
        disk.run(f"{STORE}\nfill()")
        kept = disk.value("os.listdir('data/journal')")
        for _ in range(2):
            install(disk, largest(files))
            disk.run(make_room)
        assert disk.value("os.listdir('data/journal')") == kept
        assert 4 <= disk.free_blocks() < 16


def test_a_cut_while_the_previous_firmware_is_removed_leaves_the_live_one(disk, files):
    install(disk, marked(files, b"old"))
    install(disk, files)
    disk.run(f"{STORE}\nOTHERS = []\n{WATCH}\nroom.reclaim()\nlook()")
    assert disk.value("found") == [[whole(files)]]
    assert root(disk) == {SLOTS[1], "slot", "boot.py", "main.py"}


def test_a_cut_at_any_write_leaves_release_0_1_0_or_this_firmware(tmp_path, old_tree, files):
    """boot.py and main.py stay as they are, so either firmware is started by the same two files."""
    image = released.old_board(old_tree, tmp_path / "disk", times=2)
    with Disk(image) as disk:
        disk.run(f"OTHERS = ['boot.py', 'main.py']\n{WATCH}\nlook()")
        install(disk, files)
        Slots(disk, print).switch(SLOTS[1])  # as when the new one does not start
        disk.run("look()")
        old, new, back = disk.value("found")
    assert new == [whole(files), sha(files["boot.py"]), sha(files["main.py"])]
    assert (back, old[1:]) == (old, new[1:])
