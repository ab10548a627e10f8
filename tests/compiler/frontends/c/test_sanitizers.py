"""A generated function has a finding exactly if gcc's sanitizers stop it, and on the same line."""

import random
import re
import subprocess

import pytest

from cfc import Options
from cfc.execution.programs.evaluator import Evaluator
from cfc.observations.programs import tests as observations
from support import need, translated

TYPES = ["char", "short", "int", "long", "double"]
HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nvolatile long sink;\n"


def risky_statements(generator):
    """Each goes wrong for some of the numbers that it may draw."""
    type, size, columns = generator.choice(TYPES), generator.randint(2, 6), generator.randint(2, 4)
    index, flag, text = generator.randint(size - 2, size), generator.getrandbits(1), "x" * generator.randint(1, 6)
    heap = f"{type} *a = calloc({size}, sizeof *a);"
    array = generator.choice([f"{type} a[{size}] = {{0}};", f"static {type} a[{size}];", heap])
    use = generator.choice(["a[i] = 1;", "sink = a[i];", "a[i]++;", "*(a + i) = 2;"])
    whole, largest = generator.choice([("int", 2**31 - 1), ("long", 2**63 - 1), ("unsigned", 2**32 - 1)])
    return generator.choice(
        [
            [array, f"int i = {index};", use],
            [array, f"for (int i = 0; i <= {index}; i++)", use],
            [f"{type} m[{size}][{columns}] = {{0}};", f"int j = {columns - flag};", "sink = m[0][j];"],
            [f"struct {{ {type} a[{size}]; long b; }} s = {{0}};", f"int i = {index};", "s.a[i] = 1;"],
            [
                f"{type} *a = calloc(2, sizeof *a); int i = 1;",
                f"if ({flag}) free(a);",
                generator.choice([use, "free(a);"]),
            ],
            [f"{type} b[2] = {{0}}, *a = b; int i = 1;", f"{{ {type} c[2] = {{0}}; if ({flag}) a = c; }}", use],
            [f"{type} b[2] = {{0}}, *a = {flag} ? b : 0;", "int i = 0;", use],
            [f"char *a = malloc(4); int i = {flag};", "free(a + i);"],
            [f'char s[{size}], t[] = "{text}";', generator.choice(["strcpy(s, t);", 'sprintf(s, "%s", t);'])],
            [f"char s[16] = {{0}}; int i = {index};", f"memcpy(s + i + 1, s, {size} + sink * 0);"],
            [f"{whole} x = {largest - 2}, y = {generator.randint(1, 4)};", f"x {generator.choice('+*')}= y;"],
            [
                f"unsigned {generator.choice(['int', 'long'])} x = 1; int n = {generator.choice([-1, 31, 32, 64])};",
                "x <<= n;",
            ],
            [f"{whole} x = 9, y = {flag};", f"sink = x {generator.choice('/%')} y;"],
        ]
    )


@pytest.mark.parametrize("seed", range(3))
def test_findings_agree_with_the_sanitizers(tmp_path, seed):
    need("gcc")
    generator, count = random.Random(seed), 50
    source = HEADERS + "".join(
        f"void f{n}(void) {{\n" + "\n".join(risky_statements(generator)) + "\n}\n" for n in range(count)
    )
    cases = " ".join(f"case {n}: f{n}(); break;" for n in range(count))
    source += f"int main(int c, char **v) {{ switch (atoi(v[1])) {{ {cases} }} }}\n"
    (tmp_path / "prog.c").write_text(source)
    flags = ["-w", "-g", "-fno-builtin", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run(["gcc", *flags, "prog.c"], cwd=tmp_path, check=True)
    evaluator = Evaluator(translated(source), Options())
    stopped = 0
    for n in map(str, range(count)):
        native = subprocess.run(
            ["./a.out", n], cwd=tmp_path, capture_output=True, text=True, env={"ASAN_OPTIONS": "detect_leaks=0"}
        )
        events = evaluator.run(observations.Test("t", (n.encode(),))).events
        assert [str(event.span.line) for event in events[:1]] == re.findall(r"prog\.c:(\d+)", native.stderr)[:1], n
        stopped += bool(events)
    assert count / 5 < stopped < count * 4 / 5
