import pytest

from cfc import tuning
from cfc.deadline import NEVER
from cfc.ir.calls import CallGraph
from cfc.ir.components import Kind
from cfc.observations.programs.comparisons.literal import Literal
from cfc.passes import printable
from mutation import CORRECT
from support import ROOT, evaluate, in_main, translated

C_PROGRAMS = ROOT / "tests/compiler/frontends/c/programs"
RECURSIVE = 'void f(int n) { if (n) { printf("("); f(n - 1); printf(")"); } } '


def can_print(source, output, compare="exact", relaxed=()):
    program = translated(source)
    components = [component.id for component in program.components if component.kind in relaxed]
    return printable.Printable(CallGraph(program), components).includes(Literal(output, compare), NEVER)


@pytest.mark.parametrize("copies", [0, 2000])
def test_what_a_run_prints_is_printable(monkeypatch, copies):
    monkeypatch.setattr(tuning, "STATES_FOR_COPIES", copies)
    runs = [(source, stdin.encode()) for source, inputs in CORRECT.values() for stdin in inputs]
    runs += [((C_PROGRAMS / name).read_text(), b"") for name in ("control.c", "data.c")]
    for source, stdin in runs:
        assert can_print(source, evaluate(source, stdin).output), source


@pytest.mark.parametrize(
    ("before", "body", "possible", "impossible"),
    [
        ("", 'for (int i = 0; i < 1; i++) printf("%d,", i);', b"7,-12,0,", b"7,8"),
        ("", 'if (0) printf("a"); else printf("b");', b"a", b"ab"),
        ("", "putchar(65); return 0; putchar(66);", b"A", b"AB"),
        ("", 'double x = 1; printf("%.2f", x);', b"3.14", b"3.1"),
        ('void f(void) { printf("-"); } ', 'f(); printf("x"); f();', b"-x-", b"-x-x-"),
        (RECURSIVE, "f(1);", b"((()))", b")("),
    ],
)
def test_text_that_no_logic_can_give_is_told_apart(before, body, possible, impossible):
    source = in_main(body, before)
    assert can_print(source, possible) and not can_print(source, impossible)
    assert can_print(source, impossible, relaxed=[Kind.OUTPUT])


def test_the_comparison_counts():
    source = in_main('printf("a \\n");')
    assert can_print(source, b"a", "trim") and not can_print(source, b"a")


def test_a_faulty_jump_may_be_left_out():
    source = in_main('while (1) { printf("a"); break; }')
    assert can_print(source, b"aa", relaxed=[Kind.JUMP]) and not can_print(source, b"aa")
