"""Every limit and tuning constant of the compiler, each with its unit and its reason.

Limits that users can raise are fields of `Options`. Those of the solvers and reports are in `runners/tuning.py`.
"""

# ---- Front ends ----

# Python frames. Syntax trees, and the chains that unrolled loops make, are walked recursively.
RECURSION_LIMIT = 50_000
# Bytes that the largest take, by which a process with less than the usual stack gets fewer.
STACK_PER_FRAME = 400
# Levels. An expression is cut this often, which keeps it shallow for the back ends.
TREE_HEIGHT = 12
# Links of `else if`. A longer chain is laid out flat, to keep the IR shallow.
LONGEST_NESTED_CHAIN = 4
# Characters. A wider conversion goes to the library's `printf`, which counts its steps.
WIDEST_FIELD = 4096
# A factor and bytes more: what an array that was declared too small becomes.
ENLARGED = (16, 1 << 16)
# Bytes of a program's stack, as on Linux,
STACK = 8 << 20
# and of a frame from which it is counted without recursion too, and its largest object is what overflows.
LARGE_FRAME = 1 << 16
# Scalars. A larger record is copied by `memcpy`, which keeps the IR short.
MOST_COPIED_SCALARS = 64
# Variables and elements that missing code may assign to. Each makes every gap's clauses larger.
MOST_MISSING_TARGETS = 8
# Operands of a LUT, whose expression can double with each.
WIDEST_TABLE = 16
# Operands of a cover that is recognised, or written, as a plain gate. Its truth table doubles with each.
WIDEST_PLAIN_COVER = 9
# Clock cycles for which a sequential circuit is held against its reference, unless `--unwind` says.
CYCLES_AGAINST_A_REFERENCE = 8
# Lines: how far down a title may push the header of a table.
TITLE_LINES = 20

# Bytes and members of a zip file of tests or of a whole class,
LARGEST_ARCHIVE = (2_000_000_000, 200_000)
# and of one that a student handed in.
LARGEST_SUBMISSION = (100_000_000, 5000)
# Zip files within each other, counting the outermost.
MOST_NESTED_ARCHIVES = 3
# Folders within each other that are searched for tests or submissions.
MOST_NESTED_FOLDERS = 20
# Characters that the variables of a Makefile may expand to in all, and its targets that are followed.
EXPANDED_IN_A_MAKEFILE, TARGETS_IN_A_MAKEFILE = 5_000_000, 5000

# ---- Comparing output ----

# Bytes of a printed number, besides its width and precision. The largest double has 309 digits.
LONGEST_NUMBER = 400
# States of one pattern, which counted repeats multiply.
MOST_PATTERN_NODES = 20_000
# Nodes in the tree of digits that one value's ranges are taken from. Each range costs two comparisons.
MOST_RANGES = 120
# Digits before the point of a float that a pattern is matched with. A double holds no more.
MOST_WHOLE_DIGITS = 16

# ---- Concrete runs ----

