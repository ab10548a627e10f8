"""`python -m cfc.runners` is the `cfc` command."""

from .cli.main import run

run()
