import re

import pytest

import diyabc
from tests.support import edit, line_of, make_project, simulated, uniform, write_project

THREE = "9 9 9; 0 sample 1; t2 merge 1 2; t1 merge 2 3"


def test_a_late_merge_is_found_with_its_share_and_its_remedy(tmp_path):
    priors = {"conditions": [], "t1": uniform(0, 1e4), "t2": uniform(5e3, 1e4)}
    (problem,) = diyabc.check(write_project(tmp_path, THREE, priors))
    assert (problem.line, problem.condition) == (line_of(tmp_path, "t1 merge"), "t2 > t1")
    assert int(re.search(r"in (\d+)% of draws", problem.message)[1]) in (24, 25, 26)
    with pytest.raises(diyabc.UserError, match="Add the condition t2 > t1"):
        diyabc.simulate(diyabc.load_project(tmp_path), 10)
    assert not (tmp_path / "tables").exists()
    edit(tmp_path, "conditions = []", f'conditions = ["{problem.condition}"]')
    assert diyabc.check(tmp_path) == []


@pytest.mark.parametrize(
    ("events", "priors", "message"),
    [
        ("9 9; t sample 2; 50 merge 1 2", {"t": uniform(0, 100)}, "after population 2 has ended"),
        ("a-b; 0 sample 1", {"a": uniform(1, 99), "b": uniform(1, 9)}, "size a-b is below 1"),
        ("N; 0 sample 1", {"N": uniform(0, 1e9)}, "fewer than 1 in 20,000 draws"),
        (THREE, {"t1": 5, "t2": 5}, "in every draw. Write it before that line"),
        (THREE, {"t1": 6, "t2": 5}, "in every draw. Change the event"),
        (
            THREE,
            {"t1": uniform(1, 9), "t2": uniform(1, 9), "conditions": ["t2 > t1", "t1 > t2"]},
            "t1 > t2 was never met together with t2 > t1",
        ),
    ],
)
def test_what_cannot_happen_is_an_error(tmp_path, events, priors, message):
    (problem,) = diyabc.check(write_project(tmp_path, events, priors))
    assert problem.severity == "error"
    assert message in problem.message


def test_the_kernel_never_drops_an_impossible_draw(tmp_path):
    project = make_project(tmp_path, THREE, {"t1": uniform(1, 99), "t2": uniform(1, 99)})
    with pytest.raises(diyabc.UserError, match="this history cannot happen: t2 = "):
        simulated(project, 100)
