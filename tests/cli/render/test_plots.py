import numpy as np
import pytest
from helpers import INSTANCES

import adaptive
from adaptive._dispatch import solve_observed
from adaptive.cli import files
from adaptive.cli.render.plots.course import course_figure
from adaptive.core.options import Options

PLANE = INSTANCES / "pam-plane.lp"


def test_the_picture_holds_the_course_the_region_and_the_path():
    model, trail = adaptive.read(PLANE), []
    result = solve_observed(model, Options(method="pam", start=[11, 27]), trail.append)
    course, whole, close = course_figure("", model, trail, result).axes
    objective, bound = (line.get_ydata() for line in course.lines)
    assert objective == pytest.approx([3820, 11920 / 3, 4000])
    assert bound == pytest.approx([6120, 4300, 4000])
    corners = {tuple(corner) for corner in whole.patches[0].get_xy().round(9)}
    assert corners == {(0, 0), (34, 0), (26, 14), (12, 28), (0, 32)}
    [path] = (line for line in close.lines if line.get_label() == "plans")
    np.testing.assert_allclose(path.get_xydata(), [[11, 27], [188 / 15, 412 / 15], [12, 28]])


@pytest.mark.parametrize(
    ("name", "magic", "method"),
    [("a.png", b"\x89PNG", "ellipsoid"), ("a.PDF", b"%PDF", "pam"), ("a.svg", b"<?xml", "dual")],
)
def test_formats(cli, tmp_path, name, magic, method):
    ran = cli("solve", PLANE, "--method", method, "--plot", tmp_path / name, "-q")
    assert (ran.code, ran.out, ran.err) == (0, "optimal 4000\n", "")
    assert (tmp_path / name).read_bytes().startswith(magic)


@pytest.mark.parametrize(("rows", "code"), [("$a$ - y = 1", 4), ("$a$ + y <= -1", 3)])
def test_odd_regions_and_names(cli, write, rows, code):
    model = write("$m_$.lp", f"max\n $a$ + y\nst\n _$r_$: {rows}\nend\n")
    assert cli("solve", model, "--plot", model.with_suffix(".svg")).code == code
    picture = model.with_suffix(".svg").read_text()
    assert all(name in picture for name in ("$m_$", "$a$", "_$r_$"))


def test_a_bad_target_is_refused_before_the_solve(cli, monkeypatch, tmp_path):
    target = tmp_path / "a.png"
    for arguments in (["a.jpg"], ["no/such/a.png"], [target, PLANE]):
        ran = cli("solve", PLANE, "--plot", *arguments)
        assert (ran.code, ran.out) == (2, "")
    monkeypatch.setattr(files, "find_spec", lambda _: None)
    assert "pip install matplotlib" in cli("solve", PLANE, "--plot", target).err
