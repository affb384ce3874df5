"""Ctrl-C keeps the best point, wherever it comes."""

import json
import signal
from itertools import count

import dikin
import pytest
from dikin._solving import solve as solving
from dikin._solving.log import SolveLog
from random_lps import tangled

PROBLEM = tangled(40)


def press_at(number):
    return lambda iterate: iterate.iteration == number and signal.raise_signal(signal.SIGINT)


def interrupted(call, *arguments, **options):
    with pytest.raises(KeyboardInterrupt) as caught:
        call(*arguments, **options)
    assert list(vars(caught.value)) == ["result"]
    return caught.value.result


@pytest.mark.parametrize("method", ["primal-dual", "simplex", "affine", "karmarkar"])
def test_the_result_is_that_of_a_solve_that_stops_there(method):
    result = interrupted(dikin.solve, PROBLEM, method, callback=press_at(3), history=True)
    stopped = dikin.solve(PROBLEM, method, callback=lambda it: it.iteration == 3, history=True)
    assert (result.status, result.iterations, len(result.history)) == ("interrupted", 3, 4)
    assert (result.x.tolist(), result.residuals) == (stopped.x.tolist(), stopped.residuals)


def test_a_poll_ends_the_solve_with_its_best_point():
    def press():
        raise KeyboardInterrupt

    token = solving.poll.set(press)
    try:
        result = interrupted(dikin.solve, tangled(14_000), "simplex", threads=1)
    finally:
        solving.poll.reset(token)
    assert result.status == "interrupted"
    assert result.objective == pytest.approx(result.problem.c @ result.x)


def test_at_any_line_of_the_log_a_model_gives_a_result_and_goes_on(monkeypatch, capsys):
    best, statuses = dikin.solve(PROBLEM).objective, []
    for line in count():
        heard = count()
        monkeypatch.setattr(
            SolveLog, "hear", lambda *_, h=heard, k=line: next(h) == k and signal.raise_signal(2)
        )
        model = dikin.Model(PROBLEM)
        try:
            model.solve(verbose=True)
            break
        except KeyboardInterrupt as stop:
            statuses.append(stop.result.status)
        assert model.solve().objective == pytest.approx(best)
    assert (statuses[0], statuses[-1]) == ("interrupted", "optimal")  # the last is in crossover


def test_a_batch_keeps_what_is_done():
    problems = [tangled(5)] * 50
    results = interrupted(
        dikin.solve_many, problems, progress=lambda done, _: done and signal.raise_signal(2)
    )
    assert len(results) == len(problems)
    assert {result and result.status for result in results} == {None, "optimal"}


def test_the_command_reports_and_writes_the_best_point(run, monkeypatch, tmp_path):
    PROBLEM.write("a.mps")
    monkeypatch.setattr(SolveLog, "show", lambda _, iterate: press_at(3)(iterate))
    code, out, err = run("solve", "a.mps", "--verbose", "--sensitivity", "-o", "a.json")
    assert (code, err) == (130, "dikin: interrupted\n")
    assert "status         interrupted: Ctrl-C" in out
    written = json.loads((tmp_path / "a.json").read_text())
    assert (written["status"], written["iterations"]) == ("interrupted", 3)
    assert f"objective      {written['objective']:.10g}" in out
