"""The harness against gcc, and the CBMC route against the direct one."""

import pytest

from cfc import InputError, Options
from cfc.deadline import NEVER
from cfc.problems.loading import load
from support import EXAMPLES, ROOT, cfc, diagnosed, example, in_main, lines, need, places, run_natively, write_program


def harness_of(system, **options):
    problem = load(system, None, None, Options(**options), NEVER)
    return problem.harness(problem.suspects, range(len(problem.failing))).text


@pytest.mark.parametrize("model", ["free", "skip"])
@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/compiler/frontends/c/programs/*.c")), ids=lambda path: path.stem
)
def test_with_every_component_healthy_it_is_the_original(tmp_path, path, model):
    stdin = path.with_suffix(".in").read_text() if path.with_suffix(".in").exists() else ""
    original = run_natively(tmp_path, path.read_text(), stdin.encode()).stdout
    program = write_program(tmp_path, path.read_text(), [{"stdin": stdin, "exit": 77}] * 2)
    assert run_natively(tmp_path, harness_of(program, fault_model=model)).stdout == 2 * original


def test_users_text_stays_text(tmp_path):
    nasty = '*/ #error "x" ??/\n/* \\'
    source = in_main('if (sizeof "*/ oops /*" + \'"\') printf("*/\\"??/\\\\\\n%c", 0); // */')
    program = write_program(
        tmp_path, source, [{"name": nasty, "args": [nasty], "stdin": nasty, "stdout": nasty}], name="a*"
    )
    assert run_natively(tmp_path, harness_of(program)).stdout == b'*/"??/\\\n\0'
    (tmp_path / "net.bench").write_text("INPUT(*/int)\nOUTPUT(main)\nmain = NOT(*/int)")
    (tmp_path / "net.csv").write_text("*/int,main\n0,0")
    assert run_natively(tmp_path, harness_of(tmp_path / "net.bench")).returncode == 0


@pytest.mark.parametrize("model", ["free", "skip"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_both_routes_agree(path, model):
    need("cbmc")
    direct, through_cbmc = (diagnosed(path, fault_model=model, via=via) for via in ("direct", "cbmc"))
    assert (direct.status, direct.cost, places(direct)) == (
        through_cbmc.status,
        through_cbmc.cost,
        places(through_cbmc),
    )


@pytest.mark.parametrize("via", ["direct", "cbmc"])
def test_the_papers_configuration_names_iterations(tmp_path, via):
    if via == "cbmc":
        need("cbmc")
    source = in_main('static int sum;\nfor (int i = 1; i <= 3; i++)\n    sum += i * i;\nprintf("%d", sum);')
    program = write_program(tmp_path, source, [("", "10")])
    report = diagnosed(program, via=via, fault_model="skip", weights="hierarchical", per_iteration=True)
    assert places(report) == {frozenset([(4, 5, "assignment", (2,))])}
    assert "in iteration 2" in cfc("diagnose", program, "--paper", "--via", via).stdout


def test_cbmc_confirms_diagnoses_and_only_those():
    need("cbmc")
    from cfc.runners.solvers.cbmc import confirms

    assert [diagnosis.verified for diagnosis in diagnosed(example("triangle"), verify=True).diagnoses] == [True, True]
    assert not confirms(load(example("grade"), None, None, Options(), NEVER), [], NEVER)


def test_an_instance_from_cbmc_decodes_like_any_other(tmp_path):
    need("cbmc")
    from cfc import decode

    cfc("compile", example("grade"), "--via", "cbmc", "-o", "i.wcnf", cwd=tmp_path)
    cfc("solve", "i.wcnf", "-o", "model.txt", cwd=tmp_path)
    assert lines(decode(tmp_path / "model.txt")) == [[12]]


@pytest.mark.parametrize("choice", [{"via": "cbmc"}, {"verify": True}])
def test_without_cbmc_it_says_how_to_get_it(monkeypatch, choice):
    monkeypatch.setenv("CBMC", "no-such-cbmc")
    with pytest.raises(InputError, match="apt install cbmc"):
        diagnosed(example("grade"), **choice)
