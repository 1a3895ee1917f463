"""What a run prints, taken in as it comes and in bounded memory: a capped log, and the competition's lines."""

import re

LOG_BYTES = 1 << 20
SOLUTION_BYTES = 64 << 20

_COLOUR = re.compile(rb"\x1b\[[0-9;]*m")
_LINE = re.compile(rb"\n([sovd])[ \t]([^\n]*)")


class Log:
    """Keeps the start and the end."""

    def __init__(self) -> None:
        self._head = bytearray()
        self._tail = bytearray()
        self._size = 0

    def feed(self, data: bytes) -> None:
        self._size += len(data)
        room = LOG_BYTES // 2 - len(self._head)
        self._head += data[:room]
        self._tail += data[room:]
        del self._tail[: -LOG_BYTES // 2]

    def content(self) -> bytes:
        dropped = self._size - len(self._head) - len(self._tail)
        gap = f"\n[... {dropped:,} bytes left out ...]\n" if dropped else ""
        return bytes(self._head + gap.encode() + self._tail)

    def ending(self) -> str:
        """The last lines, where solvers put their statistics and their complaints."""
        return _COLOUR.sub(b"", self.content()[-(1 << 16) :]).decode(errors="replace")

    def last_words(self) -> str:
        """The last line that is neither part of a stack trace nor a rule, to append to a message."""
        lines = [line for line in self.ending().splitlines() if re.search(r"[^\W_]", line) and not line[0].isspace()]
        return f"; its last line was: {lines[-1][:200]}" if lines else ""


class Answer:
    """The `s`, `o`, `v` and `d` lines of a solver's standard output. An empty chunk ends the input."""

    def __init__(self) -> None:
        self.statuses: list[str] = []
        self.cost: int | None = None  # of the last `o` line
        self.statistics: dict[str, int] = {}
        self._complete = b""
        self._values = bytearray()
        self._pending = bytearray(b"\n")

    def feed(self, data: bytes) -> None:
        finished, newline, rest = (data or b"\n").rpartition(b"\n")
        if newline:
            for kind, text in _LINE.findall(_COLOUR.sub(b"", bytes(self._pending) + finished)):
                self._take(kind, text.strip())
            self._pending = bytearray(b"\n")
        # Only a `v` line is worth keeping whole, and colour codes may precede its letter.
        if len(self._pending) < (SOLUTION_BYTES if b"v" in self._pending[:16] else 1024):
            self._pending += rest

    def solution(self) -> str | None:
        """The last whole instantiation, or else whatever the last `v` lines hold."""
        return (self._complete or self._values).decode(errors="replace") or None

    def _take(self, kind: bytes, text: bytes) -> None:
        if kind == b"v":
            self._take_values(text)
            return
        words = text[:200].decode(errors="replace")
        if kind == b"s":
            status = " ".join(words.upper().split())
            self.statuses = [*(each for each in self.statuses[-8:] if each != status), status]
        elif kind == b"o" and (cost := re.match(r"-?\d+(?!\S)", words)):
            self.cost = int(cost[0])
        elif kind == b"d" and (count := re.match(r"(\D+?)\s+(\d[\d,]*)(?!\S)", words)) and len(self.statistics) < 1000:
            self.statistics[count[1].upper()] = int(count[2].replace(",", ""))

    def _take_values(self, text: bytes) -> None:
        if b"<instantiation" in text:
            self._values.clear()
        if len(self._values) < SOLUTION_BYTES:
            self._values += text + b"\n"
        if b"</instantiation" in text:
            self._complete = bytes(self._values)
            self._values.clear()
