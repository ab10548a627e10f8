"""One test of a program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from cfc.errors import InputError
from cfc.ir.formats import Directive, Scanned

from .comparisons.expectation import Expectation, Segment
from .comparisons.modes import Comparison, expectation


@dataclass(frozen=True, eq=False)
class Test:
    """An expectation that is None is not checked."""

    name: str
    arguments: tuple[bytes, ...] = ()
    stdin: bytes = b""
    stdout: bytes | None = None
    exit: int | None = None

    comparison: Comparison = Comparison()  # noqa: RUF009
    # What the output must match instead, for a platform that compares in a way of its own.
    segments: Sequence[Segment] | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)
    files_out: Mapping[str, bytes] = field(default_factory=dict)
    is_hidden: bool = False
    # For a test of a Unity driver: whether those before it run too.
    follows_others: bool | None = None

    @cached_property
    def expected(self) -> Expectation | None:
        try:
            return expectation(self.comparison, self.stdout, self.segments, self.files_out)
        except InputError as error:
            raise InputError(f"test '{self.name}': {error.message}") from None

    @cached_property
    def tape(self) -> bytes:
        """All else that the library may need to know of the test, in the form that `libc/files.c` reads."""
        listed = [*((b"i", *file) for file in self.files.items()), *((b"o", name, b"") for name in self.files_out)]
        if self.follows_others is not None:
            listed.insert(0, (b"U" if self.follows_others else b"u", self.name, b""))
        return b"".join(
            kind + name.encode() + b"\0" + len(data).to_bytes(4, "little") + data for kind, name, data in listed
        )

    @cached_property
    def scans(self) -> Mapping[tuple[Directive, int], Scanned]:
        """`scan`, remembered for all the short runs of this test."""
        return _Scans(self)

    def scan(self, directive: Directive, position: int) -> Scanned:
        return directive.scan(self.tape if directive.letter == "t" else self.stdin, position)


class _Scans(dict[tuple[Directive, int], Scanned]):
    def __init__(self, test: Test) -> None:
        self.test = test

    def __missing__(self, key: tuple[Directive, int]) -> Scanned:
        found = self[key] = self.test.scan(*key)
        return found


def with_unix_line_ends(test: Test) -> Test:
    """A test whose expected output ends every line with CRLF, as it was before Windows saved it."""
    if test.stdout is None or not 0 < test.stdout.count(b"\r\n") == test.stdout.count(b"\n"):
        return test
    return replace(test, stdin=test.stdin.replace(b"\r\n", b"\n"), stdout=test.stdout.replace(b"\r\n", b"\n"))
