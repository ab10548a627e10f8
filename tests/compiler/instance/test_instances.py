import os
import re
from pathlib import Path

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from cfc import InputError, Options, compile_instance, decode
from cfc.instance.format import VERSION
from support import THREE_FAULTS, THREE_FAULTS_TESTS, cfc, example, lines, write_program

SAMPLES = Path(__file__).with_name("samples")


def optimum(path):
    with RC2(WCNF(from_file=str(path))) as solver:
        return solver.compute(), solver.cost


def decoded(folder, text):
    (folder / "model.txt").write_text(text)
    return decode(folder / "model.txt")


def spelled(model):
    return " ".join(map(str, model))


@pytest.fixture
def solved(tmp_path):
    compile_instance(example("grade"), tmp_path / "i.wcnf", optimise=False)
    return optimum(tmp_path / "i.wcnf")[0]


@pytest.mark.parametrize("name", ["i.wcnf", "i.wcnf.gz", "i.wcnf.xz"])
@pytest.mark.parametrize(
    ("dialect", "options"), [("mse22", {}), ("classic", {"fault_model": "skip", "weights": "hierarchical"})]
)
def test_an_instance_decodes_with_nothing_else_at_hand(tmp_path, name, dialect, options):
    program = write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS)
    assert compile_instance(program, tmp_path / name, options=Options(**options), dialect=dialect) == ["t1", "t2", "t3"]
    program.unlink()
    model, cost = optimum(tmp_path / name)
    report = decoded(tmp_path, f"o {cost}\ns OPTIMUM FOUND\nv {spelled(model)}\n")
    assert (lines(report), report.cost, report.optimal) == ([[5, 7, 9]], cost, True)
    assert report.diagnoses[0].components[0].source == "    if (a > b && a <= c)"


@pytest.mark.parametrize("name", ["shopping", "adder"])
def test_the_same_input_gives_the_same_bytes(tmp_path, name):
    for seed in "12":
        cfc("compile", example(name), "-o", tmp_path / f"{seed}.wcnf.gz", env={**os.environ, "PYTHONHASHSEED": seed})
    assert (tmp_path / "1.wcnf.gz").read_bytes() == (tmp_path / "2.wcnf.gz").read_bytes()


def bits(model, separator=""):
    return separator.join(str(int(literal > 0)) for literal in model)


def in_lines(words, width):
    return "".join(f"v {' '.join(words[start : start + width])}\n" for start in range(0, len(words), width))


FORMS = {
    "literals": lambda m: f"s OPTIMUM FOUND\nv {spelled(m)} 0\n",
    "packed": lambda m: f"o 10\ns OPTIMUM FOUND\nv {bits(m)}\n",
    "spaced": lambda m: f"s OPTIMUM FOUND\r\nv {bits(m, ' ')}\r\n",
    "literals over lines": lambda m: in_lines([*map(str, m), "0"], 7) + "s OPTIMUM FOUND",
    "bits over lines": lambda m: "s OPTIMUM FOUND\n" + in_lines(bits(m), 50),
    "improving": lambda m: f"o 99\nv {spelled(-x for x in m)}\no 10\nv {spelled(m)}\ns OPTIMUM FOUND\n",
    "improving, costs last": lambda m: (
        f"c Answer: 1\nv {spelled(-x for x in m)} 0\nv {spelled(m)} 0\no 10\ns OPTIMUM FOUND\n"
    ),
    "improving bits": lambda m: f"v {bits(-x for x in m)}\nv {bits(m)}\ns OPTIMUM FOUND\n",
    "extra variables": lambda m: f"s OPTIMUM FOUND\nv {spelled(m)} {len(m) + 1} -{len(m) + 2}\n",
    "time stamps": lambda m: (
        f"0.01/0.02\tc hello\n[2025-01-02 10:11:12] s OPTIMUM FOUND\n2025-01-02T10:11:12Z v {spelled(m)}\n"
    ),
    "z3": lambda m: (
        "sat\n" + "".join(f"(define-fun k!{abs(x)} () Bool\n  {str(x > 0).lower()})\n" for x in m[::-1]) + "   10\n"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_what_solvers_print(tmp_path, solved, form):
    report = decoded(tmp_path, FORMS[form](solved))
    assert (lines(report), report.optimal) == ([[12]], True)
    assert report.diagnoses[0].why == "in sixty `score > 60` is false; the test passes if it is true"


@pytest.mark.parametrize("status", ["s SATISFIABLE", "s UNKNOWN", ""])
def test_an_unproven_model_is_not_optimal(tmp_path, solved, status):
    report = decoded(tmp_path, f"{status}\nv {spelled(solved)}\n")
    assert (report.status, report.optimal) == ("diagnosed", False)


@pytest.mark.parametrize(
    ("text", "status"), [("s UNSATISFIABLE", "unexplained"), ("unsat", "unexplained"), ("s UNKNOWN", "timeout")]
)
def test_answers_without_a_model(tmp_path, solved, text, status):
    assert decoded(tmp_path, text).status == status


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda m: f"v {spelled(m[:20])}", "cut short"),
        (lambda m: f"v {spelled(map(abs, m))}", "false, or is for another instance"),
        (lambda m: f"o 3\nv {spelled(m)}", "reports cost 3, but its model costs 10"),
        (lambda m: "o 10\ns OPTIMUM FOUND", "no model"),
        (lambda m: "v 1 two", "where a literal should be"),
    ],
)
def test_a_bad_model_is_refused(tmp_path, solved, spoil, words):
    with pytest.raises(InputError, match=words):
        decoded(tmp_path, spoil(solved))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: text.rindex("\nh") + 1], "cut short"),
        (lambda text: text[:-4], "damaged"),
        (lambda text: re.sub(r"instance \d+", "instance 99", text), "upgrade cfc"),
    ],
)
def test_a_bad_instance_is_refused(tmp_path, solved, spoil, words):
    (tmp_path / "i.wcnf").write_text(spoil((tmp_path / "i.wcnf").read_text()))
    with pytest.raises(InputError, match=words):
        decoded(tmp_path, f"v {spelled(solved)}")


def test_decode_asks_which_of_several_instances(tmp_path, solved):
    compile_instance(example("adder"), tmp_path / "other.wcnf")
    with pytest.raises(InputError, match="--instance"):
        decoded(tmp_path, f"v {spelled(solved)}")
    with pytest.raises(InputError, match="another instance"):
        (tmp_path / "model.txt").write_text(f"v {spelled(optimum(tmp_path / 'other.wcnf')[0])}")
        decode(tmp_path / "model.txt", instance=tmp_path / "i.wcnf")


@pytest.mark.parametrize("version", range(1, VERSION + 1))
@pytest.mark.parametrize(("name", "line"), [("grade", 12), ("adder", 12)])
def test_every_released_format_still_opens(version, name, line):
    report = decode(SAMPLES / f"{name}-v{version}.model", instance=SAMPLES / f"{name}-v{version}.wcnf")
    assert lines(report) == [[line]] and report.optimal and report.mismatch and report.sources
