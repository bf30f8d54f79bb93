import io

import numpy as np
import pytest
from helpers import INSTANCES

from adaptive.cli.render.plots.front import _efficient_triangles

EXAMPLE, VACCINE = INSTANCES / "three-objectives.lp", INSTANCES / "vaccine.lp"
LEVELS = (INSTANCES / "vaccine.toml").read_text()
TWO = "max multi-objectives\n a: x\n b: y\nst\n {}\nend\n"


def test_pareto_json(cli):
    [record] = cli("pareto", EXAMPLE, "--json").records
    assert (record["status"], record["complete"], len(record["directions"])) == ("optimal", True, 3)
    assert record["vertices"][0]["z"] == pytest.approx([5, 3, -2])
    assert record["vertices"][0]["x"]["x6"] == pytest.approx(6)


def test_names_that_look_like_formulas_stay_text_in_csv(cli, write):
    mps = "NAME\nROWS\n N =1+1\n N b\nCOLUMNS\n @x =1+1 1 b -1\nBOUNDS\n UP B @x 2\nENDATA\n"
    header, *lines = cli("pareto", write("m.mop", mps), "--csv").out.splitlines()
    assert header == "'=1+1,b,weight of =1+1,weight of b,'@x"
    assert [line.split(",")[1] for line in lines] == ["0.0", "-2.0"]


@pytest.mark.parametrize("count", [2, 3, 4])
def test_plots(cli, write, tmp_path, count):
    goals = "".join(f" $z{k}_$: x{k}\n" for k in range(count))
    row = " + ".join(f"x{k}" for k in range(count))
    model = write("m.lp", f"max multi-objectives\n{goals}st\n {row} <= 1\nend\n")
    assert cli("pareto", model, "--plot", tmp_path / "f.svg").code == 0
    assert "$z1_$ (max)" in (tmp_path / "f.svg").read_text()


def test_a_dominated_plan_gets_a_better_one(cli, write):
    plan = write("p.sol", "x1 1\nx2 -2\nx3 3\nx4 2\nx5 4\nx6 -2\n")
    out = cli("pareto", EXAMPLE, "--test", plan, "--eps", 1).out
    assert "Weakly efficient:     no" in out
    assert "Eps-weakly efficient: yes" in out
    assert "a better one" in out


def test_the_walk_says_that_it_only_samples(cli):
    assert "only samples" in cli("pareto", EXAMPLE, "--walk").out
    assert cli("pareto", EXAMPLE, "--walk", "--json").records[0]["complete"] is False


@pytest.mark.parametrize("command", ["pareto", "stem", "multilevel"])
@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ("x + y <= -1", 3, "no feasible plan"),
        ("x - y <= 1", 4, "no limit"),
        ("x + y <= 1\ngeneral\n x", 2, "--relax"),
    ],
)
def test_a_model_without_a_front(cli, write, command, row, code, words):
    levels = "".join(f'[[level]]\nobjective="{z}"\nvariables=[]\nalpha=1\n' for z in "ab")
    extra = ["--levels", write("l.toml", levels)] if command == "multilevel" else []
    ran = cli(command, write("m.lp", TWO.format(row)), *extra, "--json")
    assert ran.code == code
    assert words in ran.records[0]["message"]


def test_the_dialogue_asks_again_after_a_bad_answer(cli, monkeypatch):
    answers = io.StringIO("z3\nz9=1\nz3=-1\nz3 = 1\n\n")
    answers.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", answers)
    ran = cli("stem", EXAMPLE)
    assert (ran.code, ran.err.count("error:")) == (0, 3)
    assert ran.out == cli("stem", EXAMPLE, "--accept", "z3=1").out


def test_multilevel_sweep(cli):
    levels = "--levels", INSTANCES / "vaccine.toml"
    [record] = cli("multilevel", VACCINE, *levels, "--sweep", 3, "--json").records
    assert [point["alpha"] for point in record["sweep"]] == [0, 0.5, 1]
    assert "not a Stackelberg" in cli("multilevel", VACCINE, *levels).out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"cost"', '"price"', "level 2: there is no objective 'price'"),
        ('"city_staff"', '"cooks"', "level 3: there is no variable 'cooks'"),
        ('"city_staff"', '"city_doses"', "already claimed by level 1"),
        ("0.7", "1.5", "from 0 to 1"),
        ("alpha = 0.7", "", "needs an alpha"),
        ("alpha = 0.7", "alfa = 0.7", "the key 'alfa'"),
        ("0.7", "0,7", "l.toml:7: bad TOML"),
    ],
)
def test_a_bad_levels_file(cli, write, old, new, message):
    ran = cli("multilevel", VACCINE, "--levels", write("l.toml", LEVELS.replace(old, new)))
    assert ran.code == 2
    assert message in ran.err


def test_an_unknown_key_outside_the_levels_is_named(cli, write):
    ran = cli("multilevel", VACCINE, "--levels", write("l.toml", "version = 2\n" + LEVELS))
    assert (ran.code, "the key 'version' is unknown" in ran.err) == (2, True)


def test_the_test_of_a_plan_keeps_the_time_limit(cli):
    ran = cli("pareto", EXAMPLE, "--test", EXAMPLE.with_suffix(".sol"), "--time-limit", 0, "--json")
    assert (ran.code, ran.records[0]["status"]) == (5, "time_limit")


def test_the_walk_reports_an_objective_without_a_limit(cli, write):
    assert cli("pareto", write("m.lp", TWO.format("x - y <= 1")), "--walk").code == 4


def test_csv_and_plot_say_that_a_front_goes_on(cli, write, tmp_path):
    model = write("m.lp", "max multi-objectives\n a: x\n b: - y\nst\n x - 2 y <= 2\nend\n")
    assert "for ever" in cli("pareto", model, "--csv", "--plot", tmp_path / "f.svg").err
    assert "for ever" in (tmp_path / "f.svg").read_text()
    assert not cli("pareto", EXAMPLE, "--csv").err


def test_a_weakly_efficient_face_is_not_drawn():
    """The paper's front is two quadrilaterals; T, U and V also span a dominated triangle."""
    images = [(5, 3, -2), (1, 7, -4), (-5, 5, -2), (3, -3, 2), (3, -7, 4), (5, -5, 2)]
    triangles = list(map(set, _efficient_triangles(np.array(images, float))))
    assert len(triangles) == 4
    assert all(face <= {0, 3, 4, 5} or face <= {0, 1, 2, 3} for face in triangles)
