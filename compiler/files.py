"""The one place where files are read and written."""

import codecs
import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .errors import InputError, LimitError
from .source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path} is not a regular file")
        with path.open("rb") as file:
            data = file.read(min(limit, os.fstat(file.fileno()).st_size) + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise LimitError(f"the size of {path}", "file_size", limit)
    return data


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if min(even, odd) == 0 and max(even, odd) * 3 > len(data[:400]) > 3:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def decode_source(name: str, data: bytes) -> Source:
    """Text in any usual encoding. A legacy code page is read as Latin-1, which keeps every byte."""
    marked, encoding = marked_encoding(data), "utf-8"
    try:
        text = data.decode(marked or encoding)
    except UnicodeDecodeError:
        if marked not in (None, "utf-8-sig"):
            raise InputError(f"{name} starts as {marked} but is not valid {marked}") from None
        encoding = "latin-1"
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding)
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    # DOS editors end a file with Ctrl-Z.
    return Source(name, text.removesuffix("\x1a"), encoding)


def read_source(path: Path, limit: int) -> Source:
    return decode_source(str(path), read_bytes(path, limit))


def _compressed(file: IO[bytes], suffix: str) -> Any:
    if suffix == ".gz":
        import gzip

        # Without a name or a time in the header, the same content gives the same bytes.
        return gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=6, mtime=0)
    if suffix == ".xz":
        import lzma

        return lzma.LZMAFile(file, "wb", preset=2)
    return file


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that appears at `path` whole or not at all, compressed if it ends in .gz or .xz."""
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                yield device
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
        try:
            with partial.open("wb") as file, _compressed(file, path.suffix) as stream:
                yield stream
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode(errors="replace"))


def read_lines(path: Path) -> Iterator[bytes]:
    """The lines of a file that may be compressed."""
    import gzip
    import lzma
    import zlib

    try:
        with path.open("rb") as file:
            magic = file.peek(6)
            if magic.startswith(b"\x1f\x8b"):
                with gzip.open(file) as decompressed:
                    yield from decompressed
            elif magic.startswith(b"\xfd7zXZ"):
                with lzma.open(file) as decompressed:
                    yield from decompressed
            elif encoding := marked_encoding(magic):
                yield from (line.encode() for line in io.TextIOWrapper(file, encoding, errors="replace"))
            else:
                yield from file
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
