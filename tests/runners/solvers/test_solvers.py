"""Real solvers, and scripts that misbehave as real ones can."""

import os
import shlex
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from cfc import InputError, compile_instance, decode
from support import COMMAND, EXAMPLES, cfc, diagnosed, example, lines, need, places


@pytest.mark.parametrize("solver", ["rc2", "clasp", "sat4j", "z3", "uwrmaxsat"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_solvers_agree_on_the_optimum(tmp_path, path, solver):
    need(solver)
    compile_instance(path, tmp_path / "i.wcnf")
    assert cfc("solve", "i.wcnf", "--solver", solver, "-o", "model.txt", cwd=tmp_path).returncode == 0
    report, embedded = decode(tmp_path / "model.txt"), diagnosed(path)
    assert (report.cost, report.optimal) == (embedded.cost, True) and places(report) <= places(embedded)


@pytest.mark.parametrize("solver", ["rc2", "clasp", "sat4j", "z3", "evalmaxsat", "cashwmaxsat", "open-wbo"])
def test_diagnose_enumerates_with_an_outside_solver(solver):
    need(solver)
    report = diagnosed(example("triangle"), solver=solver)
    assert (lines(report), report.complete) == ([[5], [10]], True)


def script(folder, body):
    """A solver that has the text of a right answer in `ANSWER`."""
    compile_instance(example("grade"), folder / "i.wcnf")
    answer = cfc("solve", folder / "i.wcnf").stdout
    (folder / "my solver.py").write_text(f"import os, signal, subprocess, sys, time\nANSWER = {answer!r}\n{body}")
    return shlex.join([sys.executable, str(folder / "my solver.py"), "{}"])


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("sys.exit('licence expired')", "exited with status 1: licence expired"),
        ("os.abort()", "killed by SIGABRT"),
        ("while True: print('c' * 99999)", "printed more than"),
        ("print(ANSWER.replace('v 1', 'v 0'))", "gave a wrong answer"),
        ("print(ANSWER.replace('o 10', 'o 1'))", "reports cost 1"),
    ],
)
def test_a_bad_solver_gets_a_clear_message(tmp_path, body, words):
    finished = cfc("solve", "i.wcnf", "--solver", script(tmp_path, body), "-o", "model.txt", cwd=tmp_path)
    assert finished.returncode == 2 and words in finished.stderr and not (tmp_path / "model.txt").exists()


@pytest.mark.parametrize(
    ("solver", "words"),
    [("nonesuch", "unknown solver"), ("nonesuch {}", "cannot run nonesuch"), ("a '{}", "cannot split")],
)
def test_a_missing_solver(solver, words):
    with pytest.raises(InputError, match=words):
        diagnosed(example("grade"), solver=solver)


def test_an_anytime_solvers_last_model_is_kept(tmp_path):
    body = """signal.signal(signal.SIGTERM, lambda *_: sys.exit(print(ANSWER.replace('OPTIMUM FOUND', 'UNKNOWN'))))
time.sleep(99)"""
    cfc("solve", "i.wcnf", "--solver", script(tmp_path, body), "--timeout", 3, "-o", "model.txt", cwd=tmp_path)
    report = decode(tmp_path / "model.txt")
    assert (lines(report), report.optimal) == ([[12]], False)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


@pytest.mark.parametrize("ending", ["timeout", "interrupt"])
def test_nothing_is_left_behind(tmp_path, ending):
    body = """signal.signal(signal.SIGTERM, signal.SIG_IGN)
child = subprocess.Popen(['sleep', '99'])
open('pids.new', 'w').write(f'{os.getpid()} {child.pid}'); os.rename('pids.new', 'pids')
time.sleep(99)"""
    (scratch := tmp_path / "scratch").mkdir()
    command = [
        *COMMAND,
        "solve",
        "i.wcnf",
        "--solver",
        script(tmp_path, body),
        "--timeout",
        "3" if ending == "timeout" else "60",
    ]
    # A shell has its background jobs ignore interrupts.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, cwd=tmp_path, env={**os.environ, "TMPDIR": str(scratch)}, stdout=subprocess.PIPE, preexec_fn=heeding
    ) as running:
        while not (tmp_path / "pids").exists() and running.poll() is None:
            time.sleep(0.02)
        if ending == "interrupt":
            running.send_signal(signal.SIGINT)
        assert running.wait() == (1 if ending == "timeout" else 130)
    assert not any(map(is_running, (tmp_path / "pids").read_text().split())) and not list(scratch.iterdir())


def test_no_shell_sees_the_command(tmp_path):
    cfc(
        "solve", "i.wcnf", "--solver", script(tmp_path, "print(ANSWER)") + " ; touch pwned $(touch pwned)", cwd=tmp_path
    )
    assert not (tmp_path / "pwned").exists()


def test_solvers_are_listed():
    listing = cfc("solvers").stdout
    assert "rc2          available" in listing and "uwrmaxsat" in listing


@pytest.mark.parametrize("analyser", ["cppcheck", "clang-tidy"])
def test_warnings_become_findings_without_stopping_the_diagnosis(analyser):
    need(analyser)
    report = diagnosed(example("triangle"), analyse=True)
    assert report.status == "diagnosed"
    assert any(finding.kind == analyser and finding.line in (10, 14) for finding in report.findings)
