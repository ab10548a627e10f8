"""Two searches in turns, on one thread: the tree runs whenever the formula's solver looks at its deadline.

So does what is to go on `meanwhile`, whose work counts for neither, and which may say that it is enough.
"""

from collections.abc import Callable

from cfc.deadline import Deadline
from cfc.errors import LimitError
from cfc.runners import tuning

from .conflict_tree import ConflictTree


class _Overtaken(Exception):
    pass


class _Turns(Deadline):
    def __init__(self, tree: ConflictTree, reach: float, meanwhile: Callable[[], bool]) -> None:
        super().__init__()
        self.meanwhile = meanwhile
        self.tree = tree
        self.reach = reach
        self.meter, self.end = tree.search.deadline.meter, tree.search.deadline.end
        self.since = self.work
        self.spent = self.owed = 0.0

    def check(self) -> None:
        tree, now = self.tree, self.work
        tree.search.deadline.check()
        if now - self.since < tuning.SHORTEST_TURN:
            return
        self.spent += now - self.since
        share = tuning.EAGERNESS * self.spent / max(tree.work_to_cover(self.reach), 1e-3)
        least = max(tuning.LEAST_SHARE, tuning.IMPATIENCE * self.spent)
        self.owed += (now - self.since) * min(max(share, least), tuning.MOST_SHARE)
        if tree.advance(self.reach, self.owed):
            raise _Overtaken
        self.owed -= self.work - now
        if self.meanwhile():
            raise _Overtaken
        self.since = self.work


def race(
    tree: ConflictTree, reach: float, by_formula: Callable[[Deadline], bool], meanwhile: Callable[[], bool]
) -> bool:
    """Whether either has found every diagnosis up to `reach`.

    If the formula grows too large, the tree goes on alone for a while. It has no limit of its own to end it.
    """
    if tree.is_over(reach):
        return tree.has_covered(reach)
    deadline = tree.search.deadline
    start = deadline.work
    try:
        return by_formula(_Turns(tree, reach, meanwhile))
    except _Overtaken:
        pass
    except LimitError:
        if not tree.advance(reach, tuning.MOST_SHARE * (deadline.work - start)):
            raise
    return tree.has_covered(reach)
