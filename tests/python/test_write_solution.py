import csv
import gzip
import json
import pickle
import sys
from pathlib import Path

import dikin
import highspy
import pytest
from dikin._files.solutions import write_solution
from file_samples import inf

# The optimum is x = (3, 1), where the duals are (2, 1).
PLAN = dikin.Problem(
    [3, 2],
    [[1, 1], [1, 0], [1, 1]],
    row_upper=[4, 3, inf],
    maximize=True,
    row_names=["both", "first", "open"],
    column_names=["x", "größe"],
)
FROZEN = Path(__file__).parent / "written"


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_json_keeps_every_key_and_value_of_the_first_release(tmp_path):
    write_solution(dikin.solve(PLAN, vertex=True), tmp_path / "a.JSON.gz")
    new = strict_json(gzip.decompress((tmp_path / "a.JSON.gz").read_bytes()))
    old = strict_json((FROZEN / "0.1.json").read_text())
    assert [new[key] for key in ("format_version", "status", "objective")] == [1, "optimal", 11]
    assert [(column["value"], column["basis"]) for column in new["columns"]] == [(3, "basic"), (1, "basic")]
    assert [(row["dual"], row["slack"]) for row in new["rows"]] == [(2, 0), (1, 0), (0, None)]
    assert all(type(new[key]) is type(old[key]) for key in old)
    for was, now in zip(old["columns"] + old["rows"], new["columns"] + new["rows"], strict=True):
        assert was.items() <= now.items()


def test_csv_keeps_every_field_of_the_first_release(tmp_path):
    write_solution(dikin.solve(PLAN, vertex=True), tmp_path / "a.csv")
    for was, now in zip(read_csv(FROZEN / "0.1.csv"), read_csv(tmp_path / "a.csv"), strict=True):
        assert list(was.items()) == list(now.items())[: len(was)]


def test_files_keep_the_keys_and_fields_of_the_second_release(tmp_path):
    result = pickle.loads((FROZEN / "0.2-results.pickle").read_bytes())["optimal"]
    for kind in ("json", "csv", "sol"):
        result.write(tmp_path / f"a.{kind}")
    old, new = (strict_json(path.read_text()) for path in (FROZEN / "0.2.json", tmp_path / "a.json"))
    assert old.items() <= new.items()
    assert read_csv(FROZEN / "0.2.csv") == read_csv(tmp_path / "a.csv")
    assert (FROZEN / "0.2.sol").read_bytes() == (tmp_path / "a.sol").read_bytes()


def test_numbers_keep_all_their_bits(tmp_path):
    result = dikin.solve(PLAN, presolve=False)
    write_solution(result, tmp_path / "a.csv")
    assert [float(line["value"]) for line in read_csv(tmp_path / "a.csv")[:3]] == [
        result.objective,
        *result.x,
    ]


def test_a_name_stays_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", " =a", "\t=a", "'a", 'a,"b"\n=c']
    problem = dikin.Problem([1] * 8, [[1] * 8], row_lower=1, row_names=["=r"], column_names=names)
    write_solution(dikin.solve(problem), tmp_path / "a.csv")
    written = [line["name"] for line in read_csv(tmp_path / "a.csv")[1:]]
    assert written == [*(f"'{name}" for name in names[:-1]), names[-1], "'=r"]


@pytest.mark.parametrize(
    ("sign", "status", "part"), [(1, "unbounded", "columns"), (-1, "infeasible", "rows")]
)
def test_a_result_with_no_optimum_has_its_certificate(tmp_path, sign, status, part):
    result = dikin.solve(dikin.Problem([-1], [[sign]], row_lower=1))
    write_solution(result, tmp_path / "a.json")
    data = strict_json((tmp_path / "a.json").read_text())
    assert (data["status"], data["objective"], data["rows"][0]["dual"]) == (status, None, None)
    assert data[part][0]["certificate"] == result.certificate[0] != 0


def test_an_unknown_extension(tmp_path):
    with pytest.raises(ValueError, match=r"\.json or \.csv"):
        write_solution(dikin.solve(PLAN), tmp_path / "a.txt")


@pytest.mark.filterwarnings("ignore:the MPS format cannot hold")
def test_highs_reads_a_sol_file_for_the_written_problem(tmp_path):
    problem = PLAN.replace(column_names=["a b", "a_b"], offset=0.5, row_upper=[4, 1 / 3, inf])
    result = dikin.solve(problem, vertex=True)
    problem.write(tmp_path / "a.mps")
    with pytest.warns(UserWarning, match="'a b', so it is written as 'a_b_2'") as caught:
        result.write(tmp_path / "a.sol")
    assert caught[0].filename == __file__
    assert (tmp_path / "a.sol").read_text().splitlines()[0] == f"=obj= {result.objective!r}"
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "a.mps"))
    assert highs.readSolution(str(tmp_path / "a.sol"), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == result.x.tolist()


def test_a_sol_file_without_an_optimum(tmp_path):
    dikin.solve(PLAN.replace(lower=9)).write(tmp_path / "a.sol")
    assert (tmp_path / "a.sol").read_text() == "=infeas=\n"
    unbounded = dikin.solve(PLAN.replace(row_upper=inf, lower=1))
    unbounded.write(tmp_path / "a.sol")
    assert float((tmp_path / "a.sol").read_text().split()[1]) == PLAN.c @ unbounded.x


def test_pandas_tables():
    result = dikin.solve(PLAN, vertex=True)
    columns, rows = result.to_pandas()
    assert columns.loc["größe"].to_dict() == {"value": 1, "reduced_cost": 0, "basis": "basic"}
    assert rows.loc["both"].to_dict() == {"activity": 4, "dual": 2, "slack": 0, "basis": "upper"}
    columns.loc["x", "value"] = 7
    assert result.x[0] == 3
    columns, rows = dikin.solve(PLAN.replace(lower=9, row_names=None)).to_pandas()
    assert columns.isna().all(axis=None)
    assert (rows.index.tolist(), rows["certificate"].any()) == ([0, 1, 2], True)


def test_pandas_tables_without_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        dikin.solve(PLAN).to_pandas()
