"""Edits of what an input or output call spells out, guided by the text that the tests expect."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, permutations, product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting
from cfc.edits.terms import NUMBERS
from cfc.execution.programs.divergence import Divergence
from cfc.frontends.c import literals
from cfc.frontends.c.gaps import JUMPS, Gap
from cfc.frontends.c.lowering.output import SPECIFICATION
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import OUTPUT_FUNCTIONS, SCANNERS, arguments_of, called_name, descendants, is_string
from cfc.ir.components import Component, Kind
from cfc.source import quote

from .synthesis import simple_tests

_SEPARATORS = (b"\n", b" ", b"\t")
_NUMBER = re.compile(rb"-?[0-9]+(?:\.([0-9]+))?")
# For each flag, a number with the padding that it gives.
_PADDED = {b"": re.compile(rb" +(-?[\w.]+)"), b"-": re.compile(rb"(-?[\w.]+) +"), b"0": re.compile(rb"-?\b0+([\w.]+)")}


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    if component.kind is Kind.EXIT:
        yield from _missing_output(component, editor.symptoms.divergences)
    elif isinstance(gap := editor.syntax.origins.get(component), Gap):
        yield from _missing_print(editor, component, gap)
    elif component.kind in (Kind.OUTPUT, Kind.INPUT):
        own = [found for found in editor.symptoms.divergences if found.component == component.id]
        yield from _reformatted(editor, component, own[:3])


def _reformatted(editor: Editor, component: Component, divergences: Sequence[Divergence]) -> Iterator[Edit]:
    """`divergences` are the places where this component is the first to print something wrong."""
    root = editor.root(component)
    name = called_name(root)
    for node in descendants(root) if root is not None else ():
        if is_string(node):
            old = literals.string(node.value, editor.syntax.token(node).span)
            texts = [
                *_respaced(old, name in SCANNERS),
                *_reconverted(old, name in SCANNERS or "format-mismatch" in editor.symptoms.flaws),
                *(_as_typed(editor, old) if name in SCANNERS else ()),
            ]
            texts += _shortened(old, root) if "format-mismatch" in editor.symptoms.flaws and name else ()
            texts += _for_reals(old) if "format-mismatch" in editor.symptoms.flaws and name not in SCANNERS else ()
            for divergence in divergences if name.endswith("printf") or name == "puts" else ():
                texts += (text.removesuffix(b"\n") if name == "puts" else text for text in _refitted(old, divergence))
            texts += _laid_out(old, divergences[0]) if divergences and name.endswith("printf") else ()
            others = [literals.string(n.value, None) for n in editor.nodes if is_string(n)] if b"%" not in old else []
            texts += [other for other in others if b"%" not in other][: tuning.MOST_SUBSTITUTES] * bool(divergences)
            # Nobody writes `printf("")`; the call is removed instead.
            is_format = name != "puts" and node is next(filter(is_string, arguments_of(root) if name else ()), None)
            for text in dict.fromkeys(filter(None, texts) if is_format else texts):
                # White space at the end of a format makes scanf wait for more input.
                if text != old and not (name in SCANNERS and text != text.rstrip()):
                    yield editor.replacing(component, _kind(editor, old, text), node, quote(text))
            for letter in (b"o", b"x") if name in SCANNERS else ():
                yield editor.replacing(component, "base", node, quote(re.sub(rb"%[diu]", b"%" + letter, old)))
    if component.kind is Kind.OUTPUT and name == "putchar" and len(root.args.exprs) == 1:
        argument = root.args.exprs[0]
        for text in _respaced(b"%c") if not isinstance(argument, c_ast.Constant) or divergences else ():
            yield editor.replacing(
                component, "format", root, f"printf({quote(text)}, {editor.syntax.span(argument).text})"
            )


def _kind(editor: Editor, old: bytes, new: bytes) -> str:
    """In a few tests, a wrong number can be spelt out, or be right by chance in another base."""
    if len(editor.symptoms.divergences) > tuning.TESTS_THAT_COINCIDE:
        return "format"
    before, after = (SPECIFICATION.sub(b"", text) for text in (old, new))
    if len(_NUMBER.findall(after)) > len(_NUMBER.findall(before)):
        return "missing output"
    was_decimal, is_decimal = (all(m[5] not in b"oxX" for m in SPECIFICATION.finditer(text)) for text in (old, new))
    return "base" if was_decimal and not is_decimal else "format"


def _missing_output(component: Component, divergences: Sequence[Divergence]) -> Iterator[Edit]:
    """Print, before an exit, the text that every run which stops short lacks."""
    missing = {divergence.wanted for divergence in divergences if not divergence.printed}
    if len(missing) == 1 and len(text := missing.pop()) <= tuning.LONGEST_WRITTEN_TEXT:
        span, call = component.span, printing(text)
        yield Edit(component, "missing output", span._replace(end=span.start), call + " ")


def _missing_print(editor: Editor, component: Component, gap: Gap) -> Iterator[Edit]:
    for call in missing_prints(editor, component) if _may_lack_a_print(editor, component, gap) else ():
        yield inserting(editor.syntax, component, "print", call)


def prints_for_a_case(editor: Editor, component: Component) -> Iterator[Edit]:
    """At a gap, the one text that failing runs pass over, under any simple test."""
    gap = editor.syntax.origins[component]
    if len(set(editor.symptoms.skipped)) == 1 and not gap.is_in_a_loop and _may_lack_a_print(editor, component, gap):
        for test in simple_tests(editor.terms(component)[: tuning.MOST_TESTED // 2]):
            text = f"if ({test}) {printing(editor.symptoms.skipped[0])}"
            yield inserting(editor.syntax, component, "print for a case", text)


def _may_lack_a_print(editor: Editor, component: Component, gap: Gap) -> bool:
    """One belongs at the end of a block, or before a recursive call or the next to print."""
    if not editor.symptoms.skipped:
        return False
    following = gap.following
    is_last = following is None or isinstance(following, JUMPS)
    return is_last or called_name(following) == component.function or _may_print(editor, following, set())


def printing(text: bytes) -> str:
    return f"printf({quote(text.replace(b'%', b'%%'))});"


def _may_print(editor: Editor, statement: Node, seen: set[str]) -> bool:
    called = set(map(called_name, descendants(statement))) - seen
    seen |= called
    bodies = (editor.functions[name].body for name in sorted(called & editor.functions.keys()))
    return not called.isdisjoint(OUTPUT_FUNCTIONS) or any(_may_print(editor, body, seen) for body in bodies)


def missing_prints(editor: Editor, component: Component) -> list[str]:
    """Of a text or a number that runs pass over. A number is spelt out only after every variable has been tried."""
    if not (skipped := editor.symptoms.skipped):
        return []
    text = skipped[0].replace(b"%", b"%%")
    calls: list[str] = []
    if numbers := list(islice(_NUMBER.finditer(text), 2)):
        # Several numbers come from one print in a loop.
        first = text[: numbers[1].start() if numbers[1:] else None]
        terms = [term.text for term in editor.scope.every(component) if term.sort in NUMBERS]
        if len(spelled := list(_NUMBER.finditer(text))) == 2 and text.count(b"\n") <= 1:
            pairs = permutations(sorted(terms[: tuning.MOST_TESTED], key=str.isidentifier, reverse=True), 2)
            calls += (_printing_values(editor, component, text, spelled, pair) for pair in pairs)
        singles = [*terms[: tuning.MOST_SUBSTITUTES], *_turns(editor, editor.syntax.origins[component].following)]
        calls += (_printing_values(editor, component, first, numbers[:1], [term]) for term in singles)
    return calls + [printing(skipped[0])] * (len(skipped) > 1 == len(set(skipped)))


def _turns(editor: Editor, loop: Node) -> list[str]:
    """How often a loop that counts may go round, since a list is often due after its length."""
    if not isinstance(loop, c_ast.For) or getattr(loop.cond, "op", "") not in ("<", "<="):
        return []
    bound = editor.operand(loop.cond.right)
    return [editor.text(loop.cond.right), f"{bound} + 1", f"{bound} - 1"]


def _printing_values(
    editor: Editor, component: Component, text: bytes, numbers: Sequence[re.Match[bytes]], terms: Sequence[str]
) -> str:
    """The call that prints the text, with these terms for its numbers."""
    for number, term in reversed(list(zip(numbers, terms, strict=True))):
        conversion = b"%%.%df" % len(number[1]) if number[1] else _whole(editor, component, term)
        text = text[: number.start()] + conversion + text[number.end() :]
    return f"printf({quote(text)}, {', '.join(terms)});"


def _whole(editor: Editor, component: Component, term: str) -> bytes:
    """The conversion for an integer of this term's type."""
    declared = (node for node in editor.visible(component) if node.name == term.partition("[")[0].strip())
    types = (n for node in declared for n in descendants(node) if isinstance(n, c_ast.IdentifierType))
    return b"%" + b"l" * next((type.names.count("long") for type in types), 0) + b"d"


