"""A program's instance as a choice among cases, each with its own copies of the runs.

In a copy, all but the case's components are known to be healthy, so the run folds to constants up to the first of
them, and values that nothing asks for get no clauses. A case is dropped if a run or its folded clauses refute it. A
test is dropped from a case if a run shows that it can pass there: its clauses would be satisfiable, and share no
variable with any others. A case that has passed every test keeps one, if that is cheap to encode.

Under a time limit the cases take turns, and those that do not fit are left out. The instance says what they cost.
"""

import math
from collections import Counter
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from cfc import tuning
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import Clause, Detail, Formula
from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Candidate, Site
from cfc.passes.bounds import Bounds
from cfc.passes.hardening import Case, cases_around
from cfc.passes.propagation import propagated
from cfc.problems.base import PATTERN, Clauses
from cfc.problems.programs.encoding import ProgramEncoding

from .bases import bases
from .investigation import Investigation
from .ledger import Refutation, Witness
from .methods.base import Question


class _Copy(NamedTuple):
    """Clauses in variables of their own, of which `health` are those of relaxed components."""

    clauses: list[Clause]
    health: dict[Site, int]


class Cases(Clauses):
    def __init__(self, investigation: Investigation, deadline: Deadline) -> None:
        problem = investigation.problem
        formula = Formula(problem.options.max_clauses, deadline)
        super().__init__(formula, HealthVariables(formula, problem.suspects, (), per_iteration=False))
        self.problem = problem
        self.deadline = deadline
        self.investigation = investigation
        self.ledger, self.scheduler = investigation.ledger, investigation.scheduler
        self.weights = {component: problem.weight(component) for component in self.investigation.singles}
        self.removed: Counter[str] = Counter()
        self._approximated: set[str] = set()
        self._selectors: list[int] = []
        self._has_a_test = False
        self._work_for_questions = 1.5 * tuning.WORK_FOR_A_KNOWN_CASE

    @property
    def approximated(self) -> set[str]:
        return self._approximated

    def build(self) -> None:
        starts = bases(
            self.problem,
            self.investigation.silent,
            self.ledger.best_cost,
            self.deadline.allowing(tuning.WORK_FOR_BASES),
        )
        for work in tuning.TURNS_OF_A_CASE:
            for case in self._cases(starts):
                self._probe(case, work)
        self._leave_out(self._add_in_time(self._cases(starts)))
        self.formula.require(*self._selectors)
        if self._selectors and self.removed["tests"] and not self._has_a_test:
            self.notes.append("runs settled every case, so the clauses only choose a diagnosis and encode no test")
        weighed = sum(weight > self.ledger.best_cost for weight in self.weights.values())
        self.statistics = [
            f"upper bound from runs: {self.ledger.best_cost:g}",
            f"hardening: {len(self.weights) - len(self.health.literals)} of {len(self.weights)} components are healthy,"
            f" {weighed} of them by weight alone",
            f"cases: {len(self._selectors)} stand, and {self.removed['cases']} were refuted by runs or by folding",
            f"tests: {self.removed['tests']} copies were dropped, since a run passes them",
            f"propagation: {self.removed['clauses']:,} clauses were removed",
        ]

    def _add_in_time(self, cases: list[Case]) -> list[Case]:
        """Those that are left. One that could lower the cost gets more time than one that could only equal it."""
        deadline, ceiling = self.deadline, self.ledger.best_cost
        unknown = [case for case in cases if deadline.timeout is not None and not self._is_known(case)]
        for case in cases:
            if case not in unknown:
                self._add(case, deadline)
        cheaper = [case for case in unknown if self._least_cost(case) < ceiling]
        end = deadline.within(deadline.remaining * tuning.SHARE_FOR_CASES)
        left = self._add_in_turns(cheaper, end)
        end = end.within(deadline.remaining * tuning.SHARE_FOR_EQUAL_CASES)
        return left + self._add_in_turns([case for case in unknown if case not in cheaper], end)

    def _add_in_turns(self, cases: list[Case], deadline: Deadline) -> list[Case]:
        pending, work = list(cases), tuning.FIRST_TURN_OF_A_CASE
        while pending and deadline.remaining:
            for case in pending[:]:
                with suppress(OutOfTime):
                    deadline.check()
                    self._add(case, deadline.allowing(work if pending[1:] else math.inf))
                    pending.remove(case)
            work *= 4
        return pending

    def _leave_out(self, cases: list[Case]) -> None:
        if not (cases := [case for case in cases if self._least_cost(case) <= self.ledger.best_cost]):
            return
        least = min(map(self._least_cost, cases))
        self.optimal_up_to = min(self.optimal_up_to, least)
        self.certain_up_to = min(self.certain_up_to, least)
        self.notes.append(
            f"the time limit left out {len(cases)} case(s), which may hold diagnoses of cost {least:g} or more"
        )
        if any(case.relaxed for case in cases):
            known = min(self.ledger.diagnoses, key=self.problem.cost)
            self._add(Case(frozenset(site.component for site in known)), self.deadline)

    def _is_known(self, case: Case) -> bool:
        return not case.relaxed and _candidate(case) in self.ledger.diagnoses

    def _cases(self, starts: list[frozenset[int]]) -> list[Case]:
        ceiling = self.ledger.best_cost
        found = dict.fromkeys(case for base in starts for case in cases_around(base, self.weights, ceiling))
        return sorted(found, key=lambda case: (bool(case.relaxed), self._cost(case)))

    def _cost(self, case: Case) -> int:
        return sum(self.weights[component] for component in case.faulty)

    def _probe(self, case: Case, work: float) -> None:
        """Each case that turns out to be a diagnosis lowers the ceiling for the rest."""
        if not case.relaxed and self._cost(case) <= self.ledger.best_cost:
            with suppress(OutOfTime):
                self.scheduler.decide(_candidate(case), work, self.deadline.allowing(tuning.PROBES_PER_CASE * work))

    def _add(self, case: Case, deadline: Deadline) -> None:
        """With a literal that selects it, unless it holds no diagnosis."""
        if not case.relaxed and self._cost(case) > self.ledger.best_cost:
            return
        copies = self._question(case) if self._is_known(case) else self._copies(case, deadline)
        if copies is None:
            self.removed["cases"] += 1
            return
        self._selectors.append(selector := self.formula.fresh())
        for site in sorted(_candidate(case)):
            self.formula.require(-selector, -self.health.literal(site))
        for copy in copies:
            self._merge(copy, selector)

    def _question(self, case: Case) -> list[_Copy]:
        """The shortest test of a known diagnosis, unless even that is long. The solver must find its own run."""
        witness = self.ledger.witnesses[_candidate(case)].get(0)
        self.removed["tests"] += len(self.problem.failing)
        with suppress(OutOfTime, LimitError):
            if witness and self._work_for_questions > 0:
                brief = self.deadline.allowing(tuning.WORK_FOR_A_KNOWN_CASE)
                self._work_for_questions -= tuning.WORK_FOR_A_KNOWN_CASE
                bounds = self.problem.bounds(0).including(witness.needs)
                encoding = self._encoding(Case(frozenset(), case.faulty), [0], brief, bounds)
                while encoding.formula.refine():
                    pass
                self.removed["tests"] -= 1
                self._work_for_questions += brief.work_left
                return [_Copy(encoding.formula.clauses, encoding.health.literals)]
        self.deadline.check()
        return []

    def _copies(self, case: Case, deadline: Deadline) -> list[_Copy] | None:
        """Arithmetic is spelled out only once no test has refuted the case without it."""
        candidate, observations = _candidate(case), list(self.problem.observations)
        if not case.relaxed and (refutation := self.scheduler.screen(candidate, deadline)):
            self._note(refutation, case)
            return None
        is_coupled = self.problem.is_coupled(frozenset(map(Site, case.faulty | case.relaxed)))
        encodings = []
        for group in [observations] if is_coupled else [[each] for each in observations]:
            verdict = None if is_coupled else self._verdict(case, group[0], deadline)
            if verdict is False:
                return None
            if verdict:
                self.removed["tests"] += 1
                continue
            encodings.append(encoding := self._encoding(case, group, deadline))
            self.limit_optimality(encoding.approximated & {PATTERN}, self._least_cost(case))
            if encoding.cut_off:
                self.certain_up_to = min(self.certain_up_to, self._least_cost(case))
            if propagated(encoding.formula.clauses, encoding.health.literals.values()) is None:
                return None
        copies = []
        for encoding in encodings:
            if (copy := self._finished(encoding)) is None:
                return None
            copies.append(copy)
        for encoding in encodings:
            self._approximated |= encoding.approximated
            self.limit_optimality(encoding.approximated, self._least_cost(case))
        return copies if encodings or not case.faulty else self._question(case)

    def _least_cost(self, case: Case) -> float:
        """Of the diagnoses that no smaller case holds."""
        return self._cost(case) + sum(sorted(self.weights[component] for component in case.relaxed)[:2])

    def _verdict(self, case: Case, observation: int, deadline: Deadline) -> bool | None:
        """Whether the test can pass whatever the relaxed components are, or cannot pass at all."""
        candidate, verdict = _candidate(case), self.ledger.witnesses[_candidate(case)].get(observation)
        if candidate and not verdict and candidate not in self.ledger.refutations:
            answer = self.scheduler.ask(Question(candidate, observation), tuning.FIRST_TURN, deadline)
            if isinstance(answer, Refutation) and not case.relaxed:
                self._note(answer, case)
                return False
            verdict = answer if isinstance(answer, Witness) else None
        return True if verdict else None

    def _note(self, refutation: Refutation, case: Case) -> None:
        if refutation.is_bounded:
            self.certain_up_to = min(self.certain_up_to, self._least_cost(case))

    def _encoding(
        self, case: Case, observations: list[int], deadline: Deadline, bounds: Bounds | None = None
    ) -> ProgramEncoding:
        encoding = self.problem.encoding(case.relaxed, deadline, faulty=_candidate(case), detail=Detail.CONTROL)
        assert isinstance(encoding, ProgramEncoding)
        for observation in observations:
            encoding.add(observation, bounds)
        return encoding

    def _finished(self, encoding: ProgramEncoding) -> _Copy | None:
        while encoding.formula.refine():
            pass
        health = encoding.health.literals
        clauses = propagated(encoding.formula.clauses, set(health.values()))
        if clauses is None:
            return None
        self.removed["clauses"] += encoding.formula.size - len(clauses)
        return _Copy(clauses, health)

    def _merge(self, copy: _Copy, selector: int) -> None:
        self._has_a_test |= bool(copy.clauses)
        formula = self.formula
        used = set(map(abs, chain.from_iterable(copy.clauses)))
        names = {own: self.health.literal(site) for site, own in copy.health.items() if own in used}
        private = sorted(used - names.keys())
        names.update(zip(private, formula.fresh_bits(len(private)), strict=True))
        names.update([(-own, -name) for own, name in names.items()])
        formula.clauses += [(-selector, *map(names.__getitem__, clause)) for clause in copy.clauses]
        formula.check_limits()


