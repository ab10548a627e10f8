import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from cfc.runners.batch.results import VERSION, read_rows, report_of
from support import COMMAND, cfc, example, in_main, need

GREEDY = ["--max-memory", 100, "--timeout-each", 300]
GRADE, TESTS = example("grade").read_text(), example("grade").with_name("tests")


ROW_KEYS = {"batch", "digest", "student", "files", "listed"}


def holds(loaded, stored):
    """Whether nothing that was stored is lost. Newer fields may stand beside it."""
    if isinstance(stored, dict):
        return all(key in loaded and holds(loaded[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(loaded) == len(stored) and all(map(holds, loaded, stored))
    return loaded == stored


def submissions(folder, **sources):
    for name, source in sources.items():
        path = folder / "class" / f"{name.replace('__', '/')}.c"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source)
    shutil.copytree(TESTS, folder / "tests", dirs_exist_ok=True)


def rows(folder):
    return [json.loads(line) for line in (folder / "cfc-results.jsonl").read_text().splitlines()]


def statuses(folder):
    return {Path(row["system"]).stem: row["status"] for row in rows(folder)}


def batch(folder, *words):
    return cfc("batch", *(words or ["class"]), "--tests", "tests", cwd=folder)


@pytest.mark.parametrize(
    ("source", "flags", "status", "words"),
    [
        ("int main( {", [], "error", "syntax error"),
        (GRADE.replace("scanf", "for (unsigned long i = 1; i; i++); scanf"), ["--timeout-each", 6], "timeout", ""),
        (in_main("static char a[90000000];\nfor (long i = 0; i < sizeof a; i++) a[i] = 1;"), GREEDY, "error", "memory"),
    ],
    ids=["broken", "hanging", "greedy"],
)
def test_a_bad_submission_costs_only_its_own_row(tmp_path, source, flags, status, words):
    submissions(tmp_path, bad=source, wrong=GRADE, right=GRADE.replace("> 60", ">= 60"))
    finished = batch(tmp_path, "class", "--max-steps", 10**13, "--format", "json", *flags)
    assert statuses(tmp_path) == {"bad": status, "wrong": "diagnosed", "right": "passing"}
    assert words in "".join(row.get("error", "") for row in rows(tmp_path))
    summary = json.loads(finished.stdout)
    assert (finished.returncode, summary["systems"], summary["faults"]) == (0, 3, {"condition": 1})


def test_folders_globs_and_manifests(tmp_path):
    submissions(
        tmp_path, a=GRADE, team__main="int show();\n" + in_main("show();"), team__show=GRADE.replace("main", "show")
    )
    (tmp_path / "list.txt").write_text(
        '# this week\nclass/a.c\n{"system": ["class/team/main.c", "class/team/show.c"], "tests": "tests"}\n'
    )
    for given in (["class"], ["class/*"], ["list.txt"]):
        (tmp_path / "cfc-results.jsonl").unlink(missing_ok=True)
        assert "2 submissions: 2 diagnosed" in batch(tmp_path, *given).stdout
        assert statuses(tmp_path).keys() == {"a", "main"}
    assert "names no .c or .bench file" in batch(tmp_path, "nothing*").stderr


def test_a_killed_batch_resumes_with_nothing_lost_or_repeated(tmp_path):
    submissions(tmp_path, **{f"s{number}": GRADE for number in range(6)})
    results = tmp_path / "cfc-results.jsonl"
    with subprocess.Popen([*COMMAND, "batch", "class", "--tests", "tests", "--jobs", "1"], cwd=tmp_path) as running:
        while running.poll() is None and not (results.exists() and results.read_text().count("\n") >= 2):
            time.sleep(0.01)
        running.kill()
    kept = results.read_text().replace('"notes": [', '"notes": ["from the first run"')
    results.write_text(kept + '{"batch": 1, "digest": "torn')
    assert batch(tmp_path).returncode == 0
    assert results.read_text().startswith(kept) and sorted(row["system"] for row in rows(tmp_path)) == [
        f"class/s{n}.c" for n in range(6)
    ]
    submissions(tmp_path, s0=GRADE.replace("> 60", ">= 60"))
    batch(tmp_path)
    assert len(rows(tmp_path)) == 6 and statuses(tmp_path)["s0"] == "passing"


@pytest.mark.parametrize("name", ["rows.jsonl", "rows.jsonl.gz", "rows.jsonl.xz"])
def test_a_resume_remakes_the_rows_whose_inputs_changed(tmp_path, name):
    submissions(tmp_path, a__main='#define H "limit.h"\n#include H\n' + GRADE.replace("> 60", "> LIMIT"), b=GRADE)
    (tmp_path / "class/a/limit.h").write_text("#define LIMIT 60")
    batch(tmp_path, "class", "-o", name)
    first = read_rows(tmp_path / name)
    (tmp_path / "class/a/limit.h").write_text("#define LIMIT 59")
    (tmp_path / name).write_bytes((data := (tmp_path / name).read_bytes()) + data[:30])
    batch(tmp_path, "class", "-o", name)
    second = read_rows(tmp_path / name)
    assert second["class/b.c"] == first["class/b.c"] and second["class/a/main.c"]["status"] == "passing"
    (tmp_path / "class/a/main.c").rename(tmp_path / "class/a/lab.c")
    batch(tmp_path, "class", "-o", name, "--max-memory", 3000)
    third = read_rows(tmp_path / name)
    assert (
        third.keys() == {"class/a/lab.c", "class/b.c"} and third["class/b.c"]["digest"] != first["class/b.c"]["digest"]
    )


@pytest.mark.parametrize("mistake", [["--tests", "bad.jsonl"], ["--reference", "bad.c"], ["--hidden", "secert"]])
def test_a_mistake_of_the_teachers_stops_the_batch_before_any_row(tmp_path, mistake):
    submissions(tmp_path, a=GRADE)
    (tmp_path / "bad.jsonl").write_text('{"stdout": "(", "compare": "regex"}')
    (tmp_path / "bad.c").write_text(in_main("int a[1]; a[1] = 0;"))
    assert batch(tmp_path, "class", *mistake).returncode == 2 and not (tmp_path / "cfc-results.jsonl").exists()


def test_a_students_own_tests_never_grade_them(tmp_path):
    submissions(tmp_path, a__main=GRADE, a__tests__check=in_main(""), b__main=GRADE)
    (tmp_path / "class/a/tests/1.out").write_text("")
    assert "name them with --tests" in cfc("batch", "class", cwd=tmp_path).stderr
    (tmp_path / "tests").rename(tmp_path / "class/tests")
    finished = cfc("batch", "class", cwd=tmp_path)
    assert [row["tests"] for row in rows(tmp_path)] == [5, 5] and "left out class/a/tests/check.c" in finished.stderr


def test_another_file_is_not_taken_for_results(tmp_path):
    submissions(tmp_path, a=GRADE)
    (tmp_path / "cfc-results.jsonl").write_text("my notes")
    assert batch(tmp_path).returncode == 2 and (tmp_path / "cfc-results.jsonl").read_text() == "my notes"


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_released_format_still_opens(version):
    stored = read_rows(Path(__file__).with_name("samples") / f"batch-v{version}.jsonl")
    reports = {Path(name).stem: report_of(row) for name, row in stored.items()}
    assert reports["grade"].suspects[0].line == 12 and reports["grade"].fixes and reports["triangle"].findings
    for row in stored.values():
        assert holds(
            json.loads(json.dumps(report_of(row).to_json())) | {key: row[key] for key in ROW_KEYS & row.keys()}, row
        )


def test_a_batch_goes_on_from_an_earlier_releases_file(tmp_path):
    submissions(tmp_path, a=GRADE)
    stored = Path(__file__).with_name("samples").joinpath("batch-v1.jsonl").read_text()
    (tmp_path / "cfc-results.jsonl").write_text(stored)
    assert batch(tmp_path).returncode == 0
    assert rows(tmp_path)[:-1] == list(map(json.loads, stored.splitlines())) and statuses(tmp_path)["a"] == "diagnosed"


def test_a_cluster_that_shares_no_files_and_loses_a_worker(tmp_path, monkeypatch):
    need("module distributed")
    from distributed import LocalCluster

    (tmp_path / "home").mkdir()
    (tmp_path / "elsewhere").mkdir()
    home = tmp_path / "home"
    submissions(home, **{f"s{number}": '#include "local.h"\n' + GRADE for number in range(8)})
    (home / "class" / "local.h").write_text("")
    # The paths are relative and the workers start in an empty folder, so the files must travel with the jobs.
    monkeypatch.chdir(tmp_path / "elsewhere")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **settings
    ) as cluster:
        command = [*COMMAND, "batch", "class", "--tests", "tests", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, cwd=home) as running:
            while running.poll() is None and not all(
                worker.processing for worker in cluster.scheduler.workers.values()
            ):
                time.sleep(0.01)
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert running.returncode == 0
    assert statuses(home) == {f"s{number}": "diagnosed" for number in range(8)} and len(rows(home)) == 8
    assert {row["suspects"][0]["file"] for row in rows(home)} == {f"class/s{number}.c" for number in range(8)}
