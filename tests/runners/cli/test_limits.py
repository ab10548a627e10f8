"""Under the limits that shared servers set."""

import json
import resource

import pytest

from support import cfc, in_main, write_program

DEEP = "int depth(int n) { return n ? 1 + depth(n - 1) : 0; }\n"
GROWING = """long sum = 0;
for (int i = 0; i < 200000; i++) { int *p = malloc(400); p[99] = i; sum += p[99]; if (i % 2) putchar(' '); }
printf("%ld", sum);"""


@pytest.mark.parametrize(
    ("limit", "size"), [(resource.RLIMIT_AS, 2 << 30), (resource.RLIMIT_STACK, 1 << 20)], ids=["space", "stack"]
)
@pytest.mark.parametrize(
    ("source", "output"),
    [
        (in_main('printf("%d", depth(100000));', DEEP), "100000"),
        (in_main(GROWING), " " * 100000 + "19999900000"),
    ],
    ids=["recursion", "growth"],
)
def test_a_right_program_passes(tmp_path, limit, size, source, output):
    program = write_program(tmp_path, source, [("", output)])
    finished = cfc("diagnose", program, "--format", "json", preexec_fn=lambda: resource.setrlimit(limit, (size, size)))
    assert json.loads(finished.stdout)["status"] == "passing"


@pytest.mark.parametrize(
    "nested",
    ["(" * 900 + "0" + ")" * 900, "{" * 900 + "}" * 900, "0" + " + n" * 20000],
    ids=["brackets", "blocks", "sum"],
)
def test_nesting_that_a_small_stack_cannot_follow_is_refused(tmp_path, nested):
    program = write_program(tmp_path, in_main(f"int n = 0; {nested};"), [("", "")])
    finished = cfc("diagnose", program, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (2 << 20,) * 2))
    assert (finished.returncode, "nested too deeply" in finished.stderr) == (2, True)
