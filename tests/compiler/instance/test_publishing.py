"""What `compile` says of an instance, and what a reader of `decode` sees first."""

import json

from support import cfc, copy_example, in_main, write_program


def solved(folder, program, *flags):
    compiled = cfc("compile", program, "-o", folder / "i.wcnf", *flags)
    cfc("solve", folder / "i.wcnf", "-o", folder / "model.txt")
    return compiled.stderr


def test_a_bare_instance_has_only_clauses_and_decodes_with_the_file_beside_it(tmp_path):
    solved(tmp_path, copy_example("grade", tmp_path), "--bare")
    assert all(line[0] in "h123456789" for line in (tmp_path / "i.wcnf").read_text().splitlines())
    assert "score > 60" in cfc("decode", tmp_path / "model.txt").stdout
    (tmp_path / "i.wcnf.cfc").unlink()
    assert "i.wcnf.cfc is not beside it" in cfc("decode", "model.txt", "--instance", "i.wcnf", cwd=tmp_path).stderr


def test_a_bare_instance_needs_a_file(tmp_path):
    finished = cfc("compile", copy_example("grade", tmp_path), "--bare")
    assert finished.returncode == 2 and "needs -o" in finished.stderr


def test_compile_says_when_its_clauses_encode_no_test(tmp_path):
    body = 'int s = 0;\nfor (int i = 0; i < 200000; i++) s = (s + i) % 7;\nif (s > 9) puts("big");'
    assert "encode no test" in solved(tmp_path, write_program(tmp_path, in_main(body), [("", "big\n")]), "--only=4")
    assert "encode no test" not in solved(tmp_path, copy_example("grade", tmp_path))


def test_a_reader_sees_a_component_of_the_model_first(tmp_path):
    body = 'int n, r = 0;\nscanf("%d", &n);\nif (n > 2) r = n;\nprintf("%d", r + 1);'
    solved(tmp_path, write_program(tmp_path, in_main(body), [("3", "3"), ("7", "7"), ("1", "0"), ("9", "9")]))
    report = json.loads(cfc("decode", tmp_path / "model.txt", "--format", "json").stdout)
    first = cfc("decode", tmp_path / "model.txt").stdout.partition("Look here first\n")[2]
    assert any(
        f"prog.c:{each['line']}:{each['column']}:" in first[:200] for each in report["diagnoses"][0]["components"]
    )