# Steps that a run whose output is already wrong gets, to show how it goes on.
STEPS_ONCE_WRONG = 200_000
# Steps between two looks at the output and the clock: at first, so that a hopeless trial is short,
FIRST_RATION = 256
# and at most, which is some hundredths of a second.
LARGEST_RATION = 1 << 22
# Bytes from which a native run copies or fills them at once.
SHORTEST_LEAP = 256
# Steps after which a run starts again natively. Python takes as long for them as the move does.
STEPS_IN_PYTHON = 33_000
# Steps that every test gets before any gets more.
FIRST_TRY_STEPS = 4_000_000
# Steps that all longer tests share once some test has failed, since the diagnosis needs the time more.
STEPS_ONCE_FAILED = 100_000_000
# Steps that the earlier tests of a driver must cost a failing one, for each to be taken alone.
STEPS_WORTH_SEPARATING = 10_000
# Steps that endless loops share, to show whether they crash. That is enough to run off most arrays.
STEPS_TO_CRASH = 30_000_000
# Instructions that the calls in a loop may reach, for it to be sliced through them.
INSTRUCTIONS_TO_SLICE = 400
# Instructions from which a program starts natively, since its tests would soon outweigh compiling it twice.
INSTRUCTIONS_IN_PYTHON = 3000
# Words of memory that a run may read, before its steps earn more, to see whether a loop has changed any.
WORDS_TO_COMPARE = 1 << 20
# The share of a time limit that longer tests may take. The rest is for saying where to look.
SHARE_FOR_LONG_RUNS = 0.7
# Events of a run that do not end it. More would drown the report.
MOST_EVENTS = 20
# Prints whose component is remembered, to bound the memory of a run that floods its output.
MOST_MARKS = 100_000
# Objects before the numbers of dead ones are used again, and a late access may go unnoticed.
FRESH_OBJECTS = 1 << 20
# Fields that the host reads at once. Each request costs as much as five of them.
FIELDS_SCANNED_AHEAD = 256
# Bytes of stack for native runs: what a thread can usually spare,
USUAL_STACK = 1 << 21
# and enough for the deepest recursion. Windows allows a thread less than 256 MB.
DEEP_STACK = 250 << 20
# Bytes by which a memory can grow in its place, where address space is limited.
ROOM_TO_GROW = 1 << 22
# Observed nets. Further ones share their bits of an observability, to bound its size.
NETS_TOLD_APART = 256
# Bits of one simulation in which each of many gates is flipped.
LANES_FOR_FLIPS = 60_000
# Bits of one in which each gate is stuck at either value. It is repeated for each gate that is guessed.
LANES_FOR_STICKING = 300_000
# Bits of one with every choice of values for a few gates. With more, a solver checks them sooner.
LANES_FOR_ALL_CHOICES = 120_000
# Bits of one simulation, which candidates and vectors share. Wider is no faster.
LANES = 4096
# Bits of all nets together in either, which bounds the memory of a large netlist.
BITS_IN_A_SIMULATION = 12_000_000_000
# Vectors in one simulation of flips. For fewer, a single one is simulated, which is much cheaper.
VECTORS_WORTH_A_PASS = 16

# Faults that are followed from one step, operands for which another net is sought, and nets kept for each.
FAULTS_PER_STEP, SLOTS_PER_STEP, SOURCES_PER_SLOT = 4, 100, 8
# Mended vectors that one broken vector outweighs, and that a rewiring must gain to rival a simpler fault.
PRICE_OF_HARM, PRICE_OF_REWIRING = 3, 3

# ---- Searching by runs. Work is in nominal seconds: see `deadline.py` ----

# Flaws that one test is run past, at a translation each.
MOST_FLAWS = 5
# Bytes before an overrun array that a tolerant run may touch, and bytes of an unset object that get garbage.
FRONT_MARGIN, GARBAGE_BYTES = 4096, 4096
# Steps that a changed program gets on a test: these, and this many for each step and byte of the original.
STEPS_FOR_A_TRIAL, TRIAL_FACTOR = 3000, 6
# Bytes that it may initialise in a native run, counting each time that an object is cleared.
BYTES_FOR_A_TRIAL = 1 << 32
# Steps that it gets on a test that never ended, once it has passed a smaller one of those.
STEPS_FOR_A_PROMISING_TRIAL = 1_000_000
# How many times more steps the witness of one long test gets on another.
SLOWDOWN_OF_A_WITNESS = 8
# Steps, and numbers, to which a run is followed for the values that a reason quotes.
STEPS_TO_TRACE = 20_000
# Numbers traced in a steered run. Later executions are steered blindly.
TRACED_PER_TRIAL = 400
# The same in all the plans that a search keeps although they are no better than their parent, to bound its memory.
TRACED_IN_ALL_PLANS = 80_000
# Work from which a run is dear: a turn has room for few, and a look at sets of values costs no more than they do.
WORK_OF_A_DEAR_RUN = 0.01
# Executions of a condition beyond which one deviation at a time is too slow a way to change all the later ones.
EXECUTIONS_OF_A_LOOP = 20
# How many times longer than the usual run that of a plan may be, and still get another try when it is cut short.
SLOWDOWN_OF_A_PLAN = 2
# Free real numbers that Newton's method takes on, its steps from one start, and the share of a value that it nudges.
MOST_AIMED, STEPS_OF_NEWTON, NUDGE = 8, 30, 0.02
# Digits to which a real number is rounded, to see whether a plainer one passes too.
PLAIN_DIGITS = 6
# Witnesses of earlier tests to replay on another.
REMEMBERED_WITNESSES = 4
# Failing tests that are run again, to see what is reached before their first wrong byte.
TESTS_CUT_AT_THE_WRONG_BYTE = 30
# Work to shrink the diagnosis that is only there to fall back on.
WORK_FOR_A_QUICK_DIAGNOSIS = 0.25
# Work to find out whether the program can print the expected text at all, and the tests that it is spent on.
WORK_TO_SPELL, TESTS_TO_SPELL = 0.3, 10
# Work for a first look at every single component, and for one of them in one test.
WORK_FOR_A_SURVEY, WORK_PER_PROBE = 1.0, 0.005

