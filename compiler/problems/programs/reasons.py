"""What the failing runs alone say about a component, before any solver has been asked."""

from cfc.deadline import Deadline
from cfc.execution.programs.divergence import divergence
from cfc.execution.programs.failures import Poison
from cfc.ir.components import Component, Kind
from cfc.ir.nodes import Choose
from cfc.ir.types import Number
from cfc.source import quote

from .problem import ProgramProblem

_LONGEST_QUOTE = 60
_TESTS_TO_LOOK_AT = 20


def _quoted(text: bytes, length: int = _LONGEST_QUOTE) -> str:
    length = min(length, _LONGEST_QUOTE)
    return quote(text[:length]) + "..." * (len(text) > length)


def reason(problem: ProgramProblem, component: Component) -> str | None:
    """Why a component that produces no single value is a suspect."""
    for run in problem.failing_runs[:_TESTS_TO_LOOK_AT]:
        test, failure = run.test.name, run.events[-1] if run.status is None else None
        if not run.hits[component.id]:
            continue
        found = divergence(run, problem.options.compare)
        if component.kind is Kind.OUTPUT and found and found.component == component.id:
            if not found.printed:
                return f"in {test} the output stops here, but should go on with {_quoted(found.wanted)}"
            wanted = _quoted(found.wanted, len(found.printed) + 8) if found.wanted else "nothing more"
            return f"in {test} this prints {_quoted(found.printed)} where {wanted} is expected"
        if component.kind is Kind.EXIT and found and not found.printed:
            return f"in {test} the program ends here without having printed {_quoted(found.wanted)}"
        if component.kind is Kind.JUMP:
            return f"in {test} this jump is taken; the test passes if it is left out"
        is_here = failure and failure.span and failure.span.line == component.span.line
        if failure and (is_here or failure.is_about(component)):
            return f"in {test} {failure.message}" + (
                f" (line {failure.span.line})" if failure.span and not is_here else ""
            )
    return None


def produced(
    problem: ProgramProblem, observation: int, components: set[int], deadline: Deadline
) -> dict[Choose, list[Number | None]]:
    """The values that components gave in a failing run, by the choice that would replace each. None is undefined."""
    original = problem.failing_runs[observation]
    run = problem.evaluator.run(
        original.test, steps=min(original.steps, 20_000) + 1, watched=components, deadline=deadline
    )
    values: dict[Choose, list[Number | None]] = {}
    for choice, value in run.trace:
        values.setdefault(choice, []).append(None if isinstance(value, Poison) else value)
    return values
