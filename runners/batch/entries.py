"""Folders and zip files as one kind of tree. Nothing is unpacked to the disk."""

import io
import os
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from cfc import tuning
from cfc.archives import is_clutter, is_outside, members, unpacking
from cfc.errors import InputError, LimitError
from cfc.files import read_bytes
from cfc.includes import normal


@dataclass(eq=False)
class Entry:
    """A folder has `children`. `path` is the name that users see, and `real` the place on the disk, if any.

    One with a `problem` cannot be read. That of a link is lifted where it stays within a student's own folder.
    """

    path: str
    children: "list[Entry] | None" = None
    reader: Callable[[int], bytes] = field(default=bytes, repr=False)
    real: Path | None = None
    problem: str = ""

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @property
    def suffix(self) -> str:
        return "" if self.children is not None else posixpath.splitext(self.path)[1].lower()

    def read(self, limit: int) -> bytes:
        if self.problem:
            raise InputError(self.problem)
        return self.reader(limit)

    def files(self, is_skipped: "Callable[[Entry], bool]" = lambda _: False) -> "Iterator[Entry]":
        if self.children is None:
            yield self
        for child in self.children or ():
            yield from () if is_skipped(child) else child.files(is_skipped)


def on_disk(path: Path, depth: int = 0, *, is_trusted: bool = False) -> Entry:
    """A link is followed only if it `is_trusted`, as one that the teacher names is."""
    entry = Entry(normal(path), None, partial(read_bytes, path), Path(os.path.realpath(path)))
    if path.is_symlink() and not is_trusted:
        entry.problem = f"{entry.path} is a link that leads out of its submission, and is not followed"
    elif path.is_dir():
        entry.children = []
        try:
            if not (depth and is_clutter(path.name)) and depth <= tuning.MOST_NESTED_FOLDERS:
                entry.children = [on_disk(child, depth + 1) for child in sorted(path.iterdir())]
        except OSError as error:
            entry.children, entry.problem = None, f"cannot read {entry.path}: {error.strerror}"
    return entry


def unzipped(archive: Entry, limits: list[int]) -> Entry:
    """A zip file as a folder. It uses up some of the `limits`, on bytes and members."""
    root = Entry(archive.path, [])
    folders, files = {"": root}, dict[str, Entry]()

    def folder(name: str) -> Entry:
        if name not in folders:
            folders[name] = Entry(f"{root.path}/{name}", [])
            _add(folder(posixpath.dirname(name)), folders[name])
        return folders[name]

    with unpacking(archive.path):
        listed = members(_opened(archive), archive.path, *limits)
    limits[:] = limits[0] - sum(member.file_size for member in listed), limits[1] - len(listed)
    for member, given in sorted(listed.items(), key=lambda item: item[1]):
        parts = [part for part in given.split("/") if part not in ("", ".", "..")][: tuning.MOST_NESTED_FOLDERS]
        name = normal("/".join(parts))
        if parts and given.endswith("/"):
            folder(name)
        elif name in files:
            files[name].problem = f"{archive.path} has two members called {name}"
        elif parts:
            files[name] = entry = Entry(f"{root.path}/{name}", None, partial(_member, archive, member))
            entry.problem = f"{archive.path} has a member outside its folder: {given}" * is_outside(given)
            _add(folder(posixpath.dirname(name)), entry)
    return root


def _add(folder: Entry, child: Entry) -> None:
    assert folder.children is not None
    folder.children.append(child)


@lru_cache(maxsize=16)
def _opened(archive: Entry) -> zipfile.ZipFile:
    if archive.real and not archive.problem:
        return zipfile.ZipFile(archive.real)
    return zipfile.ZipFile(io.BytesIO(archive.read(tuning.LARGEST_SUBMISSION[0])))


def _member(archive: Entry, member: zipfile.ZipInfo, limit: int) -> bytes:
    if member.file_size > limit:
        raise LimitError(f"the size of {member.filename}", "file_size", limit)
    with unpacking(f"{member.filename} of {archive.path}"):
        return _opened(archive).read(member)
