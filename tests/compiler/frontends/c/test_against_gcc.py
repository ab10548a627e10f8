"""The evaluator and the symbolic executor must both do what gcc's program does, byte for byte."""

import random
from pathlib import Path

import pytest

from cfc import Options
from cfc.backends.clauses.executor import Executor
from cfc.backends.clauses.logic.arithmetic import Arithmetic
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.observations.programs import tests as observations
from cfc.passes.bounds import Bounds
from support import evaluate, run_natively, translated

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.c"))
INTEGERS = ["_Bool", "char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "unsigned long"]
EDGES = [0, 1, -1, 2, 7, 127, 128, 255, 32767, 65535, 2**31 - 1, -(2**31), 2**32 - 1, 2**63 - 1]
REALS = ["0.0", "-0.0", "0.5", "1.5", "2.5", "-0.125", "0.1", "1e-5", "123456.789", "1e15", "99.995", "-1e-40", "1e999"]


def assert_runs_as_gcc(folder, source, stdin=b""):
    native, run = run_natively(folder, source, stdin), evaluate(source, stdin)
    assert run.output.splitlines(keepends=True) == native.stdout.splitlines(keepends=True), run.events
    assert run.status == native.returncode
    formula, test = Formula(Options().max_clauses), observations.Test("t", (), stdin, native.stdout, native.returncode)
    settings = {"bounds": Bounds(run.iterations, run.depths)}
    Executor(Arithmetic(formula), translated(source), test, {}, health=lambda *_: TRUE, **settings).run()
    assert (FALSE,) not in formula.clauses


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_programs(tmp_path, path):
    stdin = path.with_suffix(".in")
    assert_runs_as_gcc(tmp_path, path.read_text(), stdin.read_bytes() if stdin.exists() else b"")


def integer_expression(generator, depth):
    if not depth:
        return f"i{generator.randrange(len(INTEGERS))}"
    a, b, c = (integer_expression(generator, depth - 1) for _ in range(3))
    return generator.choice(
        [
            f"({a} {generator.choice(['+', '-', '*', '&', '|', '^', '<', '>=', '==', '&&', '||'])} {b})",
            f"({a} {generator.choice('/%')} (({b} & 63) + 2) * {generator.choice(['1', '-1'])})",
            f"({a} {generator.choice(['<<', '>>'])} ({b} & 31))",
            f"({generator.choice('-~!')}{a})",
            f"(({generator.choice(INTEGERS)}){a})",
            f"({a} ? {b} : {c})",
            f"({real_expression(generator, depth - 1)} < {a})",
        ]
    )


def real_expression(generator, depth):
    if not depth:
        return generator.choice(["f0", "f1", "d0", "d1"])
    a, b = (
        real_expression(generator, depth - 1),
        generator.choice([real_expression, integer_expression])(generator, depth - 1),
    )
    return generator.choice([f"({a} {generator.choice('+-*')} {b})", f"({a} / 3)", f"(float){b}", f"(double){b}"])


@pytest.mark.parametrize("seed", range(6))
def test_generated_expressions(tmp_path, seed):
    generator = random.Random(seed)
    body = [
        f"{type} i{n} = {generator.choice([*EDGES, generator.getrandbits(62)])}L;" for n, type in enumerate(INTEGERS)
    ]
    body += [
        f"float f{n} = {generator.uniform(-99, 99)}; double d{n} = {generator.uniform(-1e6, 1e6)};" for n in (0, 1)
    ]
    for _ in range(25):
        whole, target = integer_expression(generator, 3), f"i{generator.randrange(len(INTEGERS))}"
        body.append(f'printf("%ld %zu %.17g ", (long){whole}, sizeof {whole}, {real_expression(generator, 2)});')
        body.append(
            f'printf("%ld\\n", (long)({target} {generator.choice("+-*^")}= {integer_expression(generator, 1)}));'
        )
    assert_runs_as_gcc(tmp_path, "#include <stdio.h>\nint main(void) {\n" + "\n".join(body) + "\nreturn 0; }")


@pytest.mark.parametrize("seed", range(4))
def test_generated_formats(tmp_path, seed):
    """Each format is printed directly, and again through the library's sprintf."""
    generator, body = random.Random(seed), []
    for _ in range(60):
        letter = generator.choice("diuoxXcsfFeEgG")
        flags = "".join(
            generator.sample("-" if letter in "cs" else "-+ #0", generator.randrange(2 if letter in "cs" else 3))
        )
        precision = generator.choice(["", "", ".", ".1", ".4", ".12"]) * (letter != "c")
        size = generator.choice(["", "", "h", "hh", "l"]) * (letter in "diuoxX")
        value = f"({'long' if size == 'l' else 'int'}){generator.choice(EDGES)}L"
        value = {"c": "'q'", "s": '"hello"'}.get(letter, generator.choice(REALS) if letter in "fFeEgG" else value)
        arguments = f'"[%{flags}{generator.choice(["", "", "3", "9"])}{precision}{size}{letter}]", {value}'
        body.append(f"printf({arguments}); sprintf(text, {arguments}); puts(text);")
    assert_runs_as_gcc(
        tmp_path, "#include <stdio.h>\nint main(void) { char text[99];\n" + "\n".join(body) + "\nreturn 0; }"
    )


@pytest.mark.parametrize("scan", ["scanf(", "scanf((char *)", "fscanf(in, "], ids=["literal", "variable", "file"])
@pytest.mark.parametrize("seed", range(4))
def test_generated_input(tmp_path, seed, scan):
    generator, body = random.Random(seed), []
    targets = {**dict.fromkeys(["d", "3d", "u", "x", "i"], "&i"), **dict.fromkeys(["lf", "2lf"], "&d")}
    targets |= dict.fromkeys(["4s", "c", "[0-9a]", "*d"], "s")
    for _ in range(60):
        directive, before, after = generator.choice(list(targets)), *generator.choices(["", "", "", " ", ","], k=2)
        body.append(f'n = {scan}"{before}%{directive}{after}", {targets[directive]});')
        body.append('printf("%d %d %g %s %d\\n", n, i, d, s, feof(in) != 0);')
    words = ["12", "-7", "+3", "007", "4294967297", "1.5", "-.25", "2e3", "abc", ",", "-", "99999999999999999999"]
    words += ["3em", "1e+", ".", "-.", "0xg", "+"]
    stdin = "".join(generator.choice([" ", "\n", "  "]) + generator.choice(words) for _ in range(22))
    opening = "tmpfile(); for (int c; (c = getchar()) > 0;) fputc(c, in); rewind(in)" if "in," in scan else "stdin"
    source = (
        f"#include <stdio.h>\nint main(void) {{ int n, i = 0; double d = 0; char s[99] = {{0}}; FILE *in = {opening};\n"
    )
    assert_runs_as_gcc(tmp_path, source + "\n".join(body) + "\nreturn 0; }", stdin.encode())


@pytest.mark.parametrize("seed", range(3))
def test_generated_bit_fields(tmp_path, seed):
    generator, body = random.Random(seed), []
    widths = {"_Bool": 1, "unsigned char": 8, "short": 16, "int": 32, "unsigned": 32, "long": 64, "unsigned long": 64}
    for record in range(8):
        members, names = [], []
        for index, type in enumerate(generator.choices(list(widths), k=6)):
            bits = generator.randint(1, widths[type])
            members.append(generator.choice([f"{type} m{index} : {bits};"] * 3 + [f"{type} m{index};"]))
            members.append(generator.choice(["", "", "", f"{type} : 0;", f"{type} : {bits};"]))
            names.append(f"r{record}.m{index}")
        kind = generator.choice(["struct", "struct", "union"])
        body.append(f"static {kind} {{ {' '.join(members)} }} r{record} = {{1}};")
        for name in generator.choices(names, k=8):
            body.append(
                f'printf("%ld ", (long)({name} {generator.choice(["=", "+=", "^="])} {generator.choice(EDGES)}L));'
            )
        body += [f'printf("%ld %d ", (long){name}, {name} > -1);' for name in names]
        body.append(f'for (int i = 0; i < sizeof r{record}; i++) printf("%02x", ((unsigned char *)&r{record})[i]);')
    assert_runs_as_gcc(tmp_path, "#include <stdio.h>\nint main(void) {\n" + "\n".join(body) + "\nreturn 0; }")


@pytest.mark.parametrize("seed", range(4))
def test_generated_long_doubles(tmp_path, seed):
    generator = random.Random(seed)

    def number():
        digits = str(generator.getrandbits(generator.choice([3, 64, 80])))
        return (
            generator.choice(["", "-"]) + digits + generator.choice([".0", "e-19", "e-9", "e-330", "e2500", "e-4950"])
        )

    edges = ["0.0L", "-0.0L", "1.0L", "0x1p-64L", "0x1.fffffffffffffffep0L", "0x1p-65L", "LDBL_MAX", "1e9999L", "0.1"]
    values = edges + [number() + "L" for _ in range(14)]
    text = " ".join(number() for _ in range(4))
    body = f"""long double v[] = {{{", ".join(values)}}}, x; char text[6000];
    for (int i = 0; i < {len(values)}; i++) {{
        long double a = v[i], b = v[(i * 7 + {seed}) % {len(values)}], c = v[(i + 1) % {len(values)}];
        printf("%.20Le %.21Lg %.20LE %.22Lg %.20Le ", a + b, a - c, a * b, a / c, sqrtl(fabsl(a)));
        printf("%d%d%d %ld %d %.17g %.9g ", a < b, a <= c, a != a + b, (long)a, (int)b, (double)a, (float)c);
        printf("%.1Lf %#.0Lf %Lg %.20Lg ", floorl(a), roundl(b), fmodl(a, 7), (long double)(0xfedcba9876543210u >> i));
        sprintf(text, "%+030.20Le", a), sscanf(text, "%Lf", &x);
        printf("%s %d %.20Lg\\n", text, x == a, strtold(text, 0) / 3);
    }}
    while (scanf("%Lf", &x) == 1) printf("%.20Le %lx\\n", x, *(long *)&x);
    printf("%.18Lg %.18Lg %.18Lg %.18Lg", powl(3, 40), expl(1), logl(1e4000L), sinl(1));"""
    headers = "".join(f"#include <{name}.h>\n" for name in ("stdio", "stdlib", "math", "float"))
    assert_runs_as_gcc(tmp_path, headers + f"int main(void) {{\n{body}\nreturn 0; }}", text.encode())
