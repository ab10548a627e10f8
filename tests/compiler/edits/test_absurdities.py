import pytest
from pycparser import CParser

from cfc import Options
from cfc.deadline import NEVER
from cfc.edits.absurdities import count_absurdities
from cfc.problems.loading import load
from support import in_main, write_program


def absurdities(body):
    return count_absurdities([CParser().parse(in_main(body)).ext])


@pytest.mark.parametrize("text", ["if (a < b) c = a; else c = @;", "c = a < b ? a : @;", "c = a < @;", "a = @;"])
def test_saying_the_same_on_both_sides_is_absurd(text):
    assert (absurdities(text.replace("@", "a")), absurdities(text.replace("@", "b"))) == (1, 0)


@pytest.mark.parametrize(
    ("last", "count"), [("&& a < n", 1), ("&& b", 1), ("&& c", 1), ("&& (d && b)", 1), ("&& a < m", 0), ("|| b", 0)]
)
def test_a_clause_that_its_chain_already_has_is_absurd(last, count):
    assert absurdities(f"x = a < n && b && c {last};") == count


@pytest.mark.parametrize(
    ("text", "count"),
    [("(a == b) / c;", 1), ("c % (a < b);", 1), ("c + (a < b);", 0), ("(a < b) * c;", 0), ("if ((a < b) * c);", 1)],
)
def test_a_truth_may_be_counted_but_not_divided_or_tested_again(text, count):
    assert absurdities(text) == count


def test_an_absurd_edit_is_no_fix_although_it_passes(tmp_path):
    body = 'int m, n;\nscanf("%d %d", &m, &n);\nif (m != n) puts("odd");\nprintf("%d", m + n);'
    program = write_program(tmp_path, in_main(body), [("1 2", "3"), ("7 4", "11"), ("5 5", "10")])
    problem = load(program, None, None, Options(), NEVER)
    fixer = problem.investigation.repairs.fixer
    condition = next(each for each in problem.components if each.kind == "condition")

    def passes(text):
        return fixer.verified(fixer.editor.replacing(condition, "variable", fixer.editor.root(condition), text), NEVER)

    assert not passes("n != n") and passes("n < 0")
