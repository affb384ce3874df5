import contextlib
import gzip
import io
import re
import sys

import dikin
import numpy as np
import pytest
from dikin._data import log
from dikin._solving.log import SolveLog
from file_samples import LP, SAMPLE
from logs import said, table
from random_lps import tangled


def logged(solve, *arguments, **options):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        return solve(*arguments, verbose=True, **options), out.getvalue()


def test_it_gives_the_size_the_ranges_and_the_end():
    result, text = logged(dikin.solve, SAMPLE)
    assert said(text, "problem") == ["maximise, 3 rows, 3 columns, 6 nonzeros"]
    assert said(text, "coefficients") == ["1 to 1e+03 in size"]
    assert said(text, "row bounds") == ["2 to 40 in size"]
    assert re.fullmatch(
        rf"finished +optimal, objective {result.objective:.10g}, .*  \[\d+\.\d\d s\]", text.splitlines()[-1]
    )


def test_it_tells_what_presolve_removed():
    A = np.zeros((1203, 1204))
    A[:3, :4] = [[3, 1, 2, 5], [1, 4, 1, 2], [2, 3, 7, 1]]
    A[3:, 4:] = np.eye(1200)
    _, text = logged(dikin.solve, dikin.Problem(-np.ones(1204), A, row_upper=1))
    assert said(text, "presolve") == [
        "removed 1,200 rows and 1,200 columns, leaving 3 rows, 4 columns, 12 nonzeros"
    ]


@pytest.mark.parametrize(
    ("shape", "system"), [((30, 300), "the normal equations, in 30 rows"), ((300, 30), "in 30 columns")]
)
def test_it_gives_the_factor(shape, system):
    A = np.random.default_rng(0).random(shape)
    _, text = logged(
        dikin.solve, dikin.Problem(-np.ones(shape[1]), A, row_upper=1), "primal-dual", presolve=False
    )
    assert said(text, "system")[0].endswith(system)
    assert said(text, "factor")[0].startswith(f"{30 * 31 // 2} nonzeros, 1 MB")


def test_it_gives_the_route_and_its_reason():
    assert said(logged(dikin.solve, tangled(30))[1], "route") == ["primal-dual, since its factor looks cheap"]
    assert said(logged(dikin.solve, tangled(30), "barrier")[1], "route") == ["barrier, as asked"]
    expensive = logged(dikin.solve, tangled(1000), tol=1e-2)[1]
    assert said(expensive, "route")[0].startswith(
        "simplex beside primal-dual, since the factor looks expensive"
    )
    model = dikin.Model(tangled(30))
    assert said(logged(model.solve)[1], "crossover")
    assert said(logged(model.solve)[1], "route") == ["simplex, from the model's last basis"]


def test_each_gap_is_labelled():
    result, text = logged(dikin.solve, tangled(30), history=True)
    assert [row["abs.gap"] for row in table(text)] == pytest.approx(
        [it.gap for it in result.history], rel=0.01
    )
    relative = [it.residuals.gap for it in result.history]
    assert [row["rel.gap"] for row in table(text)] == pytest.approx(relative, rel=0.01)


@pytest.mark.parametrize("method", [None, "simplex", "affine"])
def test_it_changes_no_answer(method):
    problem = tangled(60)
    assert logged(dikin.solve, problem, method)[0].x.tolist() == dikin.solve(problem, method).x.tolist()


def test_silence_is_broken_ever_more_rarely(monkeypatch, capsys):
    clock = [0.0]
    monkeypatch.setattr(log.Log, "seconds", property(lambda _: clock[0]))
    long = SolveLog(SAMPLE, 0, None)
    long.hear("ordering", "")
    for clock[0] in np.arange(0, 100, 0.125):
        long.poll()
    text = capsys.readouterr().out
    times = [float(time) for time in re.findall(r"working +ordering  \[(.*) s\]", text)]
    assert (times[:2], np.diff(times).max()) == ([1, 2], 10)
    assert len(times) < 25


def test_a_short_silence_does_not_split_the_table(monkeypatch):
    clock, long = [0.0], SolveLog(SAMPLE, 0, None)
    monkeypatch.setattr(log.Log, "seconds", property(lambda _: clock[0]))
    long.show(dikin.solve(SAMPLE, history=True).history[0])
    clock[0] = 9
    assert not long.is_silent()
    clock[0] = 10
    assert long.is_silent()


def test_a_long_read_shows_its_progress(run, monkeypatch, tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(LP.encode()))
    monkeypatch.setattr(log.Log, "is_silent", lambda _: True)
    progress = "0 MB of text, 100% of the file"
    assert said(run("solve", "a.gz", "--verbose")[1], "reading") == ["a.gz", progress, "done"]
    assert said(run("solve", "-", "--verbose", "--json", stdin=LP)[2], "reading")[1] == "0 MB of text"
    assert run("info", "a.gz")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert said(run("info", "a.gz")[2], "reading") == [progress]
