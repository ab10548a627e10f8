"""Every limit and tuning constant of the compiler, each with its unit and its reason.

Limits that users can raise are fields of `Options`. Those of the solvers and reports are in `runners/tuning.py`.
"""

# ---- Front ends ----

# Python frames. Syntax trees, and the chains that unrolled loops make, are walked recursively.
RECURSION_LIMIT = 50_000
# Levels. An expression is cut this often, which keeps it shallow for the back ends.
TREE_HEIGHT = 12
# Links of `else if`. A longer chain is laid out flat, to keep the IR shallow.
LONGEST_NESTED_CHAIN = 4
# Characters. A wider conversion goes to the library's `printf`, which counts its steps.
WIDEST_FIELD = 4096
# A factor and bytes more: what an array that was declared too small becomes.
ENLARGED = (16, 1 << 16)
# Scalars. A larger record is copied by `memcpy`, which keeps the IR short.
MOST_COPIED_SCALARS = 64
# Operands of a LUT, whose expression can double with each.
WIDEST_TABLE = 16
# Lines: how far down a title may push the header of a table.
TITLE_LINES = 20

# ---- Concrete runs ----

# Calls. An 8 MB stack holds about this many small frames.
DEEPEST_RECURSION = 200_000
# Steps that a run whose output is already wrong gets, to show how it goes on.
STEPS_ONCE_WRONG = 50_000
# Cells. A larger state costs too much to compare with earlier ones.
SMALL_STATE = 400
# Steps before pure recursive functions are memoised: a naive Fibonacci is slow, but no hang.
STEPS_BEFORE_REMEMBERING = 40_000
# Steps that every test gets before any gets more.
FIRST_TRY_STEPS = 100_000
# Times the longest finished run: what other tests get once one has used up the limit.
PATIENCE = 20
# Observed nets. Further ones share their bits of an observability, to bound its size.
NETS_TOLD_APART = 256
# Wrong nets to trace back from. More rarely rule out another gate.
TRACED_NETS = 4
# Bits of one simulation, which candidates and vectors share. Wider is no faster.
LANES = 4096

# ---- Passes ----

# Iterations to which the numbers in the input may raise the bound of a loop that ran.
GUESS_IF_SEEN = 7
# Iterations for a loop that did not run, and so gave no hint.
GUESS_IF_UNSEEN = 14
# Words. In a longer input the numbers are data, and say nothing of how long loops are.
FEW_WORDS = 3
# Doublings of the bounds. Each can double the formula once per level of loops.
MOST_WIDENINGS = 3
# States up to which each call has its own copy of a function. A shared one returns to any caller.
STATES_FOR_COPIES = 2000

# ---- Clauses ----

# Pairs of guarded constants that are combined one by one. Beyond that, bits are smaller.
MOST_PAIRS = 64
# Guarded constants in a joined value. Beyond that, bits are smaller.
MOST_CASES = 40
# Steps through the background that cost as much as a cell, which is joined wherever paths meet.
STEPS_PER_PLACE = 24
# Clauses formatted at a time, to bound the memory of their text.
CLAUSES_PER_WRITE = 20_000
# Tests whose values an instance keeps for `decode` to explain a diagnosis with.
TRACED_TESTS = 3
# Executions of a component kept for each of those, to keep the comments short.
TRACED_EXECUTIONS = 12

# ---- Edits and evidence ----

# Names or constants tried in place of one, to bound the edits of a long function.
MOST_SUBSTITUTES = 12
# Arguments. The orders of more are too many to try.
MOST_REORDERED = 6
# Bytes of expected output that an edit may copy into the program. More would be no slip.
LONGEST_WRITTEN_TEXT = 300
# Failing tests. With more, an edit is dropped at the first that it does not mend.
TESTS_TO_TRY = 10
# Tests that an edit must pass before it is worth compiling afresh.
SAMPLED_TESTS = 100
# Tokens at which an expression counts as fully long.
LONG_EXPRESSION = 30

# ---- What reports quote ----

# Bytes of a test's input or output, so that a report stays small.
LONGEST_MISMATCH = 4000
# Bytes quoted in a reason, which should fit a line.
LONGEST_QUOTE = 60
# Failing tests searched for a reason. Later ones seldom differ.
TESTS_FOR_A_REASON = 20