def _respaced(text: bytes, is_read: bool = False) -> Iterator[bytes]:
    """To `scanf`, all white space is alike."""
    yield from (text.strip(), text.rstrip(), text.lstrip())
    yield from (cut for cut in (text[:-1], text[1:]) if SPECIFICATION.findall(cut) == SPECIFICATION.findall(text))
    for separator in [b" "] if is_read else _SEPARATORS:
        yield from (text + separator, separator + text, text.rstrip() + separator)
    yield from (text.replace(b" ", b""), text.replace(b" ", b"\t"), text.replace(b"\t", b" "), text.replace(b",", b""))


def _reconverted(text: bytes, to_any_type: bool) -> Iterator[bytes]:
    """A conversion that suits what it prints has few others that do."""
    for match in (match for match in SPECIFICATION.finditer(text) if match[5] != b"%"):
        alike = (b"%f", b"%.2f") if match[5] in b"fFgGeE" else (b"%d", b"%c") if match[5] in b"diuxXoc" else ()
        for other in (b"%d", b"%ld", b"%c", b"%f", b"%lf", b"%.2f", b"%s", b"%lld") if to_any_type else alike:
            yield text[: match.start()] + other + text[match.end() :]
            yield text.replace(match[0], other)
    yield from (text.replace(b"%c", b" %c"), text.replace(b"%s", b" %[^\n]"))
    # Only the conversions, which mends a format that reads or prints words besides them.
    yield b"".join(match[0] for match in SPECIFICATION.finditer(text))


