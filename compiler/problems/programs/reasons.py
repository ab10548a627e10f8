"""What the failing runs alone say about a component, before any solver has been asked."""

from collections.abc import Sequence

from cfc import tuning
from cfc.execution.programs.divergence import divergence
from cfc.execution.programs.runs import Run
from cfc.explanations import called
from cfc.ir.components import Component, Kind
from cfc.source import quote


def _quoted(text: bytes, length: int = tuning.LONGEST_QUOTE) -> str:
    length = min(length, tuning.LONGEST_QUOTE)
    return quote(text[:length]) + "..." * (len(text) > length)


def reason(failing: Sequence[Run], component: Component) -> str | None:
    """Why a component that produces no single value is a suspect."""
    for run in failing[: tuning.TESTS_FOR_A_REASON]:
        test, failure = called(run.test.name), run.failure
        if component.id not in run.executed:
            continue
        found = divergence(run)
        if component.kind is Kind.OUTPUT and found and found.component == component.id:
            if not found.printed:
                return f"in {test} the output stops here, but should go on with {_quoted(found.wanted)}"
            wanted = _quoted(found.wanted, len(found.printed) + 8) if found.wanted else "nothing more"
            return f"in {test} this prints {_quoted(found.printed)} where {wanted} is expected"
        if component.kind is Kind.EXIT and found and not found.printed:
            return f"in {test} the program ends here without having printed {_quoted(found.wanted)}"
        is_here = failure and failure.span and failure.span.line == component.span.line
        if failure and (is_here or failure.is_about(component)):
            return f"in {test} {failure.message}" + (
                f" (line {failure.span.line})" if failure.span and not is_here else ""
            )
    return None
