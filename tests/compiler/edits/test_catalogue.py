"""Every kind of edit is asked about every component of programs that use all of C."""

from itertools import product

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.edits.catalogue import edits_of
from cfc.edits.guesses.assignments import assignments
from cfc.edits.guesses.guards import guards
from cfc.edits.kinds import synthesis
from cfc.edits.traits import TRAITS
from cfc.frontends.c.lowering.translator import parse
from cfc.problems.loading import load
from support import ROOT, in_main, system_of, write_program

PROGRAMS = sorted(ROOT.glob("tests/compiler/frontends/c/programs/*.c"))


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_every_edit_has_traits_and_lies_in_the_text(tmp_path, path):
    program = write_program(tmp_path, path.read_text(), [("1 a", "none 1")])
    problem = load(program, None, None, Options(max_steps=50_000), NEVER)
    fixer = problem.investigation.repairs.fixer
    edits = [edit for component in problem.components for edit in edits_of(fixer.editor, component)]
    for index in sorted(problem.suspects)[::7]:
        edits += synthesis.propose(fixer.editor, problem.components[index])
    for index, kind in product(sorted(problem.gaps)[::20], (assignments, guards)):
        edits += (guess.sketch for guess in kind(fixer.editor, fixer.reads, problem.components[index]))
    assert edits and {edit.kind for edit in edits} <= TRAITS.keys()
    assert edits and all(
        0 <= span.start <= span.end <= len(span.source.text) for edit in edits for span, _ in edit.changes
    )


def test_no_brackets_are_put_around_two_constants(tmp_path):
    program = write_program(tmp_path, in_main('int n = 4;\nprintf("%d %d", n / 2 + 1, n * n + 1);'), [("", "1 20")])
    problem = load(program, None, None, Options(), NEVER)
    edits = (edit for c in problem.components for edit in edits_of(problem.investigation.repairs.fixer.editor, c))
    assert [edit.text for edit in edits if edit.kind == "brackets"] == ["n * (n + 1)"]


def test_no_negative_number_is_put_after_a_sign(tmp_path):
    program = write_program(tmp_path, in_main('int n = 4;\nprintf("%d %d", n + 1, n-1);'), [("", "3 5")])
    problem = load(program, None, None, Options(), NEVER)
    edits = (edit for c in problem.components for edit in edits_of(problem.investigation.repairs.fixer.editor, c))
    assert {edit.text for edit in edits if edit.span.text == "1"} & {"-1", "2"} == {"2"}


def test_no_edit_replaces_the_use_of_a_macro_for_a_part_of_its_body(tmp_path):
    source = in_main('int n = 4;\nprintf("%d", NEXT(n));', "#define NEXT(x) ((x) + 1)\n")
    problem = load(write_program(tmp_path, source, [("", "3")]), None, None, Options(), NEVER)
    edits = (edit for c in problem.components for edit in edits_of(problem.investigation.repairs.fixer.editor, c))
    assert not {edit.text for edit in edits if edit.span.text == "NEXT(n)"} & {"-", "*", "2"}


def test_every_edit_among_macros_and_members_parses(tmp_path):
    macro = "#define IF_LESS(a, b) if (a < b)\nstruct box { int side; };\n"
    body = 'int side = 2;\nstruct box b;\nb.side = side;\nIF_LESS(side, b.side * 2 + 1) printf("%d", side);'
    problem = load(write_program(tmp_path, in_main(body, macro), [("", "0")]), None, None, Options(), NEVER)
    edits = [edit for c in problem.components for edit in edits_of(problem.investigation.repairs.fixer.editor, c)]
    inner = [edit for edit in edits if edit.tokens]
    assert len(inner) > 20 and all(
        parse(system_of(problem.system.sources[0].edited(e.changes).text), Options(), NEVER) for e in inner
    )
