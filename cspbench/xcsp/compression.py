"""Reads whatever gzip, bzip2 and xz would unpack, and tells which from the content."""

import io
from importlib import import_module
from typing import IO

# The usual starts, so that a damaged file is still taken for what it was.
_MARKS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma", b"\x5d\0\0": "lzma"}
_BLOCK = 1 << 16


def is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and 0 in head[:257]


def decompressed(file: io.BufferedReader) -> IO[bytes]:
    """The file itself, if it is not compressed."""
    module = _module_for(file.peek(_BLOCK))
    if module == "lzma":
        return io.BufferedReader(_LzmaStreams(file))
    stream: IO[bytes] = import_module(module).open(file) if module else file
    return stream


def _module_for(head: bytes) -> str | None:
    if is_tar(head) or head.lstrip().startswith(b"<"):
        return None
    marked = next((module for mark, module in _MARKS.items() if head.startswith(mark)), None)
    return marked or ("lzma" if _unpacks_as_lzma(head) else None)


def _unpacks_as_lzma(head: bytes) -> bool:
    """A .lzma file has no mark. Text before some zeros can pass for the header of an empty one, so ask for a byte."""
    import lzma

    try:
        return bool(lzma.LZMADecompressor().decompress(head, 1))
    except lzma.LZMAError:
        return False


class _LzmaStreams(io.RawIOBase):
    """`lzma.open` fails on the zeros that may follow a stream, or silently ends there."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file = file
        self._position = 0
        self._start_stream(b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, position: int, whence: int = io.SEEK_SET) -> int:
        assert whence == io.SEEK_SET
        if position < self._position:
            self._position = self._file.seek(0)
            self._start_stream(b"")
        while self._position < position and self._unpack(min(position - self._position, _BLOCK)):
            pass
        return self._position

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._unpack(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _start_stream(self, head: bytes) -> None:
        import lzma

        self._stream, self._unread, self._has_ended = lzma.LZMADecompressor(), head, False

    def _unpack(self, most: int) -> bytes:
        while not self._has_ended:
            if self._stream.eof:
                self._start_next_stream()
                continue
            packed = b""
            if self._stream.needs_input:
                packed, self._unread = self._unread or self._file.read(_BLOCK), b""
                if not packed:
                    raise EOFError("it ends before its stream does")
            if data := self._stream.decompress(packed, most):
                self._position += len(data)
                return data
        return b""

    def _start_next_stream(self) -> None:
        """Whatever else may follow the last one is ignored."""
        rest = self._stream.unused_data
        while not rest.lstrip(b"\0") and (rest := self._file.read(_BLOCK)):
            pass
        rest = rest.lstrip(b"\0")
        rest += self._file.read(max(_BLOCK - len(rest), 0))
        if _module_for(rest) == "lzma":
            self._start_stream(rest)
        else:
            self._has_ended = True