# ---- Traces and mutants ----

# Instructions that a trace may have: these, and this many for each of the program's.
TRACED_INSTRUCTIONS, TRACED_FOR_EACH_INSTRUCTION = 15_000, 70
# Those after the symptom, which tell what values are never used.
INSTRUCTIONS_AFTER_A_SYMPTOM = 3000
# Passing runs that are traced too, for the values at each place, and the instructions that each may have.
PASSING_TRACES, TRACED_IF_PASSING = 3, 2500
# Executions of a place whose values are looked at, and the tests that are held against those.
MOMENTS_OF_A_PLACE, MOST_EXAMINED_TESTS = 32, 150
# By what factor a new test is put off if it would also turn a passing run.
DELAY_OF_A_COMMON_TEST = 4
# The nearest steps of a slice, whose reads are also held against the writes that branches passed over.
STEPS_WITH_SKIPPED_WRITES = 400
# Work for the mutants: this, and this much for each component that the failing tests come to.
WORK_FOR_MUTANTS, WORK_PER_MUTATED_COMPONENT = 0.03, 0.005
# Failing and passing tests that a mutant is run on, if it gets the first failing one further.
FAILING_FOR_A_MUTANT, PASSING_FOR_A_MUTANT = 5, 12
# Trials that are handed to the cores at a time, and the work from which that is worth their start.
TRIALS_AT_A_TIME, WORK_TO_SPREAD = 200, 0.12

# ---- Runs on sets of values ----

# Numbers that a set lists, which is enough for the letters of a text. A larger one is a range.
MOST_LISTED_VALUES = 64
# Iterations for which a loop is unrolled while all runs agree that it goes on,
DECIDED_ITERATIONS = 1100
# once they do not,
UNDECIDED_ITERATIONS = 40
# and in a quick look, if it is too long to be unrolled to its end.
ITERATIONS_OF_A_LONG_LOOP = 2
# The fields of each `Precision`: for a quick look, for loops over text, and for loops over arrays.
PRECISIONS = ((0, False), (0, True), (200, False))
# Failing tests in which a conflict is sought.
TESTS_FOR_A_CONFLICT = 4
# Work to make a conflict smaller: in runs like the one that found it, and at most.
RUNS_TO_SHRINK, WORK_TO_SHRINK_A_CONFLICT = 30, 0.4
# How many times longer than the first one of those runs may be.
SLOWDOWN_WHILE_SHRINKING = 5
# Calls. A recursion that goes deeper has mostly lost sight of its end.
DEEPEST_ABSTRACT_RECURSION = 30
# Work to show that a long run cannot pass, the part of it in which the run is followed exactly, and the tests tried.
WORK_FOR_A_FORECAST, WORK_FOR_AN_EXACT_START, TESTS_FOR_A_FORECAST = 0.2, 0.1, 4
# By so little at a time, no counter gets from zero to an overflow within `STEPS_ONCE_FAILED`.
LARGEST_STEP_OF_A_COUNTER = 16

# ---- Runs path by path ----

