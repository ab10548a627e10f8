"""Edits that cannot give the expected text are not tried."""

import re

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.edits.catalogue import edits_of, effect_of
from cfc.edits.traits import ADDS, DROPS, REORDERS, RESPELLS, REVALUES, Effect
from cfc.problems.loading import load
from cfc.problems.programs.fixing.prospects import Prospects
from mutation import VARIED
from support import in_main, write_program

ROW = 'printf("[");\nfor (int i = 1; i <= 2; i++) printf("%d,", i);\nprintf("]");'


def problem_of(folder, body, outputs, **options):
    program = write_program(folder, in_main(body), [(str(number), text) for number, text in enumerate(outputs)])
    problem = load(program, None, None, Options(**options), NEVER)
    problem.investigation.survey(NEVER)
    return problem


@pytest.mark.parametrize(
    ("expected", "effects"),
    [
        ("[3,4,]", {REVALUES, REORDERS, RESPELLS}),
        ("[1,]", {REVALUES, REORDERS, DROPS, RESPELLS}),
        ("1,2,]", {REORDERS, DROPS, RESPELLS}),
        ("[1,][2,]", {REORDERS, ADDS, RESPELLS}),
        ("[1,2,]\n", {ADDS, RESPELLS}),
        ("[1,2]", {RESPELLS}),
    ],
)
def test_the_expected_text_says_what_an_edit_must_do(tmp_path, expected, effects):
    prospects = Prospects(problem_of(tmp_path, ROW, [expected]), NEVER)
    assert set(filter(prospects.may_mend_all, Effect)) == effects


def test_an_effect_may_suit_one_test_and_not_another(tmp_path):
    prospects = Prospects(problem_of(tmp_path, ROW, ["[1,2,]\n", "[1,2]"]), NEVER)
    assert prospects.may_mend_one(ADDS) and not prospects.may_mend_all(ADDS) and not prospects.may_mend_one(REORDERS)


def test_white_space_that_is_not_compared_rules_nothing_out(tmp_path):
    problem = problem_of(tmp_path, 'printf("a  b\\n\\n");', ["a b c"], compare="tokens")
    assert Prospects(problem, NEVER).may_mend_all(ADDS)


@pytest.mark.parametrize(
    ("expected", "widths"),
    [("7|\n", set()), ("   7|", {"2", "3", "4"}), ("7  |", {"-2", "-3"}), ("007|", {"02", "03"})],
)
def test_only_the_widths_that_the_expected_text_has_room_for_are_tried(tmp_path, expected, widths):
    problem = problem_of(tmp_path, 'printf("%d|", 7);', [expected])
    editor = problem.investigation.repairs.fixer.editor
    texts = {edit.text for component in problem.components for edit in edits_of(editor, component)}
    assert set(re.findall(r"%(-?[0-9]+)d", "".join(texts))) == widths


def test_an_edit_of_a_print_revalues_only_within_an_argument_that_varies(tmp_path):
    problem = problem_of(tmp_path, 'int n = 2;\nprintf("%d %d %s", n + 1, 5, n ? "a" : "b");', ["1 2 c"])
    editor = problem.investigation.repairs.fixer.editor
    edits = (edit for c in problem.components if c.kind == "output" for edit in edits_of(editor, c))
    assert {edit.span.text for edit in edits if effect_of(editor, edit) is REVALUES} == {"n", "+", "1", "n + 1"}


@pytest.mark.parametrize("name", VARIED)
def test_what_is_not_made_where_values_do_not_matter_only_revalues(tmp_path, name):
    source, inputs = VARIED[name]
    problem = load(write_program(tmp_path, source, [(inputs[0], "?")]), None, None, Options(), NEVER)
    editor, left_out = problem.investigation.repairs.fixer.editor, []
    for component in problem.components:
        made = [edit.changes for edit in edits_of(editor, component, values_matter=False)]
        left_out += (edit for edit in edits_of(editor, component) if edit.changes not in made)
    # Another function of the library gives other values, but prints nothing.
    assert {effect_of(editor, edit) for edit in left_out if edit.kind != "function"} == {REVALUES}
