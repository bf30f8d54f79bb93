"""The log, the callback, the stages and the support of a solve from Python."""

import dataclasses
import inspect

import numpy as np
import pytest
from helpers import INSTANCES, transport_model

import adaptive
from adaptive import Model, ModelError, Progress, Result, Solver, solve
from adaptive.core.options import Options

WORKSHOP = adaptive.read(INSTANCES / "workshop.mps")
DEPOTS = adaptive.read(INSTANCES / "depot-location.lp")
TRANSPORT = transport_model(0, 30)
IMPOSSIBLE = Model([1, 1], [[1, 1], [1, -1], [3, 1]], [4, 1, -9], [9, 9, 8])


@pytest.mark.parametrize(
    ("model", "settings", "expected"),
    [
        (TRANSPORT, {}, ["adaptive"]),
        (WORKSHOP, {"method": "support", "presolve": False}, ["find plan", "support"]),
        (WORKSHOP, {"exact": True, "sensitivity": True}, ["presolve", "exact", "sensitivity"]),
        (WORKSHOP, {"method": "pam"}, ["pam"]),
        (WORKSHOP, {"method": "ellipsoid"}, ["ellipsoid"]),
        (WORKSHOP, {"start": {"desks": 1}}, []),
        (TRANSPORT, {"gap": 0.5}, ["adaptive", "find plan"]),
        (TRANSPORT, {"max_iter": 7}, ["presolve", "adaptive"]),
        (IMPOSSIBLE, {"explain": True}, ["conflict"]),
        (DEPOTS, {}, ["presolve", "root", "cuts", "search"]),
    ],
)
def test_the_stages_account_for_the_solve(model, settings, expected):
    result = solve(model, **settings)
    names = [stage.name for stage in result.stages]
    assert set(expected) <= set(names)
    assert len(set(names)) == len(names)
    assert ("presolve" in names) <= settings.get("presolve", True)
    assert sum(stage.iterations for stage in result.stages) == result.iterations
    assert 0 < sum(stage.seconds for stage in result.stages) <= result.seconds
    assert result.method == settings.get("method", "adaptive")


def test_the_stages_in_the_record(cli):
    solved, missing = cli("solve", INSTANCES / "workshop.mps", "missing.lp", "--json").records
    assert list(solved["stages"][0]) == ["name", "iterations", "seconds"]
    assert sum(stage["iterations"] for stage in solved["stages"]) == solved["iterations"]
    assert missing["stages"] is None


@pytest.mark.parametrize(("model", "first"), [(TRANSPORT, "iteration"), (DEPOTS, "nodes")])
def test_the_log(model, first, capsys):
    quiet = solve(model)
    assert capsys.readouterr() == ("", "")
    assert np.array_equal(solve(model, log=True).x, quiet.x)
    header, *rows, end, status = capsys.readouterr().out.splitlines()
    assert (header.split()[0], status) == (first, "optimal")
    assert rows
    assert {"end", f"{quiet.objective:.9g}"} <= set(end.split())


def test_the_log_shows_no_figure_of_a_helper_model():
    seen = []
    assert solve(IMPOSSIBLE, explain=True, callback=seen.append).conflict
    assert {(p.objective, p.bound) for p in seen if p.phase == "conflict"} == {(None, None)}


@pytest.mark.parametrize("method", ["adaptive", "dual", "support", "pam", "ellipsoid"])
def test_a_callback_stops_the_solve(method):
    model, seen = TRANSPORT if method in ("adaptive", "dual", "support") else WORKSHOP, []

    def stop_late(progress):
        seen.append(progress)
        return progress.iteration >= 1

    result = solve(model, method=method, callback=stop_late)
    assert (result.status, result.iterations) == ("interrupted", seen[-1].iteration)
    assert all(isinstance(progress, Progress) for progress in seen)


def test_a_callback_takes_the_first_plan_of_a_search(capsys):
    result = solve(DEPOTS, log=True, callback=lambda progress: progress.objective is not None)
    assert result.status == "interrupted"
    assert result.bound <= solve(DEPOTS).objective <= result.objective
    assert "new plan" in capsys.readouterr().out


def test_a_callback_must_be_callable():
    with pytest.raises(ValueError, match="callback must be a function"):
        solve(WORKSHOP, callback=True)


@pytest.mark.parametrize("method", ["adaptive", "support", "pam"])
def test_a_support_is_accepted_back(method):
    support = solve(WORKSHOP).support
    assert np.count_nonzero(np.append(support.columns, support.rows) == 0) == WORKSHOP.shape[0]
    result = solve(WORKSHOP, method=method, support=support)
    assert result.objective == 4520
    assert method == "pam" or result.iterations == 0


def test_a_support_that_does_not_fit_is_refused():
    support = solve(WORKSHOP).support
    with pytest.raises(ModelError, match="another size"):
        solve(TRANSPORT, support=support)
    support.columns[:] = support.rows[:] = 0
    with pytest.raises(ModelError, match="a column for each row"):
        solve(WORKSHOP, support=support)


@pytest.mark.parametrize(
    "thing", [solve, Model, Result, Progress, Solver, Solver.add_columns, Solver.add_rows]
)
def test_help_explains_every_parameter_and_field(thing):
    names = [n for n in inspect.signature(thing).parameters if n[0] != "_" and n != "self"]
    assert [name for name in names if f" {name}: " not in thing.__doc__] == []


def test_each_option_is_a_keyword_of_solve():
    public = {f.name for f in dataclasses.fields(Options) if not f.name.startswith("_")}
    assert public < set(inspect.signature(solve).parameters)


@pytest.mark.parametrize("run", [solve, lambda model, **given: Solver(model).solve(**given)])
def test_the_log_goes_to_a_stream_or_a_path(run, tmp_path, capsys):
    paths = [tmp_path / name for name in "abc"]
    with open(paths[0], "w") as stream:
        run(WORKSHOP, log=stream)
        assert paths[0].read_text()
        assert not stream.closed
    paths[1].write_text("an earlier log\n")
    run(WORKSHOP, log=paths[1])
    run(WORKSHOP, log=str(paths[2]))
    assert not capsys.readouterr().out
    for path in paths:
        words = path.read_text().split()
        assert (words[0], words[-1]) == ("iteration", "optimal")


def test_a_log_that_cannot_be_written_is_refused(tmp_path):
    (path := tmp_path / "log").write_text("kept")
    with open(path, "ab") as binary, open(path) as for_reading:
        for stream in (binary, for_reading):
            with pytest.raises(ValueError, match="log must be"):
                solve(WORKSHOP, log=stream)
    with pytest.raises(ValueError, match="log must be"):
        solve(WORKSHOP, log=for_reading)
    with pytest.raises(FileNotFoundError):
        solve(WORKSHOP, log=tmp_path / "no" / "log")
    with pytest.raises(ModelError):
        solve(DEPOTS, log=path, sensitivity=True)
    assert path.read_text() == "kept"
