"""One test of a program."""

from dataclasses import dataclass, replace

from cfc.ir.formats import Directive, Scanned


@dataclass(frozen=True, eq=False)
class Test:
    """An expectation that is None is not checked."""

    name: str
    arguments: tuple[bytes, ...] = ()
    stdin: bytes = b""
    stdout: bytes | None = None
    exit: int | None = None

    # All else that the library may need to know of the test.
    tape: bytes = b""

    def scan(self, directive: Directive, position: int) -> Scanned:
        return directive.scan(self.tape if directive.letter == "t" else self.stdin, position)


def with_unix_line_ends(test: Test) -> Test:
    """A test whose expected output ends every line with CRLF, as it was before Windows saved it."""
    if test.stdout is None or not 0 < test.stdout.count(b"\r\n") == test.stdout.count(b"\n"):
        return test
    return replace(test, stdin=test.stdin.replace(b"\r\n", b"\n"), stdout=test.stdout.replace(b"\r\n", b"\n"))
