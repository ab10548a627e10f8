"""Each source in golden/ stands beside its printed IR. Refresh them with `pytest --update-golden`."""

from pathlib import Path

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.ir import nodes as ir
from cfc.ir.printer import print_program
from cfc.ir.types import I32, U1
from cfc.ir.validator import validate
from cfc.problems.loading import load_program

GOLDEN = Path(__file__).with_name("golden")


@pytest.mark.parametrize(
    ("name", "model"),
    [("loop.c", "free"), ("loop.c", "skip"), ("memory.c", "free"), ("jumps.c", "skip"), ("gates.bench", "free")],
)
def test_golden(request, name, model):
    printed = print_program(load_program(GOLDEN / name, Options(fault_model=model), NEVER))
    golden = (GOLDEN / name).with_suffix(f".{model}.ir")
    if request.config.getoption("--update-golden"):
        golden.write_text(printed)
    assert printed == golden.read_text()


@pytest.mark.parametrize(
    ("instruction", "problem"),
    [
        (ir.Leave(7), "does not enclose"),
        (ir.If(ir.Const(I32, 1), [], []), "expected u1"),
        (ir.Exit(ir.Var(I32, "ghost")), "not declared"),
        (ir.Exit(ir.Apply(I32, "add", (ir.Const(I32, 1), ir.Const(U1, 1)))), "expected i32"),
        (ir.Call(None, "ghost", ()), "not defined"),
    ],
)
def test_the_validator_refuses(instruction, problem):
    with pytest.raises(AssertionError, match=problem):
        validate(ir.Program({ir.ENTRY: ir.Function(ir.ENTRY, [], None, [instruction])}, [], []))