def _shortened(text: bytes, call: Node) -> Iterator[bytes]:
    """Without the last conversion, if there is one more than the call has arguments for."""
    conversions = [match for match in SPECIFICATION.finditer(text) if match[5] != b"%"]
    if len(conversions) == len(list(dropwhile(lambda each: not is_string(each), arguments_of(call)))) > 0:
        yield text[: conversions[-1].start()].rstrip(b" ,") + text[conversions[-1].end() :]


def _for_reals(text: bytes) -> Iterator[bytes]:
    """A run ends where `%d` meets a real number, so no wrong output tells the precision."""
    for match in (match for match in SPECIFICATION.finditer(text) if match[5] in b"di"):
        field = match[0].rstrip(b"dil")
        yield from (text[: match.start()] + field + b".%df" % digits + text[match.end() :] for digits in range(5))


def _as_typed(editor: Editor, text: bytes) -> Iterator[bytes]:
    """With what separates the numbers of the input."""
    conversions = [match[0] for match in SPECIFICATION.finditer(text)]
    for separator in editor.inputs.in_every_failing(r"(?<=[0-9])[,/:;x-](?= ?[0-9])") if conversions[1:] else ():
        yield separator.encode().join(conversions)


def _laid_out(text: bytes, divergence: Divergence) -> Iterator[bytes]:
    """Other notations for its numbers, and other widths if only the padding is wrong."""
    printed, wanted = (re.sub(rb"\s+0*|^0+", b"", each) for each in (divergence.printed, divergence.wanted))
    for match in (match for match in SPECIFICATION.finditer(text) if match[5] != b"%"):
        before, after, letters = text[: match.start()], text[match.end() :], match[0].lstrip(b"%-+ #0123456789")
        for padding in _paddings(divergence.wanted, match[5] in b"cs") if wanted.startswith(printed) else ():
            field = b"%" + padding + letters
            yield from (before + field + after, before.rstrip(b" \t") + field + after.lstrip(b" \t"))
        notations = (b"%x", b"%X", b"%02x", b"%02X", b"%o", b"%u") if match[5] in b"diuxXo" else (b"%g", b"%e")
        yield from (before + other + after for other in notations if match[5] not in b"cs")


