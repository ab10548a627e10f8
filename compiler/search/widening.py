"""Looking for a cheaper diagnosis beyond the bounds.

A candidate that only the bounds refute is asked about again, with every run that reaches a bound taken to pass. If it
still cannot explain the test, it cannot at any length. Otherwise some loop is named, and widened. Each single
component gets the same work for this whatever else is suspected, so `--only` can never uncover a cheaper one.
"""

from collections.abc import Callable
from contextlib import suppress

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Candidate
from cfc.passes.bounds import Place

from .ledger import Witness
from .methods.base import Escape, Question
from .scheduler import Scheduler
from .tree import Tree


def holds_beyond_the_bounds(
    scheduler: Scheduler, tree: Tree, deadline: Deadline, on_progress: Callable[[], None]
) -> bool:
    """Whether nothing that is cheaper than the best diagnosis can explain the tests, however long its runs."""
    ledger, holds, work_for_sets = scheduler.ledger, True, tuning.WORK_FOR_SETS_BEYOND
    while node := tree.fresh(ledger.best_cost - 1, only_singles=work_for_sets <= 0):
        before = deadline.work
        with suppress(OutOfTime, LimitError, RecursionError):
            _settle(scheduler, node, deadline)
        deadline.check()
        if holds and node in ledger.refutations and ledger.refutations[node].is_bounded:
            scheduler.ask_for_a_conflict(node, deadline)
        work_for_sets -= (deadline.work - before + tuning.WORK_PER_NODE) * (len(node) > 1)
        refutation = ledger.refutation(node)
        holds &= node in ledger.diagnoses or (refutation is not None and not refutation.is_bounded)
        tree.close(node)
        on_progress()
    return holds and tree.lower_bound() >= ledger.best_cost


def _settle(scheduler: Scheduler, candidate: Candidate, deadline: Deadline) -> None:
    """Finding a test that refutes it and widening that test get a turn each, so neither can starve the other."""
    while scheduler.decide(candidate, tuning.WORK_TO_WIDEN, deadline.allowing(2 * tuning.WORK_TO_WIDEN)) is False:
        refutation = scheduler.ledger.refutations[candidate]
        if not refutation.is_bounded or refutation.observations[1:]:
            return
        question = Question(candidate, refutation.observations[0])
        if not _passes_when_widened(scheduler, question, deadline.allowing(tuning.WORK_TO_WIDEN)):
            return
        if scheduler.problem.is_coupled(candidate):
            return


def _passes_when_widened(scheduler: Scheduler, question: Question, deadline: Deadline) -> bool:
    bounds = scheduler.problem.bounds(question.observation)
    widenings: dict[Place, int] = dict.fromkeys((*bounds.iterations, *bounds.depths), 0)
    while True:
        open_places = [place for place, count in widenings.items() if count < tuning.WIDENINGS_PER_LOOP]
        verdict = scheduler.ask(
            question._replace(bounds=bounds, may_escape=open_places), tuning.WORK_TO_WIDEN, deadline
        )
        if not isinstance(verdict, Escape) or scheduler.problem.options.unwind:
            return isinstance(verdict, Witness)
        bounds = bounds.widened(verdict.places, tuning.WIDENING_FACTOR)
        for place in verdict.places:
            widenings[place] += 1
