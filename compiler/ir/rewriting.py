"""A copy of a program with some instructions changed. Components, variables and expressions are shared."""

from collections.abc import Callable
from dataclasses import replace

from . import nodes as ir

# What takes an instruction's place, whose bodies have been rewritten already.
Rule = Callable[[ir.Instruction], ir.Body]


def rewritten(program: ir.Program, rule: Rule) -> ir.Program:
    functions = {name: replace(f, body=rewritten_body(f.body, rule)) for name, f in program.functions.items()}
    return replace(program, functions=functions)


def rewritten_body(body: ir.Body, rule: Rule) -> ir.Body:
    return [result for node in body for result in rule(_instruction(node, rule))]


def _instruction(node: ir.Instruction, rule: Rule) -> ir.Instruction:
    match node:
        case ir.Relax():
            return replace(node, healthy=rewritten_body(node.healthy, rule), faulty=rewritten_body(node.faulty, rule))
        case ir.If():
            return replace(node, then=rewritten_body(node.then, rule), otherwise=rewritten_body(node.otherwise, rule))
        case ir.Loop():
            return replace(node, header=rewritten_body(node.header, rule), body=rewritten_body(node.body, rule))
        case ir.Block():
            return replace(node, body=rewritten_body(node.body, rule))
    return node
