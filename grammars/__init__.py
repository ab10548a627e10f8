"""lark grammars of netlists and vector files."""