def _candidate(case: Case) -> Candidate:
    return frozenset(map(Site, case.faulty))


def optimised(investigation: Investigation, deadline: Deadline) -> Clauses:
    """One run with all that is not too dear relaxed, if that is small. Cases need the `free` model and a ceiling."""
    problem, ledger, ceiling = investigation.problem, investigation.ledger, investigation.ledger.best_cost
    relaxed = [component for component in problem.suspects if problem.weight(component) <= ceiling]
    has_cases = problem.is_free and ceiling < math.inf
    is_within_bounds = any(
        all(problem.bounds(n).admit(witness.needs) for n, witness in ledger.witnesses[diagnosis].items())
        for diagnosis in ledger.diagnoses
        if problem.cost(diagnosis) == ceiling
    )
    if is_within_bounds or not has_cases:
        try:
            brief = deadline.allowing(tuning.WORK_FOR_ONE_RUN) if has_cases else deadline
            encoding = problem.whole_encoding(relaxed, brief)
        except (OutOfTime, LimitError):
            if not has_cases:
                raise
            deadline.check()
        else:
            encoding.formula.deadline = deadline
            encoding.statistics = [
                f"upper bound from runs: {ceiling:g}",
                f"hardening: {len(problem.suspects) - len(relaxed)} of {len(problem.suspects)} are healthy by weight",
            ]
            return encoding
    cases = Cases(investigation, deadline)
    cases.build()
    return cases
