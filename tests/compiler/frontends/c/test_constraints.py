"""cfc accepts the programs that gcc does, and refuses the others at gcc's line."""

import random
import re
import subprocess
from pathlib import Path

import pytest

from cfc import InputError, Options
from cfc.deadline import NEVER
from cfc.problems.loading import load_program
from mutation import CORRECT
from support import evaluate, in_main, need

LINES = Path(__file__).with_name("constraints.txt").read_text().splitlines()
CASES = [line for line in LINES if line and not line.startswith("# ")]


def verdicts(folder, texts):
    """For gcc and for cfc, the line of the first error, or None."""
    need("gcc")
    paths = [folder / f"part{index}.c" for index in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    command = ["gcc", "-std=gnu17", "-w", "-g", "-O0", *paths, "-o", folder / "built", "-lm"]
    built = subprocess.run(command, capture_output=True, text=True)
    place = re.search(r"\.c:(\d+):(?:\d+: error|.* undefined ref| multiple def)", built.stderr)
    expected = int(place[1]) if place else "somewhere" if built.returncode else None
    try:
        load_program(paths, Options(), NEVER)
    except InputError as error:
        return expected, error.span.line if error.span else "somewhere"
    return expected, None


@pytest.mark.parametrize("case", CASES)
def test_the_constraints_of_c(tmp_path, case):
    first, *others = case.split("@")
    outside, _, body = first.partition(">>")
    texts = [f"{outside}\nint main(void) {{ {body} return 0; }}\n", *others]
    expected, found = verdicts(tmp_path, [text.replace("|", "\n") for text in texts])
    assert found == expected


def scrambled(generator, source):
    """With one word or operator in place of another, or a qualifier in front of a type."""
    lines = source.split("\n")
    words = re.findall(r"\b[a-zA-Z_]\w*", re.sub(r'"(\\.|[^"])*"|#.*', "", source))
    places = [
        (number, match)
        for number, line in enumerate(lines)
        for match in re.finditer(r'"(?:\\.|[^"])*"|\b[a-zA-Z_]\w*|[-+*&%.]', line)
        if match[0][0] != '"' and not line.startswith("#")
    ]
    number, match = generator.choice(places)
    others = [*words, "0", "1.5"] if match[0][0].isalpha() else ["", "*", "&", "%", "-", ".", "->", "="]
    if match[0] in ("int", "char", "double", "float", "void", "long"):
        others = ["int", "double", "void", "char *", *(f"{word} {match[0]}" for word in ("const", "static", "extern"))]
    lines[number] = lines[number][: match.start()] + generator.choice(others) + lines[number][match.end() :]
    return "\n".join(lines)


@pytest.mark.parametrize("name", CORRECT)
def test_generated_programs(tmp_path, name):
    generator = random.Random(name)
    for source in (scrambled(generator, CORRECT[name][0]) for _ in range(12)):
        expected, found = verdicts(tmp_path, [source])
        assert (found is None) == (expected is None), source


@pytest.mark.parametrize(
    ("body", "words", "is_fatal"),
    [
        ('double x = atof("1.5");', "include <stdlib.h>", True),
        ('char s[] = "a b"; puts(strtok(s, " "));', "include <string.h>", True),
        ('long n = atol("5000000000");', "returns long", False),
        ("later(-1);", "passes int for long", False),
    ],
)
def test_a_call_that_gcc_gets_wrong_for_want_of_a_prototype_is_a_finding(body, words, is_fatal):
    run = evaluate(in_main(body) + "void later(long n) {}")
    assert (run.events[0].kind, run.events[0].span.line, run.status is None) == ("call-mismatch", 2, is_fatal)
    assert words in run.events[0].message


def test_a_call_that_gcc_gets_right_needs_no_prototype():
    run = evaluate(
        in_main('printf("%ld %g %zu", (long)atol("5"), sqrt(4), strlen("a")); later(1);') + "void later(long n) {}"
    )
    assert (run.output, run.events) == (b"5 2 1", [])
