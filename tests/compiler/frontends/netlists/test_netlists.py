import pytest

from cfc import InputError
from support import cfc, diagnosed, example, gate_sets

DIALECTS = """# every dialect at once\r
input( 22 )\r
INPUT(vdd)\t# an input may have any name\r
PINPUT(busB<31>)\r
OUTPUT(22)\r
OUTPUT(G199gat$enc)\r
OUTPUT(G199gat$enc)\r
POUTPUT(P.0)\r
G199gat$enc = xor(22, vdd, busB<31>, \\u1_state_9_, 1gat)\r
1gat=BUFF(n0)\r
n0 = gnd\r
n1 = vdd\r
\\u1_state_9_ = DFF(both)\r
both = AND(22, 22, n1)\r
P.0 = LUT 0x2 ( 22, vdd )\r
"""


def circuit(folder, text, vectors, name="net.csv"):
    (folder / "net.bench").write_bytes(text.encode())
    (folder / name).write_bytes(vectors if isinstance(vectors, bytes) else vectors.encode())
    return folder / "net.bench"


def test_dialects(tmp_path):
    header = "22,vdd,busB<31>,\\u1_state_9_,G199gat$enc,P.0,both\n"
    report = diagnosed(circuit(tmp_path, DIALECTS, header + "1,0,1,1,1,1,1\n0,1,0,1,0,0,0\n1,1,0,0,0,0,1\n"))
    assert report.status == "passing"
    assert any("scan cells" in note for note in report.notes)
    assert gate_sets(diagnosed(circuit(tmp_path, DIALECTS, header + "1,0,1,1,1,1,0\n"))) == {
        frozenset(["both"]),
        frozenset(["n1"]),
    }


@pytest.mark.parametrize(
    ("order", "row"), [("first", "1,0,1,1"), ("second", "0,1,1,1"), ("last", "0,1,1,1"), ("first", "0,1,0,1")]
)
def test_the_select_of_mux_is_an_option(tmp_path, order, row):
    path = circuit(tmp_path, "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = MUX(a, b, c)", f"a,b,c,y\n{row}")
    assert diagnosed(path, mux_select=order).status == "passing"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("y = AND(a, ghost)", "net 'ghost' is not defined"),
        ("y = AND(a, y)", "combinational loop: y <- y"),
        ("y = FROB(a)", "unknown gate 'FROB'"),
        ("y = NOT(a, a)", "NOT takes 1"),
        ("y = AND(a,", "syntax error"),
        ("a = NOT(a)", "already driven on line 1"),
        ("y = LUT 0x1ff (a)", "does not fit"),
    ],
)
def test_a_bad_netlist_is_refused_with_its_line(tmp_path, line, words):
    with pytest.raises(InputError) as refusal:
        diagnosed(circuit(tmp_path, f"INPUT(a)\nOUTPUT(y)\n{line}\n", "a,y\n0,0"))
    assert "net.bench:3:" in str(refusal.value) and words in str(refusal.value) and line in str(refusal.value)


@pytest.mark.parametrize(
    "table",
    [
        "cout;sum;a;b;cin\r\n1;0;1;1;0\r\n",
        "a\tb\tcin\tsum\tcout\n\n1\t1\t0\t0\t1\n\t\t\t\t\n",
        'Bench run, board a\n\n"A", "B", "CIN", "Sum", "Cout",\n 1, 1, 0, 0, 1,\n',
        "sep=;\na;b;cin;sum;cout\n1;1;0;X;1",
        "a b cin sum cout\n1 1 0 0 1",
        "a,b,cin,sum,cout\n1,1,0,,1".encode("utf-16"),
        "\ufeffa,b,cin,sum,cout\r1,1,0,0,1\r",
        "Prüfung\na,b,cin,sum,cout\n1,1,0,0,1".encode("cp1252"),
        "* Name of circuit: adder\n* Primary inputs :\n  a b\n  cin\n\n* Primary outputs:\n  sum cout\n\n"
        "* Test patterns and fault free responses:\n\n* a comment\n   1: 110 01\n",
    ],
)
def test_vectors_as_people_save_them(tmp_path, table):
    report = diagnosed(circuit(tmp_path, example("adder").read_text(), table))
    assert (report.tests, gate_sets(report)) == (1, {frozenset(["cout"]), frozenset(["passed"])})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("a,b,cin,sum,carry\n1,1,0,0,1", "'carry' is not a net"),
        ("a,b,cin,sum,cout\n1,1,0,0", "4 cell"),
        ("a,b,cin,sum,cout\n1,1,0,0,2", "'2' under cout"),
        ("a,b,cin\n1,1,0", "no output values"),
        ("a,b,cin,sum,cout\n", "no vectors"),
        ("1,1,0,0,1\n", "'1' is not a net"),
    ],
)
def test_bad_vectors_name_the_cause(tmp_path, table, words):
    with pytest.raises(InputError, match=words):
        diagnosed(circuit(tmp_path, example("adder").read_text(), table))


def test_a_name_that_fits_two_nets_is_refused(tmp_path):
    with pytest.raises(InputError, match="could be any of"):
        diagnosed(circuit(tmp_path, "INPUT(ab)\nOUTPUT(AB)\nAB = NOT(ab)", "Ab,AB\n0,0"))


def test_injected_faults_explain_their_vectors(tmp_path):
    golden = example("adder")
    runs = [cfc("inject", golden, "--seed", 3, "--vectors", 6, "--faulty", tmp_path / "bad.bench") for _ in range(2)]
    assert runs[0].stdout == runs[1].stdout
    (tmp_path / "v.csv").write_text(runs[0].stdout)
    report = diagnosed(golden, tmp_path / "v.csv")
    assert len(report.failing) == 6 and frozenset([runs[0].stderr.split()[2]]) in gate_sets(report)
    assert diagnosed(tmp_path / "bad.bench", tmp_path / "v.csv").status == "passing"
