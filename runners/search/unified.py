"""The paper's algorithm: all failing observations in one MaxSAT formula."""

from cfc.problems.circuits import CircuitProblem

from .base import Search
from .circuits import search_circuit
from .enumeration import enumerate_diagnoses


def unified(search: Search) -> None:
    problem = search.problem
    if search.settings.via == "cbmc":
        search.is_complete = enumerate_diagnoses(search, problem.suspects, list(range(len(problem.failing))))
    elif isinstance(problem, CircuitProblem):
        search_circuit(search, problem)
    else:
        from .programs import search_program  # Only now, since the C front end is slow to load.

        search_program(search)
