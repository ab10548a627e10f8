"""A program deals with several cases, and not with one more."""

import pytest

from support import diagnosed, evaluate, in_main, write_program

READ = 'int n;\nscanf("%d", &n);\n'


@pytest.mark.parametrize(("text", "line"), [("3 rotation", "ionrotat"), ("3 gia kxfls", "gia/kxfls/")])
def test_what_is_made_from_the_input_is_no_message(tmp_path, text, line):
    source = in_main('char s[40];\nint n;\nscanf("%d %s", &n, s);\nprintf("%d\\n", n);')
    tests = [(text, line + "\n"), ("0 xyz", "0\n"), ("1 q", evaluate(source, b"1 q").output.decode())]
    report = diagnosed(write_program(tmp_path, source, tests), fixes=True)
    assert report.status == "diagnosed" and "message" not in (report.why or "")
    assert not any(line in fix.diff for fix in report.fixes)
