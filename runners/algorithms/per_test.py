"""BugAssist and SNIPER, which list the minimal correction sets of each test alone and then combine them."""

import math
from collections import Counter

from cfc.ir.components import Candidate
from cfc.problems.base import Encoding

from .search import Search, block, separate_encodings, unhealthy


class _TooMany(Exception):
    pass


def bugassist(search: Search) -> None:
    """The set that most tests vote for, smaller ones first, among those that explain every test.

    It need not be optimal, and there may be none. The union of each test's first set is then tried.
    """
    families = _families(search)
    votes = Counter(candidate for family in families for candidate in family)
    ranked = sorted(votes, key=lambda candidate: (-votes[candidate], len(candidate), search.problem.cost(candidate)))
    if families and all(families):
        for candidate in (*ranked, frozenset().union(*(family[0] for family in families))):
            if not search.checker.refute(candidate, search.deadline):
                search.record(candidate)
                return


def sniper(search: Search) -> None:
    """Every union of one set per test, by the Cartesian product."""
    families = _families(search)
    unions: dict[Candidate, None] = {frozenset(): None} if families else {}
    is_whole = bool(families)
    for family in families:
        previous, unions = unions, {}
        for partial in sorted(previous, key=search.problem.cost):
            search.deadline.check()
            unions.update(dict.fromkeys(partial | candidate for candidate in family))
            if len(unions) > search.settings.max_combinations:
                is_whole = False
                break
    if not is_whole and families:
        search.notes.append(_capped(search, "the Cartesian product"))
    search.counts["diagnoses"] = len(unions)
    # Under `skip`, and with a faulty constant, a union of diagnoses need not be one. Nor is every diagnosis a union.
    is_exact = is_whole and not search.problem.program.arbitrary_undefined
    for candidate in sorted(unions, key=search.problem.cost):
        cost = search.problem.cost(candidate)
        if cost > search.ceiling or search.has_enough:
            break
        if search.checker.refute(candidate, search.deadline):
            is_exact = False
        else:
            search.record(candidate)
            search.bound_below(cost if is_exact else 0)
    search.is_complete = (is_exact and not search.has_enough) or (is_whole and not unions)


def _capped(search: Search, what: str) -> str:
    return f"{what} was cut at {search.settings.max_combinations:,} sets; raise that with --max-combinations"


def _families(search: Search) -> list[list[Candidate]]:
    """The minimal correction sets of each failing test; nothing if there are too many."""
    try:
        return [_correction_sets(search, encoding) for encoding in separate_encodings(search)]
    except _TooMany:
        search.notes.append(_capped(search, "the list of correction sets"))
        return []


def _correction_sets(search: Search, encoding: Encoding) -> list[Candidate]:
    found = []
    with search.optimiser(encoding) as optimiser:
        while solution := optimiser.solve(search.soft(encoding), math.inf):
            found.append(unhealthy(encoding, solution.model))
            block(encoding, found[-1])
            search.counts["correction_sets"] += 1
            if search.counts["correction_sets"] > search.settings.max_combinations:
                raise _TooMany
        search.counts["cores"] += optimiser.cores
    return found
