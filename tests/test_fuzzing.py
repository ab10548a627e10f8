"""Any input gives a report or a clean error. CFC_FUZZ_ROUNDS sets how long this goes on."""

import os
import random
import re
from contextlib import suppress

import pytest

from cfc import InputError, Options, OutOfTime, compile_instance, decode
from cfc.deadline import Deadline
from cfc.problems.loading import load_program
from cfc.runners.reports.formats import render
from support import EXAMPLES, ROOT, cfc, copy_example, diagnosed, example

ROUNDS = int(os.environ.get("CFC_FUZZ_ROUNDS", "60"))
SEED = os.environ.get("CFC_FUZZ_SEED", "")
ODDITIES = [
    b"\0",
    b"\xff\xfe",
    b'"',
    b"'",
    b"\\",
    b"\n#",
    b"/*",
    b"9" * 30,
    b"1e999",
    b"-1",
    b"0",
    b"void",
    b"struct",
    b"()",
    b"[]",
    b"{}",
    b"*",
    b"&",
    b"...",
    b"\r",
    b"null",
]


def mutated(generator, data):
    pieces = re.findall(rb"\w+|\s+|.", data, re.DOTALL)
    words = [piece for piece in pieces if piece.isalnum()]
    for _ in range(generator.choice([1, 1, 2, 4])):
        at = generator.randrange(len(pieces))
        alike = generator.choice(words if pieces[at].isalnum() else pieces)
        pieces[at] = generator.choice([b"", alike, alike, alike, pieces[at] + b" " + alike, generator.choice(ODDITIES)])
    return b"".join(pieces)


def fuzz(path, check, rounds=ROUNDS):
    """Any other exception than `InputError` fails the test."""
    generator, original, refusals = random.Random(path.name + SEED), path.read_bytes(), []
    check()
    for _ in range(rounds):
        path.write_bytes(mutated(generator, original))
        try:
            check()
        except InputError as error:
            refusals.append(error.message)
    assert 0 < len(refusals) < rounds and all(" " in message for message in refusals)


def diagnose_and_render(system):
    report = diagnosed(system, max_steps=3000, timeout=1, rank_time=0.05, fixes=True)
    assert report.status in ("diagnosed", "passing", "unexplained", "timeout")
    for format in ("text", "json", "sketch", "sarif"):
        render(report, format)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_systems(tmp_path, path):
    system = copy_example(path.stem, tmp_path)
    fuzz(system, lambda: diagnose_and_render(system))


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/compiler/frontends/c/programs/*.c")), ids=lambda path: path.stem
)
def test_the_c_front_end(tmp_path, path):
    def translate():
        with suppress(OutOfTime):
            load_program(tmp_path / path.name, Options(), Deadline(5))

    (tmp_path / path.name).write_bytes(path.read_bytes())
    fuzz(tmp_path / path.name, translate, ROUNDS // 2)


@pytest.mark.parametrize(
    ("name", "tests"), [("factorial", "factorial.jsonl"), ("adder", "adder.csv"), ("adder", "adder.test")]
)
def test_test_files(tmp_path, name, tests):
    system = copy_example(name, tmp_path)
    if tests == "adder.test":
        (tmp_path / "adder.csv").unlink()
        (tmp_path / tests).write_text(
            "* Primary inputs :\na b cin\n* Primary outputs:\nsum cout\n* Test patterns\n1: 110 01\n2: 000 00\n"
        )
    fuzz(tmp_path / tests, lambda: diagnose_and_render(system))


@pytest.mark.parametrize("file", ["model.txt", "i.wcnf"])
@pytest.mark.parametrize("name", ["adder", "grade"])
def test_models_and_instances(tmp_path, name, file):
    compile_instance(example(name), tmp_path / "i.wcnf", options=Options(only="12"))
    cfc("solve", "i.wcnf", "-o", "model.txt", cwd=tmp_path)
    fuzz(
        tmp_path / file,
        lambda: render(decode(tmp_path / "model.txt", instance=tmp_path / "i.wcnf"), "text"),
        4 * ROUNDS,
    )
