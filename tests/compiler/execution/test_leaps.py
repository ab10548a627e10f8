"""`evaluate` holds each native run, which leaps, against one in Python, which makes every turn."""

import random

import pytest

from cfc import Options, tuning
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.native.leaps import sweep_of
from cfc.ir import nodes as ir
from cfc.observations.programs import tests as observations
from support import evaluate, in_main, run_natively, translated

HEADERS = "#include <stdio.h>\n#include <string.h>\n"
PRINT = 'unsigned sum = 0; for (int i = 0; i < 2000; i++) sum = sum * 31 + a[i] + 7 * b[i]; printf("%u", sum);'


def test_only_the_loops_that_copy_or_fill_are_sweeps():
    body = 'char a[9], b[9]; memset(a, 1, 9); memcpy(b, a, 9); strcpy(a, "x");for (size_t i = 0; i < 9; i++) a[i] = 0;'
    functions = translated(in_main(body, HEADERS)).functions
    found = {
        name: [(sweep.size, bool(sweep.source)) for sweep in sweeps]
        for name, function in functions.items()
        if (sweeps := list(filter(None, (sweep_of(n) for n in ir.walk(function.body) if isinstance(n, ir.Loop)))))
    }
    assert found == {"memset": [(4, False), (1, False)], "__copy_bytes": [(1, True)]}


@pytest.mark.parametrize("seed", range(4))
def test_fills_and_copies_agree_with_gcc(tmp_path, seed):
    generator, body = random.Random(seed), "static char a[2000], b[2000]; for (int i = 0; i < 2000; i++) a[i] = i;\n"
    for _ in range(8):
        to, source = (f"{generator.choice('ab')} + {generator.randrange(500)}" for _ in range(2))
        size = generator.choice([1, 4]) * generator.randrange(60, 370)
        body += generator.choice([f"memset({to}, {size}, {size});\n", f"memmove({to}, {source}, {size});\n"])
    source = in_main(body + PRINT, HEADERS)
    assert evaluate(source).output == run_natively(tmp_path, source).stdout


@pytest.mark.parametrize(
    ("call", "flaws"),
    [
        ("memset(a, -1, 2004)", ["out-of-bounds"]),
        ("memcpy(b, a + 1, 2000)", ["out-of-bounds"]),
        ("memset(a, 1, 1500); memcpy(b, a, 2000); memset(a, 1, 2000)", ["uninitialised-read"]),
        ("memset(a, 1, 2000); a[1] = 2; __copy_bytes(a + 3, a, 1990); memcpy(b, a, 2000)", []),
    ],
)
def test_a_leap_passes_over_no_check(call, flaws):
    run = evaluate(in_main(f"char a[2000], b[2000]; {call};\n{PRINT}", HEADERS))
    assert [event.kind for event in run.events] == flaws


@pytest.mark.parametrize("is_trial", [False, True])
def test_only_a_trial_ends_once_it_has_cleared_too_much(monkeypatch, is_trial):
    monkeypatch.setattr(tuning, "BYTES_FOR_A_TRIAL", 1_000_000)
    body = "static int a[9000]; for (int i = 0; i < 90; i++) { memset(a, 0, sizeof a); a[8999] = i; }"
    evaluator = Evaluator(translated(in_main(body, HEADERS)), Options(), is_busy=True)
    assert evaluator.run(observations.Test("t"), is_trial=is_trial).passed != is_trial
