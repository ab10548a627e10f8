"""Filling in the sheet that Moodle or Canvas exported, so that it can be imported again."""

import csv
import html
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from cfc.errors import InputError
from cfc.files import read_source
from cfc.report import Report
from cfc.runners.reports.csv import as_text
from cfc.runners.reports.marks import score
from cfc.runners.reports.summary import hint
from cfc.source import as_typed, listed

from .platforms import Student

_AMOUNT = re.compile(r"\d+(?:[.,]\d+)?")
_CANVAS_ASSIGNMENT = re.compile(r"(?s)(.+) \(\d+\)")


class Worksheet:
    """`grade` and `feedback` are columns. Every other cell stays as it is."""

    def __init__(self, path: Path, assignment: str, limit: int) -> None:
        self.path = path
        source = read_source(path, limit)
        self.mark = "\ufeff" * (source.saved or b"").startswith(b"\xef\xbb\xbf")
        self.delimiter = max(",;\t", key=source.lines[0].count)
        try:
            self.table = [row for row in csv.reader(io.StringIO(source.text), delimiter=self.delimiter) if any(row)]
        except csv.Error as error:
            raise InputError(f"{path} is not a table: {error}") from None
        if len(self.table) < 2 or len(set(map(len, self.table))) > 1:
            raise InputError(f"{path} has no rows, or rows of different lengths; give the sheet as it was exported")
        self.heading, *self.rows = self.table
        self.feedback: int | None = None
        if self.heading[:2] == ["Student", "ID"]:
            self._read_canvas(assignment)
        else:
            self._read_moodle()

    def _read_canvas(self, assignment: str) -> None:
        names = {n: match[1] for n, text in enumerate(self.heading) if (match := _CANVAS_ASSIGNMENT.fullmatch(text))}
        chosen = [n for n, name in names.items() if assignment in ("", name, self.heading[n])]
        if len(chosen) != 1:
            raise InputError(
                f"say with --assignment which column of {self.path} to fill: {listed(list(names.values()), 20)}"
            )
        self.platform, self.grade = "Canvas", chosen[0]
        self.highest = next((row[self.grade] for row in self.rows if row[0].strip() == "Points Possible"), "")
        if not _AMOUNT.fullmatch(self.highest):
            raise InputError(f"{self.path} has no Points Possible for {names[self.grade]}")
        self.rows = [row for row in self.rows if row[1]]
        self.numbers = [row[1] for row in self.rows]

    def _read_moodle(self) -> None:
        """The headings are in the site's language, so columns are known by their order and contents."""
        columns = list(zip(*self.rows, strict=True))
        self.numbers = ["".join(re.findall(r"\d+", cell)[-1:]) for cell in columns[0]]
        alike = [n for n, cells in enumerate(columns) if n > 1 and len(set(cells)) == 1 and _AMOUNT.fullmatch(cells[0])]
        if not all(self.numbers) or not (alike := [n for n in alike if n < len(columns) - 2]):
            raise InputError(
                f"{self.path} is neither Moodle's grading worksheet with a maximum grade, nor Canvas's export"
            )
        self.platform, self.grade, self.highest = "Moodle", alike[-1] - 1, columns[alike[-1]][0]
        # Without comments, the last column is a date or a dash.
        has_comments = not all(cell == "-" or re.search(r"\d{4}.*\d:\d\d", cell) for cell in columns[-1])
        self.feedback = len(columns) - 1 if has_comments else None

    def filled(self, students: Sequence[tuple[Student, Report]], notes: list[str]) -> str:
        """A mark that cfc is not sure of is left to the teacher, with a note."""
        claims: dict[int, list[tuple[Student, Report]]] = defaultdict(list)
        for student, report in students:
            if len(places := self._places(student)) == 1:
                claims[places[0]].append((student, report))
            else:
                notes.append(
                    f"{student.name} has {'several rows' if places else 'no row'} in {self.path}, and so no mark"
                )
        for place, ((student, report), *others) in claims.items():
            row, (earned, possible) = self.rows[place], score(report)
            if self.feedback is not None and not others:
                row[self.feedback] = as_text(html.escape(hint(report), quote=False))
            if others or report.undecided or not possible:
                cause = (
                    "there are several submissions"
                    if others
                    else hint(report)
                    if not possible
                    else "some tests are undecided"
                )
                notes.append(f"the mark of {student.name} is left as it was: {cause}")
            else:
                mark = f"{float(self.highest.replace(',', '.')) * earned / possible:.2f}"
                row[self.grade] = mark.replace(".", ",") if "," in self.highest else mark
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator="\n").writerows(self.table)
        return self.mark + text.getvalue()

    def _places(self, student: Student) -> list[int]:
        """By the platform's number, or else by a name, a login or an address that is the student's folder."""
        if student.platform == self.platform:
            return [place for place, number in enumerate(self.numbers) if number == student.number]
        name = as_typed(student.name).rpartition("/")[2].casefold()
        return [
            place
            for place, row in enumerate(self.rows)
            if any(name == as_typed(cell).partition("@")[0].casefold() for cell in row[: min(self.grade, 5)])
        ]
