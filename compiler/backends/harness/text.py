"""Putting users' text into C so that it stays text."""

import re


def comment(text: str) -> str:
    """A comment with nothing in it that could end it, splice a line or form a trigraph."""
    safe = re.sub(r"[^ -~]|\\", " ", " ".join(text.split())[:100])
    return "/* " + re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", safe) + " */"


def identifier(name: str, number: int) -> str:
    """The number makes it unique, and keeps it apart from keywords and from the harness's own names."""
    stem = re.sub(r"[^A-Za-z0-9]+", "_", name.partition(".")[0]).strip("_")[:30]
    return f"{stem if stem[:1].isalpha() else 't' + stem}_v{number}"
