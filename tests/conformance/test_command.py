import csv
import io
import shlex

PLUGIN = """
import shelfspace

class Extra(shelfspace.Solver):
    name = "extra"
    facings: int = 0

    def solve(self, problem, run):
        return problem.min_facings + self.facings

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Extra]
"""


def test_the_failing_problem_reproduces_the_failure(cli, tmp_path):
    (tmp_path / "my solver.py").write_text(PLUGIN)
    verdict = cli(
        "plugin", "check", "extra:facings=1", "--plugin", "my solver.py", "--format", "json", code=1
    ).json
    assert (verdict["format_version"], verdict["passed"], verdict["solver"]) == (1, False, "extra:facings=1")
    [failed] = [check for check in verdict["checks"] if check["status"] == "failed"]
    for name in ("products", "shelves"):
        (tmp_path / f"{name}.csv").write_text(failed["problem"][name])
    [result] = cli(*shlex.split(failed["problem"]["command"])[1:], "--format", "json", code=1).json["results"]
    assert f"{result['status']}: {result['message']}" == failed["message"]


def test_a_correct_solver_exits_0(cli, tmp_path):
    (tmp_path / "extra.py").write_text(PLUGIN)
    printed = cli("plugin", "check", "extra", "--plugin", "extra.py", "--format", "csv").stdout
    assert [row["status"] for row in csv.DictReader(io.StringIO(printed))] == ["passed"] * 6


def test_an_unknown_solver_is_bad_usage(cli):
    assert 'did you mean "greedy"' in cli("plugin", "check", "gredy", code=2).stderr
