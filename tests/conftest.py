from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--update-golden", action="store_true", help="rewrite the printed IR in tests/compiler/ir/golden")


def pytest_collection_modifyitems(items):
    """A refit changes which slips are missed. Take a line out of the list once its test passes."""
    missed = set(Path(__file__).with_name("missed_slips.txt").read_text().splitlines())
    for item in items:
        if f"{item.path.name}::{item.name}" in missed:
            item.add_marker(pytest.mark.xfail(reason="the rules and the fitted model miss this slip"))
