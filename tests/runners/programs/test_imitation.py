"""Witnesses that are copied from a run that passes."""

from cfc import Options
from cfc.deadline import NEVER
from cfc.ir.components import Site
from cfc.problems.loading import load
from support import in_main, write_program

BODY = """int a[40], rounds, sum = 0;
scanf("%d", &rounds);
for (int i = 0; i < 40; i++) a[i] = i * i % 17;
for (int round = 1; round <= rounds; round++) {
    int count = round % 7 + 2;
    for (int i = 0; i < count; i++)
        *(a + i) += round;
}
for (int i = 0; i < 40; i++) sum = (sum * 31 + a[i]) % 1000003;
printf("%d", sum);"""


def checksum(rounds, period=7, shift=0):
    numbers = [i * i % 17 for i in range(40)]
    for round in range(1, rounds + 1):
        for i in range(round % period + 2):
            numbers[i + shift] += round
    return str(sum(number * 31 ** (39 - i) for i, number in enumerate(numbers)) % 1000003)


def investigation_of(folder, **meant):
    tests = [(str(rounds), checksum(rounds, **meant)) for rounds in (20, 30)]
    return load(write_program(folder, in_main(BODY), tests), None, None, Options(), NEVER).investigation


def single(investigation, text):
    return frozenset(Site(c.id) for c in investigation.problem.components if c.span.text == text)


def test_the_test_of_a_loop_copies_what_a_mended_count_makes_it_do(tmp_path):
    investigation = investigation_of(tmp_path, period=6)
    prober, test = investigation.prober, single(investigation, "i < count")
    assert prober.imitate(test, 0, NEVER) is None
    investigation.repairs.advance(NEVER.allowing(1))
    assert test not in prober.diagnoses
    assert all(prober.imitate(test, observation, NEVER) for observation in (0, 1))
    assert all(prober.run(n, witness.behaviour, NEVER).passed for n, witness in prober.witnesses[test].items())
    assert prober.imitate(single(investigation, "round <= rounds"), 0, NEVER) is None


def test_another_offset_from_a_pointer_is_a_witness_as_another_index_is(tmp_path):
    investigation = investigation_of(tmp_path, shift=1)
    investigation.repairs.advance(NEVER.allowing(1))
    assert single(investigation, "*(a + i) += round") in investigation.prober.diagnoses


def test_an_element_of_another_array_is_a_fix_and_no_witness(tmp_path):
    body = 'int a[2] = {0}, b[2] = {0}, *p = a, *q = b, i = 1;\n*(i + p) = 5;\nprintf("%d %d", a[1], q[1]);'
    program = write_program(tmp_path, in_main(body), [("", "0 5")])
    investigation = load(program, None, None, Options(), NEVER).investigation
    investigation.repairs.advance(NEVER.allowing(2))
    (site,) = assignment = single(investigation, "*(i + p) = 5")
    assert site.component in investigation.repairs.best_fixes and assignment not in investigation.prober.diagnoses
