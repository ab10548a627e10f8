"""What the readers of tests share."""

from pathlib import Path
from typing import NamedTuple

from cfc.files import marked_encoding, read_bytes
from cfc.options import Options

from .comparisons.modes import Comparison


class Reading(NamedTuple):
    """What a reader leaves out, it adds to `notes`."""

    options: Options
    notes: list[str]
    needs_outputs: bool = True

    @property
    def limit(self) -> int:
        return self.options.max_file_size

    @property
    def comparison(self) -> Comparison:
        """That of a test which does not say."""
        tolerance = self.options.tolerance or 0
        return Comparison(self.options.compare, tolerance, tolerance, self.options.ignore_case)

    def content(self, path: Path) -> bytes:
        """Bytes as they are, unless an editor marked them as Unicode text."""
        data = read_bytes(path, self.limit)
        if encoding := marked_encoding(data):
            try:
                return data.decode(encoding).encode()
            except UnicodeError:
                pass
        return data
