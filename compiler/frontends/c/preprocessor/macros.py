"""Macro definition and expansion, with the hide sets that keep a macro from expanding itself."""

from dataclasses import dataclass
from functools import cache

from cfc.deadline import Deadline
from cfc.errors import InputError, LimitError
from cfc.frontends.c.lexer import NamedConstant, Token, kind_of, spell
from cfc.options import Options
from cfc.source import Source, quote

_BUILTIN = ("__LINE__", "__FILE__", "__COUNTER__")
# Characters of a string made by `#` that count as one more token.
_LONG_TOKEN = 8
_LITERALS, _ARITHMETIC = ("number", "character"), ("(", ")", "+", "-", "*", "/")


@dataclass(eq=False, repr=False)
class Macro:
    """`parameters` is None for one that is used without brackets."""

    body: list[Token]
    parameters: list[str] | None = None
    is_variadic: bool = False


class Macros:
    def __init__(self, options: Options, deadline: Deadline) -> None:
        self.defined: dict[str, Macro] = {}
        self.options = options
        self.deadline = deadline
        self.produced = self.counter = 0
        # Tokens share their hide sets, each of which is as large as the nesting is deep.
        self._hiding = cache(lambda own, outer, name: own | outer | {name})
        # What `#line` has made of each file: how far its numbers are shifted, and its name as a literal.
        self.renamed: dict[Source, tuple[int, str | None]] = {}

    def define(self, directive: Token, tokens: list[Token]) -> None:
        if not tokens or tokens[0].kind != "name":
            raise InputError("#define needs a name", directive.span)
        name, *body = tokens
        macro = Macro(body)
        if body and body[0].text == "(" and not body[0].spaced:
            macro = self._function_like(name, body)
        elif not name.span.source.builtin and all(t.kind in _LITERALS or t.text in _ARITHMETIC for t in body):
            macro.body = [
                token._replace(constant=NamedConstant(name.text, token.span)) if token.kind in _LITERALS else token
                for token in body
            ]
        if macro.body and "##" in (macro.body[0].text, macro.body[-1].text):
            raise InputError("## cannot begin or end a macro", name.span)
        self.defined[name.text] = macro

    @staticmethod
    def _function_like(name: Token, tokens: list[Token]) -> Macro:
        texts = [token.text for token in tokens]
        if ")" not in texts:
            raise InputError(f"the parameter list of {name.text} is never closed", name.span)
        end = texts.index(")")
        parameters = [part.strip() for part in " ".join(texts[1:end]).split(",")] if end > 1 else []
        is_variadic = texts[end - 1] == "..."
        if is_variadic:
            parameters[-1] = parameters[-1].removesuffix("...").strip() or "__VA_ARGS__"
        if any(kind_of(parameter) != "name" for parameter in parameters):
            raise InputError(f"the parameters of {name.text} must be names", name.span)
        if len(set(parameters)) < len(parameters):
            raise InputError(f"two parameters of {name.text} have the same name", name.span)
        for token, following in zip(tokens[end + 1 :], [*texts[end + 2 :], ""], strict=False):
            if token.text == "#" and following not in parameters:
                raise InputError("# must be followed by a parameter of the macro", token.span)
        return Macro(tokens[end + 1 :], parameters, is_variadic)

    def count(self, tokens: int, cause: Token) -> None:
        self.deadline.check()
        self.produced += tokens
        if self.produced > self.options.max_expansion:
            raise LimitError("the number of preprocessed tokens", "expansion", self.options.max_expansion, cause.span)

    def expand(self, tokens: list[Token], depth: int = 0) -> list[Token]:
        result, pending = [], tokens[::-1]
        while pending:
            token = pending.pop()
            macro = self.defined.get(token.text)
            if macro is None or token.text in token.hidden:
                result.append(self._builtin(token) if token.text in _BUILTIN else token)
                continue
            if depth + len(token.hidden) > self.options.max_nesting:
                raise LimitError("the nesting of macros", "nesting", self.options.max_nesting, token.span)
            arguments: dict[str, list[Token]] = {}
            if macro.parameters is not None:
                if not pending or pending[-1].text != "(":
                    result.append(token)
                    continue
                arguments, closing = self._arguments(token, macro, pending)
                token = token._replace(span=token.span.through(closing.span), hidden=token.hidden & closing.hidden)
            pending += reversed(self._substitute(token, macro, arguments, depth))
        return result

    def _builtin(self, token: Token) -> Token:
        shift, name = self.renamed.get(token.span.source, (0, None))
        if token.text == "__FILE__":
            return token._replace(kind="string", text=name or quote(token.span.source.name.encode(errors="replace")))
        self.counter += token.text == "__COUNTER__"
        number = token.span.line + shift if token.text == "__LINE__" else self.counter - 1
        return token._replace(kind="number", text=str(number))

    def _arguments(self, use: Token, macro: Macro, pending: list[Token]) -> tuple[dict[str, list[Token]], Token]:
        assert macro.parameters is not None
        wanted, depth = len(macro.parameters), 0
        arguments: list[list[Token]] = [[]]
        pending.pop()
        while True:
            if not pending:
                raise InputError(f"the arguments of {use.text} are never closed", use.span)
            token = pending.pop()
            depth += (token.text == "(") - (token.text == ")")
            if depth < 0:
                break
            if token.text == "," and not depth and not (macro.is_variadic and len(arguments) == wanted):
                arguments.append([])
            else:
                arguments[-1].append(token)
        self.count(sum(map(len, arguments)), use)
        if macro.is_variadic and len(arguments) == wanted - 1:
            arguments.append([])
        if len(arguments) != wanted and (wanted or arguments != [[]]):
            raise InputError(f"{use.text} takes {wanted} argument(s), not {len(arguments)}", use.span)
        return dict(zip(macro.parameters, arguments, strict=False)), token

    def _substitute(self, use: Token, macro: Macro, arguments: dict[str, list[Token]], depth: int) -> list[Token]:
        body, index = macro.body, 0
        expanded: dict[str, list[Token]] = {}
        pieces: list[list[Token]] = []
        while index < len(body):
            pasted = body[index].text == "##"
            index += pasted
            token = body[index]
            index += 1
            following = body[index].text if index < len(body) else ""
            if token.text == "#" and following in arguments:
                piece = [Token("string", _stringified(arguments[following]), use.span)]
                self.count(len(piece[0].text) // _LONG_TOKEN, use)
                index += 1
            elif token.text not in arguments:
                piece = [token._replace(span=use.span)]
            elif pasted or following == "##":
                piece = arguments[token.text]
            else:
                if token.text not in expanded:
                    expanded[token.text] = self.expand(arguments[token.text], depth + 1)
                piece = expanded[token.text]
            piece = _spaced(piece, token.spaced)
            pieces.append(_paste(pieces.pop(), piece, use) if pasted else piece)
            self.count(len(piece) + 1, use)
        tokens = [token for piece in pieces for token in piece]
        hidden = {own: self._hiding(own, use.hidden, use.text) for own in {token.hidden for token in tokens}}
        return _spaced([token._replace(hidden=hidden[token.hidden]) for token in tokens], use.spaced)


def _spaced(tokens: list[Token], spaced: bool) -> list[Token]:
    return [tokens[0]._replace(spaced=spaced), *tokens[1:]] if tokens else []


def _stringified(tokens: list[Token]) -> str:
    escaped = [
        token._replace(text=token.text.replace("\\", "\\\\").replace('"', '\\"'))
        if token.kind in ("string", "character", "stray")
        else token
        for token in tokens
    ]
    return f'"{spell(escaped)}"'


def _paste(left: list[Token], right: list[Token], use: Token) -> list[Token]:
    if left and left[-1].text == ",":
        # In GNU C, `, ## __VA_ARGS__` drops the comma when there are no arguments.
        return left + right if right else left[:-1]
    if not left or not right:
        return left + right
    text = left[-1].text + right[0].text
    if len(text) > 4096 or (kind := kind_of(text)) is None:
        raise InputError(f"pasting gives '{text[:40]}', which is not a valid token", use.span)
    return [*left[:-1], Token(kind, text, use.span, left[-1].spaced), *right[1:]]
