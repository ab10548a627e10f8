"""Any short statement at a gap."""

import random
import subprocess

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.edits.guesses.assignments import assignments
from cfc.edits.guesses.guards import guards
from cfc.execution.programs.runs import Behaviour
from cfc.frontends.c.lowering.expressions import CHOSEN_VARIANT, PICKED
from cfc.problems.loading import load
from cfc.problems.programs.fixing.reach import gaps_in_time
from support import diagnosed, evaluate, in_main, write_program

ROWS = ["3 1 2 3", "4 7 7 0 2", "2 9 4", "1 5", "5 8 1 8 3 3", "3 4 6 2", "4 1 3 5 7"]
QUEUE = """#include <stdio.h>
#include <stdlib.h>
typedef struct job { int size; struct job *next; } Job;
typedef struct { Job *first, *last; int load; } Queue;
void add(Queue *queue, Job *job) {
    if (queue->last)
        queue->last->next = job;
    else
        queue->first = job;
    queue->last = job;
    queue->load += job->size;
}
int longest(Job *job) {
    if (job == NULL) return 0;
    int rest = longest(job->next);
    return rest > job->size ? rest : job->size;
}
int main(void) {
    Queue queue = {0};
    int n, count = 0, sizes[9] = {0};
    scanf("%d", &n);
    for (int i = 0; i < n; i++) {
        Job *job = calloc(1, sizeof(Job));
        scanf("%d", &job->size);
        add(&queue, job);
    }
    for (Job *job = queue.first; job; job = job->next) {
        sizes[count] = job->size;
        count++;
    }
    double mean = queue.load;
    mean /= n;
    printf("%.2f %d %d\\n", mean, longest(queue.first), sizes[count - 1]);
    return 0;
}
"""


@pytest.mark.parametrize(
    "missing",
    ["queue->last = job;", "if (job == NULL) return 0;", "sizes[count] = job->size;"],
)
def test_the_first_fix_does_what_the_missing_statement_did(tmp_path, missing):
    tests = [(row, evaluate(QUEUE, row.encode()).output.decode()) for row in ROWS]
    program = write_program(tmp_path, QUEUE.replace(missing, ""), tests)
    report = diagnosed(program, fixes=True)
    subprocess.run(["patch", "-s", program], input=report.fixes[0].diff.encode(), check=True)
    assert report.suspects[0].kind == "missing"
    assert evaluate(program.read_text(), b"6 2 9 1 1 4 3").output == evaluate(QUEUE, b"6 2 9 1 1 4 3").output


def test_a_sketch_runs_as_the_statement_that_it_stands_for(tmp_path):
    problem = load(write_program(tmp_path, QUEUE, [("3 4 6 2", "")]), None, None, Options(), NEVER)
    fixer, test = problem.investigation.repairs.fixer, problem.runs[0].test
    editor, gaps = fixer.editor, [problem.components[gap] for gap in sorted(problem.gaps)]
    every = [guess for gap in gaps for kind in (assignments, guards) for guess in kind(editor, fixer.reads, gap)]
    sample = random.Random(0).sample(every, 40)
    variants = fixer.parser.variants([each.sketch for each in sample])
    evaluator = problem.evaluator_of(problem.syntax, problem.units, variants)
    outputs = set()
    for number, guess in enumerate(sample, 1):
        sketched = evaluator.run(test, Behaviour(choices={CHOSEN_VARIANT: [number], PICKED: [guess.picked]}), steps=99)
        written = evaluate(
            problem.system.sources[0].edited(guess.as_edit(editor).changes).text, test.stdin, max_steps=99
        )
        assert (sketched.status, sketched.output) == (written.status, written.output), guess.statement
        outputs.add(written.output)
    assert len(outputs) > 5


def test_no_guess_is_made_where_a_failing_test_comes_too_late_or_never(tmp_path):
    body = 'int n;\nscanf("%d", &n);\nif (n > 5) {\nn++;\n}\nprintf("%d", n);\nputs("");'
    problem = load(write_program(tmp_path, in_main(body), [("1", "7\n"), ("9", "7\n")]), None, None, Options(), NEVER)
    gaps = gaps_in_time(problem, problem.investigation.prober, NEVER)
    assert sorted(problem.components[gap].span.line for gap in gaps) == [2, 3, 4, 7]
