"""Markers are planted in all that is hidden, and no page or format may show one."""

import json
import random

import pytest

from cfc.runners.reports.formats import FORMATS, render
from support import cfc, diagnosed, in_main

RIGHT = "int price(int n) {\nint table[9] = {0};\nif (n > LIMIT)\nreturn n * 3 + 7;\nreturn n + table[1];\n}\n"
MAIN = in_main('int n;\nscanf("%d", &n);\nprintf("%d", price(n));')
SLIPS = [
    ("n * 3", "n * 2"),
    ("+ 7", "+ 70"),
    ("n * 3 + 7", "table[n]"),
    ("n * 3 + 7", "n * n * n"),
    ("n * 3 + 7", "7"),
    ("n > LIMIT", "0"),
    ("n + table[1]", "n + 1"),
    ("if (n > LIMIT)\nreturn n * 3 + 7;\n", ""),
]


class Exercise:
    """Only hidden tests go past the limit, and the reference has a secret of its own."""

    def __init__(self, seed, folder):
        self.generator = generator = random.Random(seed)
        self.folder = folder
        secrets = [generator.randrange(100_000, 900_000) for _ in range(2)]
        self.tests = {"card": (5, 5), "letter": (12, 12)} | {
            f"secret{i}": (n, n * 3 + 7) for i, n in enumerate(secrets)
        }
        self.markers = [str(n // 10) for secret in secrets for n in (secret, secret * 3 + 7)] + ["model_answer"]
        self.write("solution.c", RIGHT.replace("LIMIT", "999").replace("table", "model_answer") + MAIN)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)
        return self.folder / name

    def faulty(self):
        return RIGHT.replace(*self.generator.choice(SLIPS)).replace("LIMIT", "999")

    def as_json(self):
        rows = [
            {"name": name, "stdin": str(given), "stdout": str(wanted), "hidden": "secret" in name}
            for name, (given, wanted) in self.tests.items()
        ]
        return self.write("tests.jsonl", "\n".join(map(json.dumps, rows))), ()

    def as_kattis(self):
        for name, values in self.tests.items():
            for suffix, value in zip(("in", "ans"), values, strict=True):
                self.write(f"problem/data/{'secret' if 'secret' in name else 'sample'}/{name}.{suffix}", str(value))
        return self.folder / "problem", ()

    def as_a_driver(self):
        tests = self.generator.sample(list(self.tests.items()), len(self.tests))
        text = '#include "unity.h"\nint price(int);\n' + self.generator.choice(["", "int calls;\n"])
        text += "".join(f"void {name}(void) {{ TEST_ASSERT_EQUAL_INT({b}, price({a})); }}\n" for name, (a, b) in tests)
        return self.write("driver.c", text + in_main("".join(f"RUN_TEST({name});" for name, _ in tests))), ("secret*",)

    def leaked_by(self, text):
        return [marker for marker in self.markers if marker in text.replace(",", "").replace(str(self.folder), "")]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("layout", [Exercise.as_json, Exercise.as_kattis, Exercise.as_a_driver])
def test_no_format_shows_a_hidden_value(tmp_path, seed, layout):
    exercise = Exercise(seed, tmp_path)
    tests, hidden = layout(exercise)
    program = exercise.write("prog.c", exercise.faulty() + MAIN * (not hidden))
    reference = tmp_path / "solution.c" if seed % 2 and not hidden else None
    report = diagnosed(program, tests, reference, hidden=hidden, fixes=True, rank_time=0.5)
    assert report.status == "diagnosed"
    assert not exercise.leaked_by("".join(render(report, format, everything=True) for format in FORMATS))


def test_an_instances_comments_and_a_harness_leave_hidden_tests_out(tmp_path):
    exercise = Exercise(0, tmp_path)
    program = exercise.write("prog.c", RIGHT.replace("LIMIT", "9").replace("* 3", "* 2") + MAIN)
    for words in (["--fixes"], ["--emit", "harness"]):
        finished = cfc("compile", program, "--tests", exercise.as_json()[0], *words)
        text = "".join(line for line in finished.stdout.splitlines() if not line.startswith("h "))
        assert "prog.c" in text and "hidden" in finished.stderr and not exercise.leaked_by(text)


@pytest.mark.parametrize("layout", [Exercise.as_kattis, Exercise.as_a_driver])
def test_a_submission_reads_nothing_but_its_own_files_and_the_courses_headers(tmp_path, layout):
    exercise = Exercise(1, tmp_path)
    tests, hidden = layout(exercise)
    wanted = [
        "../solution.c",
        "../problem/data/secret/secret0.in",
        "../driver.c",
        "author.c",
        "author.h",
        "other/own.h",
    ]
    for number, name in enumerate(wanted):
        exercise.write(f"class/s{number}.c", f'int x =\n#include "{name}"\n;')
    exercise.write("class/unfit.c", "#define price(n) (n n)\n" * (not hidden) + "int price;")
    for name in ("author.c", "author.h", "other/own.h", "other/main.c"):
        exercise.write(f"class/{name}", "classmates_work")
    exercise.write("class/course.h", "#define LIMIT 999\n")
    exercise.write("class/fair/main.c", '#include "course.h"\n' + RIGHT + MAIN * (not hidden))
    flags = ["--tests", tests, "-I", ".", "--pages", "pages", *(f"--hidden={each}" for each in hidden)]
    shown = cfc("batch", "class", *flags, "--format", "csv", cwd=tmp_path).stdout
    pages = {page.name.split("-")[0]: page.read_text() for page in (tmp_path / "pages").iterdir()}
    assert not exercise.leaked_by(shown + "".join(pages.values())) and '"class/fair/main.c","passing"' in shown
    assert {name for name, text in pages.items() if "classmates_work" in text} == {"author", "other"}


def test_a_broken_test_is_quoted_only_to_the_teacher(tmp_path):
    exercise = Exercise(2, tmp_path)
    tests = exercise.write("tests.jsonl", exercise.as_json()[0].read_text().replace("true}", "true,}"))
    finished = cfc("diagnose", tmp_path / "solution.c", "--tests", tests, "--format", "gradescope")
    assert "tests.jsonl:3" in finished.stdout and not exercise.leaked_by(finished.stdout)
    assert exercise.leaked_by(finished.stderr)
