"""Holes take only what could change the failing run."""

from itertools import islice

from cfc.languages.base import Reach
from support import in_main, investigation_of

BODY = """int n, a[3], later, spent = 5;
scanf("%d", &n);
a[0] = spent;
a[1] = n;
later = a[0] + a[1];
if (n > 2)
    later++;
printf("%d", later);"""
TESTS = [("7", "0"), ("1", "6"), ("4", "10")]


def edits_at(folder, text, kind, source=None, tests=TESTS):
    repairs = investigation_of(folder, source or in_main(BODY), tests).repairs
    start = repairs.problem.system.sources[0].text.index(text)
    place = next(each for each in repairs.places if each.span.start == start and each.kind == kind)
    edits = (edit for reach in Reach for edit in islice(repairs.editor.edits(place, reach), 600))
    return [edit.changes[0][1].strip() for edit in edits]


def test_nothing_is_read_before_it_is_set(tmp_path):
    texts = edits_at(tmp_path, "a[1] = n", "missing")
    assert "n = a[0];" in texts and "n = later;" not in texts and "n = a[1];" not in texts


def test_nothing_is_stored_where_it_would_never_be_read(tmp_path):
    texts = edits_at(tmp_path, "a[1] = n", "missing")
    assert {"n = 0;", "a[0] = 0;"} <= set(texts) and not {"spent = 0;", "later = 0;", "a[1] = 0;"} & set(texts)


def test_a_new_test_must_turn_the_failing_run(tmp_path):
    texts = edits_at(tmp_path, "n > 2", "condition")
    assert "n > 2 && n == 0" in texts and "n > 2 && n > 0" not in texts and "n > 2 || n == 0" not in texts


def test_one_that_turns_no_passing_run_comes_sooner(tmp_path):
    texts = edits_at(tmp_path, "n > 2", "condition")
    assert texts.index("n > 2 && n < 5") < texts.index("n > 2 && n < 2")


def test_a_gap_that_ends_a_loop_sees_what_the_next_turn_reads(tmp_path):
    loop = 'for (int i = 0; i < 2; i++) {\n    int own = i;\n    printf("%d", own + last);\n}'
    texts = edits_at(tmp_path, "}", "missing", in_main(f"int last = 0;\n{loop}"), [("", "02")])
    assert "last++;" in texts and "own++;" not in texts


def test_a_run_that_ends_too_soon_is_traced(tmp_path):
    problem = investigation_of(tmp_path, in_main('int n = 1;\nif (n > 1) puts("many");'), [("", "many")]).problem
    assert problem.causes.trace.symptom.span.line == 4
