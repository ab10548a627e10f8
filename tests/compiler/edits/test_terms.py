import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.problems.loading import load
from support import in_main, write_program

SOURCE = """#define LAST 3
#define FIRST(v) v[1]
typedef struct cell { double weight; struct cell *next; } Cell;
typedef Cell *Link;
long total;
int main(int argc, char **argv) {
    char word[9] = "abcd";
    Cell one = {0};
    Link at = &one;
    int size = 0;
    for (int i = 0; i < 2; i++) { int inner = word[i]; total += inner + word[size++]; }
    total += word[LAST] + FIRST(word) + at->weight;
    int later = 1;
    return later - 1;
}"""


@pytest.fixture
def terms(tmp_path):
    problem = load(write_program(tmp_path, SOURCE, [("", "x")]), None, None, Options(), NEVER)
    component = next(each for each in problem.components if each.span.text.startswith("total += word[LAST]"))
    return problem.investigation.repairs.fixer.editor.scope.every(component)


def test_the_named_terms_are_those_in_scope_that_can_be_copied(terms):
    assert {term.text: term.sort for term in terms if not term.is_new} == {
        "total": "integer",
        "size": "integer",
        "word[LAST]": "character",
        "at": "pointer to cell",
        "at->weight": "real",
    }


def test_new_terms_are_members_and_elements(terms):
    assert {term.text for term in terms if term.is_new} == {
        "one.weight",
        "one.next",
        "at->next",
        "word[size]",
        "word[0]",
    }


def test_the_first_array_does_not_crowd_out_the_elements_of_a_nearer_one(tmp_path):
    body = "int far[9] = {0}, near[9] = {0}, a = 0, b = 1, c = 2;\nfar[a + b + c] = 1;\nnear[c] = 1;\nb = 3;"
    problem = load(write_program(tmp_path, in_main(body), [("", "x")]), None, None, Options(), NEVER)
    component = next(each for each in problem.components if each.span.text.startswith("b = 3"))
    terms = problem.investigation.repairs.fixer.editor.scope.every(component)
    assert [term.text for term in terms if term.is_new][:2] == ["near[b]", "far[b]"]


def test_a_member_of_a_variable_comes_before_those_further_down_a_list(tmp_path):
    records = "struct node { struct node *prev, *next; };\nstruct list { struct node *tail; };\n"
    body = "struct node one, *n = &one;\nstruct list all, *l = &all;\nn->prev = n->next = n;\nn = n->prev;"
    problem = load(write_program(tmp_path, in_main(body, records), [("", "x")]), None, None, Options(), NEVER)
    component = next(each for each in problem.components if each.span.text.startswith("n = n->prev"))
    texts = [term.text for term in problem.investigation.repairs.fixer.editor.scope.every(component)]
    assert texts.index("l->tail") < texts.index("n->prev->prev")