# Values left to a symbol up to which each gets a path, where the result of an operation would otherwise be guessed,
FEW_VALUES = 40
# and where it is the offset of a write.
FEW_PLACES = 12
# Paths that one is split into at most, which is enough for the positions of an ordinary input.
MOST_PARTS = 1000
# Times that a multiple of a symbol may wrap round. Each is one more range in its domain.
MOST_WRAPPINGS = 17
# Instructions for which one path is followed before the clock and the other paths are looked at.
STEPS_AT_A_TIME = 2000
# Such stretches without a choice, after which a concrete run may finish the path.
STRETCHES_BEFORE_A_RUN = 10
# Cells that take as long to compare as a path takes to copy, or to take up.
CELLS_FOR_A_PATH = 60
# The same for an operation on a symbol, or a question about its domain.
CELLS_FOR_A_QUESTION = 20
# Cells that the unfinished explorations may have handled in all, which keeps their memory to some hundred megabytes.
CELLS_IN_UNFINISHED_PATHS = 20_000_000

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

# Work for the reasons that an instance stores.
WORK_FOR_STORED_REASONS = 0.2
# Work to find the sets that can spell the expected text, the sets of one size that are tried, and those kept apart.
WORK_FOR_BASES, MOST_SETS_TO_SPELL, MOST_BASES = 0.5, 60, 6
# The turns that a case gets before it is encoded, and the tests that each pays for.
TURNS_OF_A_CASE, PROBES_PER_CASE = (0.015, 0.1), 2
# Work to encode all tests with one run each, about 20,000 clauses. Beyond that, cases are smaller and easier.
WORK_FOR_ONE_RUN = 0.07
# The share of a time limit's rest that `compile` may spend on ranking, so that the instance is still made.
SHARE_FOR_EVIDENCE = 0.65
# The share of a time limit's rest that cases may take, since writing them takes time too,
SHARE_FOR_CASES = 0.55
# and the share for those that cannot lower the cost.
SHARE_FOR_EQUAL_CASES = 0.15
# Work for a case's first turn under a time limit.
FIRST_TURN_OF_A_CASE = 0.1
# Work to encode a test that a known diagnosis passes. It adds nothing, so a long one is left out.
WORK_FOR_A_KNOWN_CASE = 0.2
# Pairs of earlier nets by which a gate is remembered, in the search for parities that are built of several gates.
CUTS_PER_GATE = 8
# Nets by which the effect of a gate is told. Without a limit, a long chain of parities would take quadratic room.
NETS_IN_AN_EFFECT = 32
# Sets of gates that are tried for an exchange, in all. Larger sets rule out less, and there are far more of them.
SETS_TO_EXCHANGE = 100_000

# ---- Clauses ----

# Pairs of guarded constants that are combined one by one. Beyond that, bits are smaller.
MOST_PAIRS = 64
# Guarded constants in a joined value. Beyond that, bits are smaller.
MOST_CASES = 40
# Positions of input or output from which on an access is wide, and the wide accesses of one run after which the rest
# go through routing networks. Those grow about linearly with a test's length, but are larger for a short one.
WIDE_CURSOR, WIDE_ACCESSES = 128, 32
# Steps through the background that cost as much as a cell, which is joined wherever paths meet.
STEPS_PER_PLACE = 24
# Clauses formatted at a time, to bound the memory of their text.
CLAUSES_PER_WRITE = 20_000
# Tests whose values an instance keeps for `decode` to explain a diagnosis with.
TRACED_TESTS = 3
# Executions of a component kept for each of those, to keep the comments short.
TRACED_EXECUTIONS = 12

# ---- The scheduler ----