def _paddings(wanted: bytes, is_text: bool) -> Iterator[bytes]:
    """The flags and widths that would pad some number as it is wanted. A text may have spaces of its own."""
    if is_text:
        lengths = {flag: {(0, max(tuning.FIELD_WIDTHS) if b"  " in wanted else 2)} for flag in (b"", b"-")}
    else:
        lengths = {flag: {(len(m[1]), len(m[0])) for m in padded.finditer(wanted)} for flag, padded in _PADDED.items()}
    for width, flag in product(tuning.FIELD_WIDTHS, lengths):
        if any(bare < width <= padded for bare, padded in lengths[flag]):
            yield b"%s%d" % (flag, width)


def _refitted(old: bytes, divergence: Divergence) -> Iterator[bytes]:
    """Formats with the conversions of `old` whose text is a likely stretch of what is expected."""
    printed, wanted = divergence.printed, divergence.wanted[: tuning.LONGEST_WRITTEN_TEXT]
    if not printed:
        yield old + wanted.replace(b"%", b"%%")
        return
    line_ends = [match.start() + extra for match in re.finditer(b"\n", wanted) for extra in (0, 1)]
    lengths = {
        len(wanted),
        *line_ends[: 2 * printed.count(b"\n") + 2],
        *range(max(len(printed) - 2, 1), len(printed) + 3),
    }
    conversions = [match for match in SPECIFICATION.finditer(old) if match[5] != b"%"]
    for length in sorted(lengths, key=lambda length: abs(length - len(printed))):
        if (text := _with_conversions(wanted[:length], conversions, _printed_values(old, printed))) is not None:
            yield text


def _printed_values(format: bytes, printed: bytes) -> list[bytes]:
    pattern, end = b"", 0
    for match in SPECIFICATION.finditer(format):
        value = {b"%": b"%", b"c": b" *(.)", b"s": b"(.*?)"}.get(match[5], rb" *(-?[0-9.]+) *?")
        pattern, end = pattern + re.escape(format[end : match.start()]) + value, match.end()
    found = re.fullmatch(pattern + re.escape(format[end:]), printed, re.DOTALL) if pattern.count(b".*?") < 4 else None
    return list(found.groups()) if found else []


def _with_conversions(text: bytes, conversions: list[re.Match[bytes]], values: list[bytes]) -> bytes | None:
    """Put each conversion where `text` has its value, with the precision and the padding seen there."""
    result, position = b"", 0
    for index, conversion in enumerate(conversions):
        value, spelled = values[index] if index < len(values) else b"", conversion[0]
        if conversion[5] in (b"c", b"s"):
            start = text.find(value, position)
            end = start + len(value)
        else:
            numbers = list(_NUMBER.finditer(text, position))
            number = next((n for n in numbers if _is_close(n[0], value)), numbers[0] if numbers else None)
            start, end = number.span() if number else (-1, -1)
            if number and conversion[5] in b"fFgGeE":
                spelled = b"%%.%d%sf" % (len(number[1] or b""), conversion[4])
            elif number and len(number[0]) > 1 and number[0].startswith(b"0"):
                spelled = b"%%0%d%s%s" % (len(number[0]), conversion[4], conversion[5])
        if start < 0:
            return None
        result, position = result + text[position:start].replace(b"%", b"%%") + spelled, end
    return result + text[position:].replace(b"%", b"%%")


def _is_close(number: bytes, printed: bytes) -> bool:
    return bool(_NUMBER.fullmatch(printed)) and abs(float(number) - float(printed)) <= 0.5
