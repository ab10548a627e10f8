"""Standard WCNF text, in the dialect of the MaxSAT Evaluations since 2022 or in the classic one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from cfc import tuning
from cfc.errors import InputError
from cfc.files import replacing

DIALECTS = ("mse22", "classic")


def write_wcnf(
    path: Path,
    variables: int,
    hard: Sequence[Sequence[int]],
    soft: Mapping[int, int],
    dialect: str,
    comments: Iterable[str] = (),
) -> None:
    """`soft` gives the weight of each soft literal."""
    with replacing(path) as file:
        for text in wcnf_text(variables, hard, soft, dialect, comments):
            file.write(text.encode("ascii"))


def wcnf_text(
    variables: int, hard: Sequence[Sequence[int]], soft: Mapping[int, int], dialect: str, comments: Iterable[str]
) -> Iterator[str]:
    if dialect not in DIALECTS:
        raise InputError(f"the dialect must be one of {', '.join(DIALECTS)}, not {dialect!r}")
    top = sum(soft.values()) + 1
    yield "".join(f"c {comment}\n" for comment in comments)
    if dialect == "classic":
        yield f"p wcnf {variables} {len(hard) + len(soft)} {top}\n"
    yield "".join(f"{weight} {literal} 0\n" for literal, weight in soft.items())
    prefix = top if dialect == "classic" else "h"
    formats = {length: f"{prefix} {'%d ' * length}0\n" for length in set(map(len, hard))}
    for start in range(0, len(hard), tuning.CLAUSES_PER_WRITE):
        yield "".join(
            [formats[len(clause)] % tuple(clause) for clause in hard[start : start + tuning.CLAUSES_PER_WRITE]]
        )
