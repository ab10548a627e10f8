"""From a course's download to a row and a page for every student."""

import csv
import io
import json
import zipfile

import pytest

from cfc import InputError
from cfc.archives import unpack
from support import cfc, example, in_main, need, write_program

GRADE, TESTS = example("grade").read_text(), example("grade").with_name("tests")


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def gradebook(folder, given, *flags):
    finished = cfc("batch", given, "--tests", TESTS, "--format", "csv", *flags, cwd=folder)
    return list(csv.DictReader(io.StringIO(finished.stdout)))


def test_every_student_of_a_moodle_zip_has_one_row_and_one_page(tmp_path):
    handed_in = {
        "Plain": ("main.c", GRADE, "line 12"),
        "Zipped": ("work.zip", zipped({"src/a.c": '#include "a.h"', "include/a.h": GRADE + "/*main(*/"}), "a.h:12"),
        "Other": ("main.cpp", GRADE, "is C++"),
        "Saved": ("main.c.txt", GRADE, "rename it"),
        "Empty": ("", "", "is empty"),
        "Outside": ("work.zip", zipped({"../a.c": GRADE}), "outside its folder"),
        "Twice": ("work.zip", zipped({"a.c": GRADE, "b.c": GRADE}), "several programs"),
    }
    files = {f"{who}_1_assignsubmission_file/{name}": data for who, (name, data, _) in handed_in.items()}
    (tmp_path / "lab.zip").write_bytes(zipped(files))
    rows = gradebook(tmp_path, "lab.zip", "--pages", "pages")
    assert len(rows) == len(handed_in) and not any("cfc-" in row["system"] + row["hint"] for row in rows)
    for who, (_, _, words) in handed_in.items():
        (row,) = (row for row in rows if row["system"].startswith(f"lab.zip/{who}_"))
        (page,) = (tmp_path / "pages").glob(f"{who}*")
        assert words in row["hint"] and [other for other in handed_in if f"{other}_1" in page.read_text()] == [who]
    stored = (tmp_path / "cfc-results.jsonl").read_text()
    assert gradebook(tmp_path, "lab.zip") == rows and (tmp_path / "cfc-results.jsonl").read_text() == stored


def test_a_flat_download_a_link_and_a_name_like_a_formula(tmp_path):
    (tmp_path / "class").mkdir()
    (tmp_path / "class/=a_LATE_1_7_main.c").write_text('#include "all.h"')
    (tmp_path / "class/=a_LATE_1_8_all-1.h").write_text(GRADE)
    (tmp_path / "class/b.c").symlink_to(example("grade"))
    first, second = gradebook(tmp_path / "class", ".")
    assert (first["system"], first["passed"], first["line"]) == ("'=a_LATE_1/main.c", "4", "12")
    assert "is a link" in second["hint"]


@pytest.mark.parametrize(("limits", "words"), [((5, 9), "at most 5"), ((99, 1), "2 members")])
def test_an_archive_over_a_limit_is_refused_before_anything_is_written(tmp_path, limits, words):
    (tmp_path / "a.zip").write_bytes(zipped({"a": "1234", "b": "5678"}))
    with pytest.raises(InputError, match=words):
        unpack(tmp_path / "a.zip", tmp_path / "out", *limits)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["diagnose --format html", "diagnose --format json --stats", "compile"])
def test_hidden_tests_show_nothing(tmp_path, command):
    body = 'int n, a[2];\nscanf("%d", &n);\nif (n > 90000) a[n] = 0;\nn = n + 1;\nprintf("%d", n);'
    tests = [{"stdin": "71717", "stdout": "71719", "hidden": True}, {"stdin": "91919", "stdout": "", "hidden": True}]
    shown = cfc(*command.split(), write_program(tmp_path, in_main(body), tests), "--fixes").stdout
    comments = "".join(line for line in shown.splitlines() if not line.startswith("h "))
    assert "prog.c" in comments and not any(number in comments for number in ("7171", "9191"))


@pytest.mark.parametrize("format", ["text", "json", "html", "sarif", "gitlab", "csv"])
def test_each_level_reveals_one_thing_more(format):
    for count, level in enumerate(["function", "line", "reason"]):
        shown = cfc("diagnose", example("grade"), "--reveal", level, "--fixes", "--format", format).stdout
        assert ("condition" in shown, "is false" in shown, "= 60" in shown) == (count > 0, count > 1, False)


def test_a_fingerprint_survives_a_moved_line(tmp_path):
    found = []
    for source in (GRADE, "\n" + GRADE):
        finished = cfc("diagnose", write_program(tmp_path, source), "--tests", TESTS, "--format", "gitlab")
        found.append([issue["fingerprint"] for issue in json.loads(finished.stdout)])
    assert found[0] == found[1] and len(set(found[0])) == 3


def test_the_pages_in_a_browser(tmp_path):
    need("module playwright")
    need("chromium")
    from playwright.sync_api import sync_playwright

    from cfc.runners.solvers.process import find_program

    (tmp_path / "class").mkdir()
    (tmp_path / "class/<b> #1.c").write_text(GRADE + "/* <script>alert(1)</script>" + "w" * 300 + " */")
    finished = cfc("batch", "class", "--tests", TESTS, "--pages", "pages", "--format", "html", cwd=tmp_path)
    (tmp_path / "class.html").write_text(finished.stdout)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_program("chromium")) as browser,
    ):
        page, requests, errors = browser.new_page(viewport={"width": 360, "height": 700}), [], []
        page.on("request", lambda request: requests.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda happened: errors.append(happened))
        page.goto((tmp_path / "class.html").as_uri())
        widths = [page.evaluate("document.documentElement.scrollWidth")]
        page.click("a")
        assert page.inner_text("mark.rank-1") == "score > 60"
        widths.append(page.evaluate("document.documentElement.scrollWidth"))
    assert (errors, len(requests), widths) == ([], 2, [360, 360])
