"""The health variables of one formula."""

from collections.abc import Collection

from cfc.ir.components import Component, Site

from .logic.formula import FALSE, TRUE, Formula


class HealthVariables:
    """Components in `relaxed` get a variable when first executed. Sites in `faulty` are known to be
    unhealthy and everything else to be healthy, which folds most of a formula away. `reached` are the
    components that some path has come to."""

    def __init__(
        self, formula: Formula, relaxed: Collection[int], faulty: Collection[Site], per_iteration: bool
    ) -> None:
        self.formula = formula
        self.relaxed = frozenset(relaxed)
        self.faulty = frozenset(faulty)
        self.per_iteration = per_iteration
        self.involved = self.relaxed | {site.component for site in faulty}
        self.literals: dict[Site, int] = {}
        self.reached: set[int] = set()

    def __call__(self, component: Component, iterations: list[int]) -> int:
        self.reached.add(component.id)
        if component.id not in self.involved:
            return TRUE
        return self.literal(Site(component.id, tuple(iterations) if self.per_iteration else ()))

    def literal(self, site: Site) -> int:
        if site.component not in self.relaxed:
            return FALSE if site in self.faulty else TRUE
        if site not in self.literals:
            self.literals[site] = self.formula.fresh()
        return self.literals[site]
