"""The search of a program as a whole."""

import random

import pytest

from cfc.errors import InputError
from mutation import CORRECT, mutants
from support import THREE_FAULTS, THREE_FAULTS_TESTS, diagnosed, evaluate, in_main, lines, places, write_program

# Without arrays or floats, so that a formula is quick.
SOURCE = """#define STEP 2
int main(void) {
    int n, sum = 0, count = 0;
    scanf("%d", &n);
    if (n > 1)
        printf("many ");
    for (int i = 0; i < n; i = i + 1)
        sum = sum + STEP;
    printf("%d ", sum);
    if (n < 1)
        count = count + 1;
    printf("%d.", n - count);
    return 0; }"""


@pytest.mark.parametrize("seed", range(18))
def test_the_search_lists_the_diagnoses_that_hitting_sets_give(tmp_path, seed):
    generator = random.Random(seed)
    source, inputs = CORRECT["text"] if seed % 6 == 0 else (SOURCE, ["0", "1", "2"])
    tests = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs]
    for _ in range(3):
        source = generator.choice(mutants(source))[0]
    program = write_program(tmp_path, source.replace("many", "most") if seed % 4 == 1 else source, tests)
    choices = {"max_steps": 2000, "unwind": 3, "limit": 999, "weights": "flat" if seed % 5 == 2 else "tuned"}
    ours, papers = (diagnosed(program, algorithm=algorithm, **choices) for algorithm in ("unified", "hsd"))
    assert places(ours) == places(papers) and (ours.complete or not ours.failing)


def test_wrong_text_does_not_hide_a_faulty_input(tmp_path):
    program = write_program(tmp_path, in_main('scanf("%d", 0);\nprintf("no");'), [("1", "yes")])
    assert lines(diagnosed(program)) == [[2, 3]]
    assert diagnosed(program, trust="2").status == "unexplained"


def test_a_few_faults_in_a_short_program_need_no_formula(tmp_path):
    report = diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS), stats=True)
    assert lines(report) == [[5, 7, 9]] and report.complete and not report.stats["clauses"]
    assert sum(method["refuted"] for method in report.stats["methods"].values()) > 3


def test_a_candidate_too_large_to_check_leaves_the_cost_unproven(tmp_path):
    body = 'int n, s = 1;\nscanf("%d", &n);\nfor (int i = 0; i < n; i++) s = s * s + i;\nprintf("%d", 2 * s);'
    program = write_program(tmp_path, in_main(body), [("4", "7")])
    report = diagnosed(program, max_clauses=20, without="paths,intervals,steering")
    assert report.diagnoses and not report.optimal and "stopped early" in " ".join(report.notes)


def test_a_long_run_gets_turns_with_room_for_it(tmp_path):
    body = """int n, sum = 0;
    scanf("%d", &n);
    for (int i = 0; i < n; i++) if (i % 3) sum = (sum + i) % 1000;
    if (n > 3000000) puts("long"); else printf("%d\\n", sum);"""
    report = diagnosed(write_program(tmp_path, in_main(body), [("3000000", "long\n")]), limit=1)
    assert report.optimal and report.diagnoses[0].components[0].text == "n > 3000000"


def test_what_only_inexact_clauses_allow_is_not_called_optimal(tmp_path):
    """No sine is 2, but the clauses leave sin open."""
    program = write_program(tmp_path, in_main('double x = 1;\nif (sin(x) > 2)\nputs("big");'), [("", "big\n")])
    hopeful = diagnosed(program, only="2")
    assert hopeful.status == "diagnosed" and not hopeful.optimal and "too hopeful" in " ".join(hopeful.notes)
    certain = diagnosed(program)
    assert certain.optimal and certain.diagnoses[0].components[0].line == 3


def test_only_what_exists_can_be_left_out(tmp_path):
    program = write_program(tmp_path, in_main('printf("%d", 3 < 3);'), [("", "1")])
    assert "<=" not in str(diagnosed(program, fixes=True, without="comparison").fixes)
    with pytest.raises(InputError, match="steering"):
        diagnosed(program, without="stearing")