# The lengths of a probe and of a candidate's first turn, and by what factor turns grow.
PROBE, FIRST_TURN, GROWTH_OF_TURNS = 0.015, 0.05, 4
# Turns that grow. One that a deadline cuts short counts too, so there can be thousands.
GROWING_TURNS = 20
# Runs of the shortest failing test that a first turn has room for at least.
RUNS_IN_A_TURN = 4
# Work that a method gets on a question, however little it has settled so far.
FIRST_LOOK = 0.02
# Tests that get a brief look, in the hope that one of them refutes easily, and the most work for each.
OTHER_TESTS, WORK_FOR_ANOTHER_TEST = 8, 0.3
# Work to widen the bounds of one test for one candidate, and for all sets together, which seldom gain by it.
WORK_TO_WIDEN, WORK_FOR_SETS_BEYOND = 0.1, 0.15
# How often one loop is widened for a candidate, and by what factor. A free condition would go on for ever.
WIDENINGS_PER_LOOP, WIDENING_FACTOR = 2, 3

# ---- Edits and evidence ----

# The chance below which an edit is not tried; and once a fix is known, the share of its chance that a rival needs.
LEAST_CHANCE, CHANCE_OF_A_RIVAL = 3e-5, 0.03
# The chance of being right from which a fix is shown, and how many are.
CHANCE_OF_A_SHOWN_FIX, MOST_SHOWN_FIXES = 0.55, 3
# The model cannot tell apart fixes that behave alike. Their order also weighs an edit's own chance, to this power.
POWER_OF_A_COMMON_EDIT = 0.3
# The least chance of an edit where no fix is asked for, no test passes, and the prints cannot spell the expected text;
# and the chance of a line from which none is tried there.
LEAST_CHANCE_FOR_WRONG_TEXT, CHANCE_THAT_SETTLES_WRONG_TEXT = 2e-3, 0.6
# The share of the likeliest fix's chance that another at its place needs, for what it undoes to be told.
CHANCE_OF_A_TOLD_CAUSE = 0.3
# The chance of a line, and of its fix if one is asked for, from which no more edits are tried.
CHANCE_THAT_SETTLES, CHANCE_OF_A_SETTLED_FIX = 0.95, 0.85
# Edits in the first translation and in the largest, and how many cost as much as one that needs its own.
FIRST_EDITS, MOST_EDITS_AT_A_TIME, PRICE_OF_A_TRANSLATION = 20, 240, 15
# Instructions whose translation costs as much as an edit does.
INSTRUCTIONS_PER_EDIT = 12
# Failing tests of which one must come to a gap in time. Each takes a run.
TESTS_FOR_GAPS = 2
# Tests from which an edit can hardly pass by spelling them out.
TESTS_AGAINST_CHANCE = 3
# Work to cut a proposal down, and the characters up to which its new text goes on one line.
WORK_TO_REDUCE, LONGEST_JOINED_LINE = 2.0, 90
# Fixes of one component, after which no more are sought.
FIXES_PER_COMPONENT = 4
# Edits that are tried however likely the first fix is, since with few tests it is often wrong.
EDITS_BESIDE_A_FIX = 250
# The factor by which a fix that undoes a known slip, and its place, are likelier than the model says.
ODDS_OF_A_CAUSE = 8
# The factor by which edits are likelier in code that a passing edit merely keeps the failing tests out of.
ODDS_IF_HIDDEN = 30
# The size from which a program is ranked once before its search.
COMPONENTS_RANKED_AHEAD = 5000
# Edits in a fix of several places, and the least chance and the most work for each.
MOST_COMBINED, CHANCE_OF_A_PART, WORK_FOR_A_PART = 6, 2e-3, 0.1
# Bytes of each input that edits take words from, and of expected output that one may copy. More would be no slip.
INPUT_FOR_EDITS, LONGEST_WRITTEN_TEXT = 1000, 300
# Tokens in a statement that is still copied with changes.
LONG_EXPRESSION = 30
# Inputs that are made to try a fix on, the tries to make them, and the bytes of a test that they are made from.
VARIED_INPUTS, TRIES_TO_VARY, LONGEST_VARIED = 30, 240, 300
# Those that may run for too long before no more are tried, and the number below which they tell little.
LONG_VARIED_INPUTS, FEW_VARIED_INPUTS = 10, 4
# Failing tests that clues are taken from, and tests that an edit must pass to count as evidence.
TESTS_TO_TRY, SAMPLED_TESTS = 10, 200
# Tests, and components, that earn the search for fixes one more budget.
TESTS_PER_BUDGET, COMPONENTS_PER_BUDGET = 400, 120
# Suspects in a program of the usual size, and the least and the most that are listed for their chance alone.
USUAL_SUSPECTS, LISTED_WITHOUT_EVIDENCE = 30, (6, 40)
# Seconds past a time limit in which a fix of undecided tests may be verified.
SECONDS_TO_VERIFY = 0.3

