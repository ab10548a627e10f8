"""Any short statement at a gap."""

import subprocess

import pytest

from support import diagnosed, evaluate, write_program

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
