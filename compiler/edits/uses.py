"""What the text shows of the part that each variable plays. Variables are told apart by name alone."""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import takewhile

from pycparser import c_ast

from cfc.frontends.c.gaps import LOOPS
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    CONNECTIVES,
    OUTPUT_FUNCTIONS,
    SCANNERS,
    arguments_of,
    called_name,
    descendants,
    is_unary,
    written_by,
)

_BASIC_TYPES = {"char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Bool"}


def names_in(node: Node) -> set[str]:
    return {inner.name for inner in descendants(node) if isinstance(inner, c_ast.ID)} if node is not None else set()


def _first_name(node: Node) -> str:
    return next((inner.name for inner in descendants(node) if isinstance(inner, c_ast.ID)), "")


def _innermost_first(statements: list[Node]) -> Node:
    """Of statements that are listed block by block, the first, or the first within that."""
    inner = set(descendants(statements[0]))
    within = [statement for statement in statements[1:] if statement in inner]
    return _innermost_first(within) if len(within) == len(statements) - 1 > 0 else statements[0]


def _number(node: Node) -> str | None:
    """`NULL` is 0."""
    node = node.expr if isinstance(node, c_ast.Cast) else node
    return str(node.value) if isinstance(node, c_ast.Constant) else None


def _is_all_zeros(initialiser: Node) -> bool:
    parts = descendants(initialiser) if initialiser is not None else ()
    return all(isinstance(part, c_ast.InitList) or _number(part) in ("0", r"'\0'", '""') for part in parts)


def _is_a_step(node: Node) -> bool:
    """Whether it makes a variable's new value from its old one."""
    target = written_by(node)
    return isinstance(target, c_ast.ID) and (node.op != "=" or target.name in names_in(node.rvalue))


def _adds(step: Node) -> bool:
    operator = getattr(step.rvalue, "op", "") if step.op == "=" else step.op
    return "+" in operator or "-" in operator


def _branches(node: Node) -> bool:
    is_a_statement = isinstance(node, c_ast.If | c_ast.Switch | c_ast.Goto | LOOPS)
    return is_a_statement or isinstance(node, c_ast.TernaryOp) or getattr(node, "op", "") in (*CONNECTIVES, "sizeof")