# ---- Finding and shrinking inputs ----

# Work to learn the shape of the tests, to explore, to shrink one input, and to aim at the branches of one program.
WORK_TO_LEARN_A_SHAPE, WORK_TO_EXPLORE, WORK_TO_SHRINK, WORK_TO_AIM = 0.4, 3.5, 0.3, 0.4
# The share of a time limit that exploring may take, and that of its work which chance gets before the solver.
SHARE_FOR_EXPLORING, SHARE_BEFORE_THE_SOLVER = 0.6, 0.25
# Fields of an input, and the instructions that a program may take before it reads the next.
MOST_FIELDS, INSTRUCTIONS_BEFORE_A_FIELD = 700, 12_000
# The odds against chance from which evenly spaced values are taken for a rule, and words up to which they are keywords.
ODDS_FOR_A_RULE, MOST_KEYWORDS = 32, 12
# Values drawn for a field before its input is given up, and inputs in a row that are not new before the search is.
TRIES_FOR_A_FIELD, TRIES_WITHOUT_A_NEW_INPUT = 25, 1500
# Steps that the reference gets on a new input, besides a multiple of what the tests take.
STEPS_FOR_A_FOUND_INPUT = 50_000
# Failing inputs that are kept, and the inputs that a fix is held against the reference on, with the work to make them.
MOST_FOUND_INPUTS, INPUTS_FOR_A_FIX, WORK_FOR_THEM = 3, 300, 0.6

# ---- What reports quote ----

# Bytes of a test's input or output, so that a report stays small.
LONGEST_MISMATCH = 4000
# Executions whose deviation is taken back, one run each.
MOST_EXECUTIONS_TRIED = 40
# Witnesses tried for one that can be replayed.
TESTS_FOR_A_WHY = 5
# Components that the reason of a diagnosis names.
CHANGES_TOLD = 4
# Bytes quoted in a reason, which should fit a line, and those of input that is left over.
LONGEST_QUOTE, QUOTED_INPUT = 60, 12
# Steps that a page lets its reader go through, and the values that each may bring.
SHOWN_STEPS, SHOWN_VARIABLES = 120, 16
# Values that a sentence gives, and calls that a finding names.
VALUES_TOLD, CALLS_TOLD = 4, 6
# Findings whose story is traced.
FINDINGS_TO_TRACE = 3
# Failing tests searched for a reason. Later ones seldom differ.
TESTS_FOR_A_REASON = 20

# ---- Behavioural designs ----

MOST_PROCESSES, MOST_BITS_OF_A_SIGNAL = 20_000, 1 << 22
# In one process: turns of all its loops, turns of one loop that depend on signals, and calls within calls.
MOST_TURNS_WRITTEN_OUT, MOST_UNCERTAIN_TURNS, DEEPEST_CALL_WRITTEN_OUT = 70_000, 256, 64
# A larger memory is never blamed for its first contents, since each bit would be a variable.
MOST_BITS_BLAMED_AT_A_DECLARATION = 4096
# Up to this many bits, each write to a memory is encoded for every element.
SMALL_MEMORY = 256
# Against a reference: so many random traces of each length, until one fails. A counter needs the long ones.
RANDOM_TRACES, CYCLES_OF_RANDOM_TRACES, CYCLES_OF_A_RESET = 4, (48, 600), 2
# A design with no state gets every input up to this many bits.
BITS_TRIED_IN_FULL = 8
# Rows of a waveform before and after the first wrong one, and signals in it.
ROWS_DRAWN_BEFORE, ROWS_DRAWN_AFTER, SIGNALS_DRAWN = 8, 3, 14
MOST_REMARKS = 12

