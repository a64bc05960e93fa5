"""Lines to and from the laptop, in bounded time and memory whatever it does."""

from dewscale_fw.hints import Iterable
from dewscale_fw.link import wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.board.pico import Board

_CHUNK_BYTES = 64  # one USB packet
_BACKLOG_BYTES = 3000  # an alarm's message takes about 250
_BACK_OFF_S = 30
_READ_BYTES = 64


class Port:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self._line = bytearray(wire.COMMAND_LIMIT_BYTES)
        self._length = -1  # of the line so far; -1 between lines, and in one that is too long
        self._quiet_until_s = 0
        self._outbox: list[bytes] = []
        self._sent = self._queued = 0  # bytes: of its first piece, and in all of it
        self.dropped = 0

    def send(self, line: bytes) -> None:
        """Queue a record, or count it as dropped: the journal has what matters."""
        if self._queued > _BACKLOG_BYTES:
            self.dropped += 1
        else:
            self.answer((line,))

    def answer(self, pieces: "Iterable[bytes]") -> None:
        """Queue what the host is waiting for, however long. Nothing is copied."""
        for piece in pieces:
            self._outbox.append(piece)
            self._queued += len(piece)

    def flush(self, uptime_s: int) -> bool:
        """Write one packet; True if the host took it. A sleeping host costs a second, then is left alone."""
        if not self._queued or uptime_s < self._quiet_until_s:
            return False
        chunk = self._outbox[0][self._sent : self._sent + _CHUNK_BYTES]
        taken = self._board.write(chunk)
        if taken is None:
            return False
        self._sent += taken
        if self._sent == len(self._outbox[0]):
            self._queued -= len(self._outbox.pop(0))
            self._sent = 0
        if taken < len(chunk):
            self._quiet_until_s = uptime_s + _BACK_OFF_S
        return taken == len(chunk)

    def receive(self) -> str | None:
        """Read a few bytes, and return a command's payload if they end a sound one."""
        for _ in range(_READ_BYTES):
            byte = self._board.read_byte()
            if byte is None:
                break
            if byte == 36:  # $
                self._length = 0
            elif byte in (10, 13):
                length, self._length = self._length, -1
                payload = wire.unseal(bytes(memoryview(self._line)[:length])) if length > 0 else None
                if payload is not None:
                    # The host is awake, and its answer must not wait behind old lines.
                    self._quiet_until_s = 0
                    if self._queued > _BACKLOG_BYTES // 2:
                        self._outbox, self._sent, self._queued = [], 0, 0
                    return payload
            elif 0 <= self._length < len(self._line):
                self._line[self._length] = byte
                self._length += 1
            else:
                self._length = -1
        return None
