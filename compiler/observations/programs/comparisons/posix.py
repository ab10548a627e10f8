"""glibc's extended regular expressions, in Python's syntax."""

import re

_BRACKET = rb"\[(\^?)(\]?(?:\[:\w+:\]|\[([.=]).\3\]|[^\]])*)\]"
_TOKEN = re.compile(rb"(?s)%s|\\.|\{[0-9]*(?:,[0-9]*)?\}|." % _BRACKET)
_CLASSES = {
    b"alpha": b"A-Za-z",
    b"digit": b"0-9",
    b"alnum": b"A-Za-z0-9",
    b"upper": b"A-Z",
    b"lower": b"a-z",
    b"space": rb"\s",
    b"blank": rb" \t",
    b"punct": rb"!-/:-@\[-`{-~",
    b"xdigit": b"0-9A-Fa-f",
    b"print": b" -~",
    b"graph": b"!-~",
    b"cntrl": rb"\x00-\x1f\x7f",
}
_ESCAPES = {rb"\<": rb"\b(?=\w)", rb"\>": rb"\b(?!\w)", rb"\`": rb"\A", rb"\'": rb"\Z"}


def translated(pattern: bytes, *, by_line: bool) -> bytes:
    """`by_line` is `REG_NEWLINE`: anchors hold at each line, and nothing but a line end matches one."""
    groups: list[list[bytes]] = [[]]
    for token in _TOKEN.finditer(pattern):
        text, items = token[0], groups[-1]
        if text == b"(":
            groups.append([])
        elif text == b")" and groups[1:]:
            groups[-2].append(b"(?:%s)" % b"".join(groups.pop()))
        elif text in b"*+?" or (text.startswith(b"{") and text != b"{"):
            if not items or items[-1] == b"|":
                raise ValueError(f"'{text.decode()}' has nothing to repeat")
            items[-1] = b"(?:%s)%s" % (items[-1], text)
        elif token[2]:
            items.append(b"[%s%s%s]" % (token[1], _members(token[2]), rb"\n" * (by_line and token[1] == b"^")))
        elif text in b"[{":
            raise ValueError(f"a '{text.decode()}' is not closed")
        elif text in b".^$|" or re.fullmatch(rb"\\[wWsSbB1-9]", text):
            items.append(text)
        else:
            items.append(_ESCAPES.get(text) or re.escape(text[-1:]))
    if groups[1:]:
        raise ValueError("a '(' is not closed")
    return b"(?%s:%s)" % (b"m" if by_line else b"s", b"".join(groups[0]))


def _members(listed: bytes) -> bytes:
    def member(match: re.Match[bytes]) -> bytes:
        if match[1] and match[1] not in _CLASSES:
            raise ValueError(f"there is no class [:{match[1].decode()}:]")
        return _CLASSES[match[1]] if match[1] else b"-".join(map(re.escape, filter(None, match.groups()[1:])))

    return re.sub(rb"(?s)\[:(\w+):\]|\[[.=](.)[.=]\]|(.)(?:-(.))?", member, listed)
