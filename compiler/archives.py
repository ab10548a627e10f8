"""Unpacking zip files that other people made."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_NAME_IS_UTF_8 = 0x800


def is_clutter(name: str) -> bool:
    """Whether a file or folder was added by a system or a tool, and not by a person."""
    return name.startswith((".", "cmake-build-")) or name in ("__MACOSX", "CMakeFiles", "Thumbs.db", "desktop.ini")


@contextmanager
def unpacking(name: object) -> Iterator[None]:
    import lzma
    import zipfile
    import zlib

    try:
        yield
    except (OSError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot unpack {name}: {getattr(error, 'strerror', None) or error}") from None


def members(archive: "ZipFile", name: object, most_bytes: int, most_members: int) -> dict["ZipInfo", str]:
    """Each with its name, which ends in a slash for a folder. None yields more bytes than it declares."""
    listed = archive.infolist()
    if len(listed) > most_members:
        raise InputError(f"{name} has {len(listed):,} members; cfc unpacks at most {most_members:,}")
    if (size := sum(member.file_size for member in listed)) > most_bytes:
        raise InputError(f"{name} would unpack to {size:,} bytes; cfc unpacks at most {most_bytes:,}")
    return {member: _name_of(member).replace("\\", "/") for member in listed}


def _name_of(member: "ZipInfo") -> str:
    """Many archivers write UTF-8 without saying so."""
    with suppress(UnicodeError):
        if not member.flag_bits & _NAME_IS_UTF_8:
            return member.filename.encode("cp437").decode()
    return member.filename


def is_outside(name: str) -> bool:
    return name.startswith("/") or ".." in PurePosixPath(name).parts or name[1:2] == ":"


def unpack(archive: Path, folder: Path, most_bytes: int, most_members: int) -> None:
    """Nothing is written unless the whole listing is acceptable."""
    import shutil
    import zipfile

    with unpacking(archive), zipfile.ZipFile(archive) as opened:
        names = members(opened, archive, most_bytes, most_members)
        if outside := next(filter(is_outside, names.values()), None):
            raise InputError(f"{archive} has a member outside its folder: {outside}")
        folder.mkdir(parents=True, exist_ok=True)
        for member, name in names.items():
            (folder / name.rpartition("/")[0]).mkdir(parents=True, exist_ok=True)
            if name.endswith("/"):
                continue
            if (folder / name).exists():
                raise InputError(f"{archive} has two members called {name}")
            with opened.open(member) as packed, (folder / name).open("xb") as file:
                shutil.copyfileobj(packed, file)
