"""How the downloads of Moodle, Canvas, VPL and Gradescope say whose each file is."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cfc.errors import InputError
from cfc.files import decode_source, yaml_mapping

from .entries import Entry

_MOODLE = re.compile(r"(?P<prefix>(?P<name>.+)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext))_?(?P<file>.*)")
_ANONYMOUS = re.compile(r"(?P<prefix>(?:LATE_)?(?P<name>anon_[A-Za-z0-9]+))_\d+_(?P<file>.+)")
# A name and a file may both have numbers, so every reading is looked at.
_CANVAS_IDS = re.compile(r"(?=(?P<late>_(?i:late))?_(?P<id>\d+)_(?P<upload>\d+)_(?P<file>.+))")
_ATTEMPT = re.compile(r"\d{4}(-\d\d){5}")
GRADESCOPE_NAMES = "submission_metadata.yml"


class Student(NamedTuple):
    """`number` is theirs on the `platform`, as its worksheet has it."""

    name: str
    platform: str = ""
    number: str = ""


class _Claim(NamedTuple):
    student: Student
    folder: str
    file: str


def _claim(entry: Entry) -> _Claim | None:
    if match := _MOODLE.fullmatch(entry.name):
        return _Claim(Student(match["name"], "Moodle", match["id"]), match["prefix"], match["file"] or entry.name)
    if entry.children is not None:
        return None
    if match := _ANONYMOUS.fullmatch(entry.name):
        return _Claim(Student(match["name"], "Canvas"), match["prefix"], match["file"])
    readings = _CANVAS_IDS.finditer(entry.name, 1)
    if match := max(readings, key=lambda each: min(len(each["id"]), len(each["upload"])), default=None):
        student = Student(entry.name[: match.start()], "Canvas", match["id"])
        return _Claim(student, entry.name[: match.end("id")], match["file"])
    return None


def gathered(entries: Sequence[Entry]) -> list[tuple[Student, Entry, list[Entry]]]:
    """For each student whom the names of some entries tell, a folder with the files as they were called, and those."""
    claims: dict[Student, list[tuple[Entry, _Claim]]] = defaultdict(list)
    for entry in entries:
        if claim := _claim(entry):
            claims[claim.student].append((entry, claim))
    found = []
    for student, own in claims.items():
        path = posixpath.join(posixpath.dirname(own[0][0].path), own[0][1].folder)
        files = [e if e.children is not None else replace(e, path=f"{path}/{claim.file}") for e, claim in own]
        # Canvas numbers a file that is sent again, but `#include` has its own name.
        again = {re.sub(r"-\d+(?=\.h$)", "", file.path): file for file in files}
        files += [replace(file, path=name) for name, file in again.items() if all(name != each.path for each in files)]
        is_a_folder = len(files) == 1 and files[0].children is not None
        found.append((student, files[0] if is_a_folder else Entry(path, files), [entry for entry, _ in own]))
    return found


def attempts(folder: Entry) -> list[Entry]:
    """Those in a student's folder from VPL, the latest last."""
    children = folder.children or []
    is_of_vpl = all(_ATTEMPT.fullmatch(child.name.removesuffix(".ceg")) or child.children is None for child in children)
    return [child for child in children if is_of_vpl and child.children is not None and _ATTEMPT.fullmatch(child.name)]


def of_vpl(folder: Entry) -> Student:
    match = re.fullmatch(r"(.+) (\d+) \S+", folder.name)
    return Student(match[1], "VPL", match[2]) if match else Student(folder.name)


def gradescope_students(metadata: Entry, limit: int) -> dict[str, Student]:
    """By the name of their folder."""
    try:
        return {
            folder: Student(", ".join(each[":name"] for each in fields[":submitters"]))
            for folder, fields in yaml_mapping(decode_source(metadata.path, metadata.read(limit))).items()
        }
    except (KeyError, TypeError):
        raise InputError(f"{metadata.path} does not name the submitters of each folder") from None