class Uses:
    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes
        self.definitions = [node for node in nodes if isinstance(node, c_ast.FuncDef)]
        self.functions = {function.decl.name: function for function in self.definitions}
        self.parameters = [each for function in self.definitions for each in parameters_of(function.decl.type)]

    @cached_property
    def positions(self) -> set[str]:
        """Those that a loop tests, or that index an array."""
        places = [node.cond for node in self.nodes if isinstance(node, LOOPS)]
        places += (node.subscript for node in self.nodes if isinstance(node, c_ast.ArrayRef))
        return {name for place in places for name in names_in(place)}

    @cached_property
    def indexed(self) -> set[str]:
        arrays = (node.name for node in self.nodes if isinstance(node, c_ast.ArrayRef))
        return {array.name for array in arrays if isinstance(array, c_ast.ID)}

    @cached_property
    def dereferenced(self) -> set[str]:
        """As `p` is in `*p` and in `*p++`, or would be if it were used."""
        return {_first_name(node.expr) for node in self.nodes if is_unary(node, "*")} | self.ignored_pointers

    @cached_property
    def ignored_pointers(self) -> set[str]:
        """Parameters that their function never mentions."""
        return {
            each.name
            for function in self.definitions
            for each in parameters_of(function.decl.type)
            if isinstance(getattr(each, "type", None), c_ast.PtrDecl) and function.decl.name != "main"
            if each.name not in names_in(function.body)
        }

    @cached_property
    def read_as_characters(self) -> set[str]:
        reads = (
            node for node in self.nodes if called_name(getattr(node, "rvalue", None)) in ("getchar", "getc", "fgetc")
        )
        return {node.lvalue.name for node in reads if isinstance(node.lvalue, c_ast.ID)}

    def changed_in(self, nodes: list[Node]) -> set[str]:
        """The variables that these may change, or change a part of."""
        targets = [written_by(node) for node in nodes] + [node.expr for node in nodes if is_unary(node, "&")]
        for call in (node for node in nodes if called_name(node) not in ("", *OUTPUT_FUNCTIONS)):
            targets += arguments_of(call)[: None if called_name(call) in SCANNERS else 1]
        declared = {node.name for node in nodes if isinstance(node, c_ast.Decl)}
        return declared | {_first_name(target) for target in targets if target is not None}

    @cached_property
    def uncalled(self) -> list[str]:
        """The functions that no other one calls or passes on."""
        used = {"main"}.union(*(names_in(function.body) - {name} for name, function in self.functions.items()))
        used |= {name for node in self.nodes if isinstance(node, c_ast.InitList) for name in names_in(node)}
        return [name for name in self.functions if name not in used]

    @cached_property
    def never_filled(self) -> set[str]:
        """The arrays and members that nothing writes, passes on or initialises."""
        given = [written_by(node) for node in self.nodes] + [node.expr for node in self.nodes if is_unary(node, "&")]
        for call in (node for node in self.nodes if called_name(node) not in ("", *OUTPUT_FUNCTIONS)):
            given += (each for each in arguments_of(call) if not isinstance(each, c_ast.BinaryOp))
        filled = {name for node in given for name in names_in(node)}
        declared = [node for node in self.nodes if isinstance(node, c_ast.Decl) and node not in self.parameters]
        names = {node.name for node in declared if isinstance(node.type, c_ast.ArrayDecl) and not node.init}
        if not any(isinstance(node, c_ast.InitList) and node.exprs[1:] for node in self.nodes):
            names |= {node.field.name for node in self.nodes if isinstance(node, c_ast.StructRef)}
        return names - filled

    def is_stuck(self, name: str) -> bool:
        """Whether it only ever holds 0, or only 1."""
        return len(self.values_given[name]) == 1 and self.values_given[name] <= {"0", "1"}

    @cached_property
    def never_set(self) -> dict[Node, str]:
        """Local numbers that are used and get no value anywhere, each under the statement that uses it first."""
        found = {}
        for function in self.definitions:
            nodes = list(descendants(function.body))
            statements = [statement for block in nodes if isinstance(block, c_ast.Compound) for statement in block]
            for name in self._unset_in(nodes):
                if users := [statement for statement in statements if name in names_in(statement)]:
                    found[_innermost_first(users)] = name
        return found

    def _unset_in(self, nodes: list[Node]) -> list[str]:
        """One that `scanf` gets without its `&` was meant to be set, and that slip is told as such."""
        declared = [node for node in nodes if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.TypeDecl)]
        given = self.changed_in([node for node in nodes if not isinstance(node, c_ast.Decl | c_ast.FuncCall)])
        given |= {member.name for node in nodes if isinstance(node, c_ast.Struct | c_ast.Union) for member in node}
        given |= {node.name for node in declared if node.init or node.storage}
        given |= {name for node in nodes if called_name(node) in SCANNERS for name in names_in(node)}
        given |= {name for node in nodes if is_unary(node, "sizeof") for name in names_in(node)}
        # A typedef may stand for an array, which a call can fill.
        numbers = (node for node in declared if _BASIC_TYPES.issuperset(getattr(node.type.type, "names", [""])))
        return [node.name for node in numbers if node.name not in given]

    @cached_property
    def left_empty(self) -> dict[Node, str]:
        """Arrays whose elements are only ever read, each under the first statement of a function that does so."""
        declared = [node for node in self.nodes if isinstance(node, c_ast.Decl) and node.name in self.indexed]
        counts = Counter(node.name for node in declared)
        arrays = [node for node in declared if isinstance(node.type, c_ast.ArrayDecl) and counts[node.name] == 1]
        changed = self.changed_in([node for node in self.nodes if not isinstance(node, c_ast.Decl)]) if arrays else ()
        blank = (node for node in arrays if node.name not in changed and _is_all_zeros(node.init))
        names = [node.name for node in blank if node not in self.parameters and self._is_only_read(node)]
        statements = [statement for function in self.definitions for statement in function.body]
        users = {name: [statement for statement in statements if name in names_in(statement)] for name in names}
        return {found[0]: name for name, found in users.items() if found}

    def _is_only_read(self, array: Node) -> bool:
        """Whether each mention of it gives one number, and so no way to its other elements."""
        parents = {child: node for node in self.nodes for child in node}

        def is_read(node: Node, type: Node) -> bool:
            parent = parents[node]
            if isinstance(type, c_ast.ArrayDecl):
                return isinstance(parent, c_ast.ArrayRef) and parent.name is node and is_read(parent, type.type)
            is_a_number = _BASIC_TYPES.issuperset(getattr(type.type, "names", [""]))
            return is_a_number and written_by(parent) is not node and not is_unary(parent, "&", "sizeof")

        return all(is_read(n, array.type) for n in self.nodes if isinstance(n, c_ast.ID) and n.name == array.name)

    @cached_property
    def without_a_base_case(self) -> set[Node]:
        """The first statement of each function that calls itself before any test."""
        found = set()
        for name, function in self.functions.items():
            statements = function.body.block_items or []
            end = next((place + 1 for place, node in enumerate(statements) if isinstance(node, c_ast.Return)), None)
            straight = takewhile(lambda statement: not any(map(_branches, descendants(statement))), statements[:end])
            if any(called_name(node) == name for statement in straight for node in descendants(statement)):
                found.add(statements[0])
        return found

    @cached_property
    def lost_to_the_caller(self) -> set[Node]:
        """Assignments to a parameter that end its function. Clearing one is a habit."""
        functions = (node for node in self.definitions if node.body.block_items)
        last = (
            (node.body.block_items[-1], {each.name for each in parameters_of(node.decl.type)}) for node in functions
        )
        return {
            statement
            for statement, names in last
            if isinstance(statement, c_ast.Assignment) and isinstance(statement.lvalue, c_ast.ID)
            if statement.lvalue.name in names and _number(statement.rvalue) is None
        }

    @cached_property
    def sums(self) -> set[str]:
        """Totals and counts: they are added to, and are neither positions nor multiplied up."""
        steps = list(filter(_is_a_step, self.nodes))
        others = {written_by(step).name for step in steps if not _adds(step)}
        return {written_by(step).name for step in steps} - others - self.positions

    @cached_property
    def written_once(self) -> set[str]:
        """The variables that are read, and have no other source of a value than one assignment."""
        targets = [written_by(node) for node in self.nodes] + [n.expr for n in self.nodes if is_unary(n, "&")]
        writes = Counter(node.name for node in targets if isinstance(node, c_ast.ID))
        uses = Counter(node.name for node in self.nodes if isinstance(node, c_ast.ID))
        given = [node for node in self.nodes if isinstance(node, c_ast.Decl) and node.init]
        given += self.parameters
        return {name for name, count in writes.items() if count == 1 < uses[name]} - {node.name for node in given}

    @cached_property
    def values_given(self) -> dict[str, set[str | None]]:
        """For each name, the numbers that it is set to, and None if it gets anything else."""
        found: dict[str, set[str | None]] = defaultdict(set)
        for node in self.nodes:
            target, value = node.expr if is_unary(node, "&") else written_by(node), None
            if isinstance(node, c_ast.Decl) and node.init:
                target, value = c_ast.ID(node.name), node.init
            elif isinstance(node, c_ast.Assignment) and node.op == "=":
                value = node.rvalue
            if isinstance(target, c_ast.ID):
                found[target.name].add(_number(value))
        for parameter in self.parameters:
            found[parameter.name].add(None)
        return found
