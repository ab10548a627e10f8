import json
import os
import pty
import re
import subprocess
from pathlib import Path

import pytest

from cfc.runners.cli.arguments import parse
from support import COMMAND, ROOT, cfc, copy_example, example, in_main, write_program


def test_compile_solve_decode(tmp_path):
    copy_example("grade", tmp_path)
    assert "using the tests in tests" in cfc("compile", "grade.c", "-o", "inst.wcnf", cwd=tmp_path).stderr
    cfc("solve", "inst.wcnf", "-o", "model.txt", cwd=tmp_path)
    decoded = cfc("decode", "model.txt", cwd=tmp_path)
    assert decoded.returncode == 0
    assert (
        "grade.c:12:14: condition\n   12 |     else if (score > 60)\n      |              ^~~~~~~~~~\n"
        in decoded.stdout
    )
    assert '  expected  "Grade: C\\n"\n  actual    "Grade: F\\n"\n' in decoded.stdout
    assert cfc("decode", cwd=tmp_path, stdin=(tmp_path / "model.txt").read_bytes()).stdout == decoded.stdout


@pytest.mark.parametrize(
    ("words", "status", "code"),
    [
        ([], "diagnosed", 0),
        (["--reference", example("grade")], "passing", 0),
        (["--only", "9"], "unexplained", 1),
        (["--timeout", "0.001"], "timeout", 1),
        (["--tests", "nowhere"], "error", 2),
        (["--unwind", "0"], "error", 2),
        (["--no-such-flag"], "error", 2),
    ],
)
def test_json_is_one_object_whatever_happens(words, status, code):
    finished = cfc("diagnose", example("grade"), "--format", "json", *words)
    report = json.loads(finished.stdout)
    assert (report["schema"], report["status"], finished.returncode) == (1, status, code)
    assert {"optimal", "complete", "cost", "failing", "diagnoses", "suspects", "findings"} <= report.keys()


def test_the_time_limit_gives_the_best_diagnosis_so_far(tmp_path):
    """No solver factors this number, so whether line 2 alone is a diagnosis stays open."""
    source = in_main('unsigned long x = 2;\nprintf("%lu", (x >> 32) * (x & 0xffffffff) % 18446744073709551557UL);')
    program = write_program(tmp_path, source, [("", "9223372036854775783")])
    report = json.loads(cfc("diagnose", program, "--timeout", 3, "--format", "json").stdout)
    assert (report["status"], report["optimal"], report["diagnoses"][0]["components"][0]["line"]) == (
        "diagnosed",
        False,
        3,
    )


def test_a_failed_compile_leaves_the_old_file(tmp_path):
    (tmp_path / "out.wcnf").write_text("old")
    finished = cfc("compile", example("triangle"), "-o", "out.wcnf", "-O0", "--max-clauses", 100, cwd=tmp_path)
    assert finished.returncode == 2 and "--max-clauses" in finished.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.wcnf", "old")]


def test_an_input_is_never_overwritten(tmp_path):
    program = copy_example("grade", tmp_path)
    assert (
        cfc("compile", program, "-o", program).returncode == 2 and program.read_text() == example("grade").read_text()
    )


def test_a_full_disk_gets_a_plain_message(tmp_path):
    import resource

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    finished = cfc(
        "compile",
        example("grade"),
        "-o",
        "out.wcnf",
        cwd=tmp_path,
        preexec_fn=small_files,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert finished.returncode == 2 and "cannot write out.wcnf" in finished.stderr and not list(tmp_path.iterdir())


def test_a_closed_pipe_gets_a_plain_message():
    reading, writing = os.pipe()
    os.close(reading)
    finished = subprocess.run(
        [*COMMAND, "compile", example("grade")], stdout=writing, stderr=subprocess.PIPE, text=True
    )
    os.close(writing)
    assert (finished.returncode, finished.stderr) == (2, "cfc: error: cannot write to standard output: Broken pipe\n")


def on_a_terminal(*words):
    leader, follower = pty.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
    with subprocess.Popen([*COMMAND, *map(str, words)], stdout=follower, stderr=follower, env=environment):
        os.close(follower)
        shown = b""
        with open(leader, "rb", buffering=0) as screen, pytest.raises(OSError):
            while chunk := screen.read(4096):
                shown += chunk
            raise OSError
    return shown.decode()


def test_colour_and_progress_only_on_a_terminal():
    assert "\x1b[1;31mscore > 60" in on_a_terminal("diagnose", example("grade"))
    assert "\x1b" not in cfc("diagnose", example("grade")).stdout
    slow = on_a_terminal("diagnose", example("grade"), "--solver", "sh -c 'sleep 9' {}", "--timeout", 3)
    assert "searching" in slow and "Ctrl-C reports the best so far" in slow


def test_users_text_cannot_drive_the_terminal_or_break_the_instance(tmp_path):
    source = in_main('puts("\\033[2J"); /* \x1b]0;title\x07 \x85 */')
    program = write_program(tmp_path, source, [{"name": "a\x1b[2J\nh 0", "stdout": "\x1b[H\nh 0"}])
    finished = cfc("diagnose", program, "--fixes")
    assert finished.returncode == 0 and not re.search("[\x1b\x07\x85]", finished.stdout + finished.stderr)
    instance = cfc("compile", program).stdout
    assert instance.isascii() and "h 0" not in instance.splitlines()


@pytest.mark.parametrize("command", ["diagnose", "compile", "solve", "decode", "batch", "inject", "solvers"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit):
        parse([command, "--help"])
    assert f"examples:\n  cfc {command}" in capsys.readouterr().out


def test_version_and_statistics():
    assert re.fullmatch(r"cfc \d+\.\d+\.\d+\n", cfc("--version").stdout)
    report = json.loads(cfc("diagnose", example("triangle"), "--stats", "--format", "json").stdout)
    assert {"seconds", "variables", "clauses", "tests_used"} <= report["stats"].keys() and len(report["bounds"]) == 2


def test_the_compiler_starts_no_process_and_no_solver():
    """The package's own file only names the public API, part of which the runners provide."""
    for path in set(Path(ROOT, "compiler").rglob("*.py")) - {ROOT / "compiler" / "__init__.py"}:
        assert not re.search(r"^\s*(import|from) \S*(subprocess|pysat|runners)", path.read_text(), re.MULTILINE), path
