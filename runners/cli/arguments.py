"""The grammar of the command line."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from cfc.errors import InputError
from cfc.instance.wcnf import DIALECTS
from cfc.options import Options
from cfc.runners.reports.formats import FORMATS
from cfc.runners.settings import Resources, Settings
from cfc.version import VERSION

PAPER = {"fault_model": "skip", "weights": "hierarchical", "per_iteration": True}
_COMMANDS = {
    "diagnose": (
        "find the faulty statements or gates",
        "cfc diagnose prog.c --tests tests/ --fixes",
        "cfc diagnose main.c list.c -I include --reference solution.c --format html > report.html",
        "cfc diagnose net.bench --tests vectors.csv --limit 10 --timeout 60",
    ),
    "compile": (
        "write one WCNF file for any MaxSAT solver",
        "cfc compile prog.c -o inst.wcnf",
        "cfc compile net.bench --dialect classic -o inst.wcnf.gz",
        "cfc compile prog.c --emit ir",
    ),
    "solve": ("run a MaxSAT solver on an instance", "cfc solve inst.wcnf --solver clasp -o model.txt"),
    "decode": (
        "turn a solver's output into statements or gates",
        "cfc decode model.txt",
        "rc2.py -vv inst.wcnf | cfc decode - --instance inst.wcnf",
    ),
    "batch": (
        "diagnose many systems, on all cores",
        "cfc batch download.zip --tests tests/ --pages pages/ --format csv > gradebook.csv",
        "cfc batch 'lab1/*/main.c' --tests tests/ -o results.jsonl --format html > class.html",
    ),
    "inject": (
        "make failing vectors from a copy of a circuit with random faults",
        "cfc inject net.bench --faults 2 -o net.csv",
    ),
    "solvers": ("list the MaxSAT solvers that are available", "cfc solvers"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _positive(text: str) -> int:
    if not text.isdigit() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _declare(parser: argparse.ArgumentParser, declared: type, only: tuple[str, ...] = ()) -> None:
    """A flag for each field of `Options` or `Settings`. One that is not given is absent from the result."""
    for field in fields(declared):
        if only and field.name not in only:
            continue
        meta, kind = field.metadata, str(field.type)
        keywords: dict[str, Any] = {"dest": field.name, "default": argparse.SUPPRESS, "help": meta["help"]}
        if field.default and "default" not in meta["help"]:
            keywords["help"] += f" (default: {field.default})"
        if "bool" in kind:
            keywords["action"] = "store_true"
        elif meta["choices"]:
            keywords["choices"] = meta["choices"]
        else:
            keywords["metavar"] = meta["metavar"]
            keywords["type"] = float if "float" in kind else int if "int" in kind else str
            keywords["action"] = "append" if "tuple" in kind else "store"
        parser.add_argument(meta["flag"] or "--" + field.name.replace("_", "-"), **keywords)


def collect(arguments: argparse.Namespace, declared: type) -> dict[str, Any]:
    given = {field.name: getattr(arguments, field.name) for field in fields(declared) if field.name in arguments}
    preset = PAPER if declared is Options and getattr(arguments, "paper", False) else {}
    return {**preset, **{name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}}


def _declare_system(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tests",
        type=Path,
        action="append",
        metavar="PATH",
        help="a folder or file of tests; may be repeated (default: beside the system)",
    )
    parser.add_argument(
        "--reference", type=Path, metavar="FILE", help="a correct system that supplies the expected outputs"
    )
    parser.add_argument(
        "--paper", action="store_true", help="the paper's configuration: skip, hierarchical, per iteration"
    )
    _declare(parser, Options)


def build_parser() -> argparse.ArgumentParser:
    examples = "\n".join(f"  {usage[1]}" for usage in _COMMANDS.values())
    style = argparse.RawDescriptionHelpFormatter
    description = "Find the smallest sets of statements or gates that explain every failing test."
    parser = _Parser(prog="cfc", description=description, epilog=f"examples:\n{examples}", formatter_class=style)
    parser.add_argument("--version", action="version", version=f"cfc {VERSION}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = {
        name: subparsers.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="examples:\n  " + "\n  ".join(usage),
            formatter_class=style,
            allow_abbrev=False,
        )
        for name, (summary, *usage) in _COMMANDS.items()
    }
    for name in ("diagnose", "compile"):
        commands[name].add_argument(
            "system", nargs="+", type=Path, help=".c files, or a netlist: .bench, .v, .blif, .aag or .aig"
        )
    for name in ("diagnose", "decode", "batch"):
        formats = [format for format, suits_a_batch in FORMATS.items() if suits_a_batch or name != "batch"]
        commands[name].add_argument("--format", choices=formats, default="text", help="of the report (default: text)")
    for name in ("compile", "solve", "batch", "inject"):
        default = "cfc-results.jsonl" if name == "batch" else "standard output"
        commands[name].add_argument("-o", "--output", type=Path, metavar="FILE", help=f"(default: {default})")
    for name in ("diagnose", "compile", "batch"):
        _declare_system(commands[name])
    shown = {
        "compile": ("via", "timeout", "fixes"),
        "solve": ("solver", "timeout"),
        "decode": ("timeout", "reveal"),
        "diagnose": (),
        "batch": (),
    }
    for name, command in commands.items():
        _declare(command, Settings, shown.get(name, ("timeout",)))

    add = commands["compile"].add_argument
    add("--emit", choices=("wcnf", "harness", "ir"), default="wcnf", help="what to write (default: wcnf)")
    add("--dialect", choices=DIALECTS, default="mse22", help="h lines (default), or the p wcnf header")
    add("-O", dest="level", type=int, choices=(0, 1), default=1, help="-O0 relaxes every component in every test")
    add("--stats", action="store_true", help="report the time of each stage and what each pass removed")
    add = commands["solve"].add_argument
    add("instance", type=Path, help="a file that cfc compile wrote")
    add("--dialect", choices=DIALECTS, help="what the solver reads (default: known, else mse22)")
    add = commands["decode"].add_argument
    add("model", nargs="?", default="-", help="the solver's output (default: standard input)")
    add("--instance", type=Path, metavar="FILE", help="(default: the one beside the model, else in this folder)")
    add = commands["batch"].add_argument
    add("systems", nargs="+", help="folders, zip files, sources, glob patterns, or a .jsonl or .txt manifest")
    add("--pages", type=Path, metavar="DIR", help="write a page for each student here")
    _declare(commands["batch"], Resources)
    add = commands["inject"].add_argument
    add("netlist", type=Path, help="a correct .bench file")
    add("--faults", type=_positive, default=1, metavar="N", help="gates to make stuck at 0 or 1 (default: 1)")
    add("--vectors", type=_positive, default=10, metavar="N", help="failing vectors to write (default: 10)")
    add("--seed", default="0", help="the same seed gives the same faults and vectors")
    add("--faulty", type=Path, metavar="FILE", help="also write the faulty netlist here")
    return parser
