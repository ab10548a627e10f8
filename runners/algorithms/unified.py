"""The paper's algorithm: all failing observations in one MaxSAT formula."""

from .enumeration import enumerate_diagnoses
from .search import Search


def unified(search: Search) -> None:
    """Each kind of system has its own way to the same answer, which is imported only for that kind."""
    problem = search.problem
    if search.settings.via == "cbmc":
        search.is_complete = enumerate_diagnoses(search, problem.suspects, list(range(len(problem.failing))))
    elif problem.is_circuit:
        from cfc.runners.circuits.search import search_circuit

        search_circuit(search)
    else:
        from cfc.runners.programs.search import search_program

        search_program(search)