# ---- The price of work, in nominal seconds: about what each takes on a laptop's core ----

# To set up a run and judge it, in each engine. A run that costs less than the second is best left to Python.
WORK_PER_RUN, WORK_PER_NATIVE_RUN = 6e-5, 2.5e-4
# A byte that the host copies or compares, and a kilobyte that a native run initialises.
WORK_PER_BYTE, WORK_PER_KILOBYTE = 2e-9, 1e-7
# A loop iteration or a call in each engine.
WORK_PER_PYTHON_STEP, WORK_PER_NATIVE_STEP = 2e-6, 5e-9
# To read back the count of a point, and to set up a faulty component or its choice.
WORK_PER_POINT, WORK_PER_CHOICE = 5e-8, 2e-6
# A component's execution in a native run, since the bodies of loops differ tenfold.
WORK_PER_NATIVE_EXECUTION = 3e-9
# To translate and compile an instruction for each engine.
WORK_PER_PYTHON_INSTRUCTION, WORK_PER_NATIVE_INSTRUCTION = 4e-5, 3e-5
# To compile it once more, for native runs that have proved long.
WORK_PER_OPTIMISED_INSTRUCTION = 8e-5
# To load wasmtime and compile the runtime.
WORK_TO_START_NATIVE = 0.06
# To set up a trace, and to trace an instruction.
WORK_PER_TRACE, WORK_PER_TRACED_INSTRUCTION = 2e-4, 4e-6
# A call from native code to the host.
WORK_PER_REQUEST = 2.5e-5
# To parse a token of C, to lower it to an instruction, and to propose and parse an edit.
WORK_PER_TOKEN, WORK_PER_LOWERED_INSTRUCTION, WORK_PER_EDIT = 2e-5, 4e-5, 2e-4
# To run an instruction symbolically, and to make a clause and hand it to a solver.
WORK_PER_SYMBOLIC_INSTRUCTION, WORK_PER_CLAUSE = 5e-6, 2.5e-6
# To look past a write at an unknown offset, to update or join a cell, and to work out one case of a value.
WORK_PER_WRITE, WORK_PER_CELL, WORK_PER_CASE = 1e-5, 2e-6, 1.5e-6
# To find the values that can be printed at a place, and to compare with them.
WORK_PER_SPELLING = 1e-5
# To run an instruction or an operation on sets of values.
WORK_PER_ABSTRACT_STEP = 6e-6
# To run an instruction on a path, and to compare or copy a cell of it.
WORK_PER_PATH_STEP, WORK_PER_PATH_CELL = 6e-7, 2e-7
# The least for each execution of a component, in clauses and on one path, to tell when those cannot finish.
WORK_TO_ENCODE_AN_EXECUTION, WORK_PER_EXECUTION_ON_A_PATH = 2e-5, 2e-6
# To take a node of the tree of candidates, besides deciding it.
WORK_PER_NODE = 5e-5
# To follow an edge of an automaton.
WORK_PER_EDGE = 2e-6
# To simulate a gate, in few lanes and with unknown values, and the share of that where every value is known.
WORK_PER_GATE, LANES_THAT_DOUBLE_THE_WORK, SHARE_FOR_PLAIN_LEVELS = 1e-6, 10_000, 0.2
# To judge a concrete fault of a gate.
WORK_PER_FAULT = 5e-6
# To elaborate a design, for each character and process of it, and to lower an expression.
WORK_TO_ELABORATE, WORK_PER_CHARACTER_OF_VERILOG, WORK_PER_PROCESS, WORK_PER_EXPRESSION = 1e-3, 1e-7, 4e-5, 2.5e-5
# For a term of a design: to compile it, to simulate it and to encode it. A call costs as much as some terms.
WORK_PER_TERM_COMPILED, WORK_PER_TERM_SIMULATED, WORK_PER_TERM_ENCODED, TERMS_FOR_A_CALL = 8e-6, 3e-8, 1.5e-6, 100
WORK_PER_BIT_ENCODED = 2e-7
