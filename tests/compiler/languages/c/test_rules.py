"""Every rule is asked about every component of programs that use all of C."""

from itertools import islice

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.errors import InputError
from cfc.frontends.c.lowering.translator import parse
from cfc.languages.base import Reach
from cfc.languages.c import states
from cfc.languages.c.holes import Holes
from cfc.languages.c.rules import rules
from cfc.languages.c.tags import TAGS
from support import ROOT, in_main, investigation_of, system_of

PROGRAMS = sorted(ROOT.glob("tests/compiler/frontends/c/programs/*.c"))


def edits_of(folder, source, most=400):
    repairs = investigation_of(folder, source, [("1 a", "none 1")], max_steps=50_000).repairs
    found = (islice(repairs.editor.edits(place, reach), most) for place in repairs.places for reach in Reach)
    return repairs.problem.system.sources[0], [edit for each in found for edit in each]


def versions(folder, source):
    original, edits = edits_of(folder, source)
    return [original.edited(edit.changes).text for edit in edits]


def test_every_tag_and_hole_that_a_rule_names_exists():
    patterns, phrases = rules()
    tags = {tag.lstrip("!") for each in patterns for item in (each, *each.items) for tag in item.tags}
    tags |= {rule.tag_of_its_cause for each in patterns for rule in each.rules} - {""}
    templates = [rule.template for each in patterns for rule in each.rules]
    templates += (template for each in phrases.values() for template in each)
    texts = {item.text for template in templates for item in template}
    holes = {text[1:].partition("(")[0].rstrip("2") for text in texts if text[0] == "$"} - {n[1:] for n in phrases}
    assert {tag for template in templates for item in template for tag in item.tags} == set(states.TAGS)
    assert tags - {"group"} == TAGS.keys() and all(hasattr(Holes, hole) for hole in holes)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_every_edit_lies_in_the_text_and_can_tell_its_cause(tmp_path, path):
    edits = edits_of(tmp_path, path.read_text(), most=12)[1]
    assert all("$" not in edit.cause for edit in edits)
    assert edits and all(0 <= s.start <= s.end <= len(s.source.text) for edit in edits for s, _ in edit.changes)


def test_every_edit_among_macros_and_members_parses(tmp_path):
    macro = "#define IF_LESS(a, b) if (a < b)\nstruct box { int side; };\n"
    body = 'int side = 2;\nstruct box b;\nb.side = side;\nIF_LESS(side, b.side * 2 + 1) printf("%d", side);'
    texts = versions(tmp_path, in_main(body, macro))[::5]
    assert len(texts) > 20 and all(parse(system_of(text), Options(), NEVER) for text in texts)


def test_brackets_are_added_where_precedence_needs_them_and_signs_do_not_run_together(tmp_path):
    texts = "".join(versions(tmp_path, in_main('int n = 4, k = 2;\nprintf("%d", n * k + 3);\nn = n-k;')))
    assert "n * (k + 3)" in texts and "(n + 1) * k + 3" in texts and "n--1" not in texts and "((n" not in texts


def test_no_edit_is_one_that_nobody_writes(tmp_path):
    texts = "".join(versions(tmp_path, in_main('int n = 4, k = 2;\nif (n < k) k = n / 2;\nprintf("%d", k);')))
    assert "if (n <= k)" in texts and not any(text in texts for text in ("(n < n)", ") k = k;", "k = n / 0", "n / 1;"))


def test_an_edit_among_others_runs_as_its_text_does(tmp_path):
    """The parts of a comma, what a cast throws away, and a body that an `else` follows."""
    body = (
        'int a, b;\na = 1, b = 2;\n(void)(a += 3);\nif (a < b) a++;\nelse b++;\nif (a > b) printf("%d", a);\nelse b--;'
    )
    repairs = investigation_of(tmp_path, in_main(body + '\nprintf("%d", b);'), [("", "0")]).repairs
    problem, test = repairs.problem, repairs.problem.runs[0].test
    every = (islice(repairs.editor.edits(place, reach), 8) for place in repairs.places for reach in Reach)
    program, behaviours, _ = repairs.editor.alternatives([e for each in every for e in each if e.is_quick], NEVER)
    together = problem.evaluator_of(program, NEVER)
    compared = 0
    for edit, behaviour in behaviours.items():
        run = together.run(test, behaviour, steps=1000)
        try:
            alone = problem.evaluator_with(edit.changes, NEVER).run(test, steps=1000)
        except InputError:
            assert run.status is None, edit.changes[0][1]
        else:
            assert run.output == alone.output, edit.changes[0][1]
            compared += 1
    assert compared > 100
