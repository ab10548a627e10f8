"""All that the search knows of a language. It deals in components, IR and changes of text, and never in syntax."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour, Run
from cfc.execution.programs.tracing.history import History
from cfc.includes import System
from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.observations.programs.tests import Observed, Test
from cfc.options import Options
from cfc.source import Source, Span

Change = tuple[Span, str]
Features = dict[str, float]


class Reach(StrEnum):
    """What an edit can do."""

    # No more than its faulty component could, so it cannot pass where that is no diagnosis.
    LOCAL = "local"
    # Other text is printed.
    TEXT = "text"
    STRUCTURE = "structure"


class Clues(NamedTuple):
    """All that edits may be made from, besides the program. No hidden test is among them.

    `culprits` are the sizes and declarations that findings name. `history` is that of the first failing run, unless it
    is too long to trace. It and those of a few passing runs are made when they are first asked for.
    """

    tests: Sequence[Test]
    failing: Sequence[Run]
    findings: Collection[str]
    culprits: Sequence[Component]
    history: Callable[[], History | None]
    passing_histories: Callable[[], Sequence[History]]


@dataclass(eq=False, repr=False)
class Edit(ABC):
    """`rate` is how often its `rule` undoes a fault. `weight` is 1 if each hole has its first option, and else less.

    One that `is_quick` is tried among others in one translation.
    """

    component: Component
    rule: str
    family: str
    rate: float
    weight: float
    is_quick: bool

    @property
    def chance(self) -> float:
        return self.rate * self.weight

    @property
    @abstractmethod
    def changes(self) -> list[Change]: ...

    @property
    @abstractmethod
    def is_solved_for_a_test(self) -> bool:
        """Whether a value in it was computed from an expected output."""

    @property
    @abstractmethod
    def phrase(self) -> str:
        """Tells of it without giving it away."""

    @property
    @abstractmethod
    def cause(self) -> str:
        """What the text does that this edit undoes, if the language is easily misread there. Else empty."""


class Alternatives(NamedTuple):
    """One program that acts as each edit's would, given its behaviour.

    Whatever one of the `covered` edits does, its faulty component could do too.
    """

    program: ir.Program
    behaviours: Mapping[Edit, Behaviour]
    covered: Collection[Edit]


class Editor(ABC):
    families: Collection[str]

    @abstractmethod
    def edits(self, component: Component, reach: Reach) -> Iterator[Edit]:
        """The likeliest first. There may be no end to them."""

    @abstractmethod
    def alternatives(self, edits: Sequence[Edit], deadline: Deadline) -> Alternatives: ...

    @abstractmethod
    def stand_in(self, component: Component) -> Component | None:
        """For one that has no instructions: a component that runs when it would. None if it always counts."""

    @abstractmethod
    def remark(self, component: Component) -> str | None:
        """What the language makes of text that hardly anybody means."""

    @abstractmethod
    def features(self, component: Component) -> Features: ...

    @abstractmethod
    def features_of(self, edit: Edit) -> Features: ...


class Code(ABC):
    """A program that has been read. Bad input raises `InputError`."""

    system: System

    @abstractmethod
    def __init__(self, system: System, options: Options, observed: Observed, deadline: Deadline) -> None: ...

    @classmethod
    @abstractmethod
    def with_drivers(cls, system: System, given: Sequence[Source], hides: bool) -> System:
        """The `given` drivers take the place of any that the system has. If it `hides` tests, drivers are hidden."""

    @classmethod
    @abstractmethod
    def test_names(cls, given: Sequence[Source]) -> list[str]: ...

    @abstractmethod
    def relaxed(self, *, opens_gaps: bool) -> ir.Program:
        """With components. Those of missing code have instructions only if it `opens_gaps`."""

    @abstractmethod
    def plain(self) -> ir.Program:
        """Only for running."""

    @abstractmethod
    def with_a_check_for_leaks(self) -> ir.Program:
        """Only for running. Under `--fail-on leak` every translation has the check."""

    @abstractmethod
    def own_tests(self, hidden: Sequence[str]) -> list[Test]:
        """Those of its driver."""

    @abstractmethod
    def driver_files(self, has_other_tests: bool) -> set[str]: ...

    @abstractmethod
    def notes(self, runs: Sequence[Run]) -> list[str]: ...

    @abstractmethod
    def edited(self, changes: Sequence[Change], deadline: Deadline, *, is_checked: bool) -> Self:
        """Unless it `is_checked`, it may be one that a compiler would refuse."""

    @staticmethod
    @abstractmethod
    def excerpt(sources: Sequence[Source], suspects: Sequence[Span], most: int) -> list[Span]:
        """The suspects' surroundings, in no more than `most` characters once their comments are out."""

    @staticmethod
    @abstractmethod
    def without_comments(text: str) -> str: ...

    @staticmethod
    @abstractmethod
    def changes_towards(sources: Sequence[Source], text: str) -> list[Change]:
        """To another author's version of a file or of some functions, whatever its layout."""

    @abstractmethod
    def editor(self, components: Sequence[Component], clues: Clues, rate_of: Callable[[str, str], float]) -> Editor:
        """`rate_of` is told a rule and its family."""
