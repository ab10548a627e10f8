"""A call that is missing: of a function that nothing calls, or the twin of one that is there."""

from collections.abc import Iterator
from itertools import product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting
from cfc.edits.terms import NUMBERS
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, written_by
from cfc.ir.components import Component, Kind


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    if isinstance(gap := editor.syntax.origins.get(component), Gap):
        for kind, call in _statements(editor, component, gap):
            yield inserting(editor.syntax, component, kind, f"{call};")
    elif (root := editor.root(component)) is not None and component.kind is not Kind.INPUT:
        for name in _uncalled(editor, component, is_void=False):
            for node, text in _uses(editor, component, root, name):
                yield editor.replacing(component, "unused function", node, text)
        for call in (node for node in descendants(root) if component.function == called_name(node) != ""):
            for twin, sign in product(_twins(editor, call), ("+", "&&", "||")):
                yield editor.replacing(component, "twin call", call, f"{editor.text(call)} {sign} {twin}")


def _statements(editor: Editor, component: Component, gap: Gap) -> Iterator[tuple[str, str]]:
    for name in _uncalled(editor, component, is_void=True):
        yield from (("call", call) for call in _calls(editor, component, name, tuning.CALLS_AT_A_GAP))
    for name in _uncalled(editor, component, is_void=False):
        fitting = [term for term in editor.scope.every(component) if term.sort == editor.scope.result_of(name)]
        calls = _calls(editor, component, name, tuning.MOST_TESTED // 2)
        for target, call in product(fitting[: tuning.MOST_TESTED], calls):
            yield "unused function", f"{target.text} = {call}"
    block = [node for node in gap.around[-1] if called_name(node) in editor.functions]
    twins = (twin for call in block for twin in _twins(editor, call))
    yield from (("twin call", twin) for twin in twins if twin not in map(editor.text, block))


def _uncalled(editor: Editor, component: Component, *, is_void: bool) -> list[str]:
    """Many of them are a stock of helpers, which nobody meant to call here."""
    own = [name for name in editor.uses.uncalled if not editor.syntax.span(editor.functions[name]).source.builtin]
    names = own if len(own) <= tuning.MOST_UNCALLED else []
    return [name for name in names if name != component.function and editor.is_void(name) == is_void]


def _calls(editor: Editor, component: Component, name: str, most: int) -> list[str]:
    """Those with the likeliest arguments first."""
    parameters = [each for each in parameters_of(editor.functions[name].decl.type) if isinstance(each, c_ast.Decl)]
    width = round(tuning.ARGUMENT_LISTS ** (1 / max(len(parameters), 1)))
    options = [list(enumerate(editor.scope.arguments_for(each, component)[:width])) for each in parameters]
    ranked = sorted(product(*options), key=lambda picks: sum(rank for rank, _ in picks))
    lists = ([text for _, text in picks] for picks in ranked)
    return [f"{name}({', '.join(texts)})" for texts in lists if len(set(texts)) == len(texts)][:most]


def _uses(editor: Editor, component: Component, root: Node, name: str) -> Iterator[tuple[Node, str]]:
    """Its result in place of the value or of a term in it, or beside the value."""
    calls = _calls(editor, component, name, tuning.MOST_TESTED // 2)
    value = root.rvalue if isinstance(root, c_ast.Assignment) else root
    if component.kind not in (Kind.OUTPUT, Kind.CALL) and written_by(value) is None:
        is_a_test = component.kind is Kind.CONDITION
        signs, text = ("&&", "||") if is_a_test else "+-", editor.conjunct(value) if is_a_test else editor.text(value)
        yield from ((value, call) for call in calls)
        yield from ((value, f"{text} {sign} {call}") for call in calls for sign in signs)
    for node in descendants(value):
        if editor.scope.sort_of(node, component) in NUMBERS:
            own = (call for call in calls if call.endswith("()") or editor.text(node) in call.partition("(")[2])
            yield from ((node, call) for call in own)


def _twins(editor: Editor, call: Node) -> Iterator[str]:
    """With one argument going the other way: `r - 1` for `r + 1`, or `t->right` for `t->left`."""
    arguments = arguments_of(call)
    for place, argument in enumerate(arguments):
        others = []
        if isinstance(argument, c_ast.BinaryOp) and argument.op in ("+", "-"):
            sign = "-" if argument.op == "+" else "+"
            others = [f"{editor.text(argument.left)} {sign} {editor.text(argument.right)}"]
        elif isinstance(argument, c_ast.StructRef):
            whole = editor.text(argument.name) + argument.type
            others = [whole + member for member in editor.sibling_members(argument.field)]
        texts = list(map(editor.text, arguments))
        for other in others:
            yield f"{called_name(call)}({', '.join([*texts[:place], other, *texts[place + 1 :]])})"
