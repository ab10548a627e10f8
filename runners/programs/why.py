"""Why a diagnosis of a program explains a test, from the choices with which the test passes."""

from cfc.deadline import Deadline
from cfc.execution.programs.evaluator import Choices
from cfc.explanations import combined, deviation
from cfc.ir.components import Candidate
from cfc.report import Suspect
from cfc.runners import tuning

from .checker import ProgramChecker


def explain(checker: ProgramChecker, diagnosis: Candidate, deadline: Deadline) -> str | None:
    problem = checker.problem
    components = sorted({site.component for site in diagnosis})
    lines: dict[int, str | None] = dict.fromkeys(components)
    checker.refute(diagnosis, deadline)
    for observation, witness in sorted(checker.witnesses[diagnosis].items())[: tuning.TESTS_FOR_A_WHY]:
        pending = {component for component in components if not lines[component]}
        for node, actual in problem.produced(observation, pending, deadline).items() if pending else ():
            component = problem.results[node]
            choices: Choices = dict(witness)
            given = witness.get(node) or [node.type.from_bits(0)]
            wanted = given + given[-1:] * (len(actual) - len(given))
            # A solver deviates at whim. Take back each deviation that the test can do without.
            for index, value in enumerate(actual[: tuning.MOST_EXECUTIONS_TRIED]):
                if value is not None and value != wanted[index]:
                    choices[node] = [*wanted[:index], value, *wanted[index + 1 :]]
                    if not checker.replay(diagnosis, observation, choices, deadline).passed:
                        break
                    wanted = choices[node]
            suspect = Suspect.of(problem.program.components[component])
            lines[component] = lines[component] or deviation(problem.failing[observation], suspect, actual, wanted)
    described = [problem.program.components[component] for component in components]
    parts = [(Suspect.of(component), lines[component.id] or problem.reason(component.id)) for component in described]
    return combined(parts) or f"{problem.failing[0]} passes if this does something else"
