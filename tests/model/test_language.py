import pytest

from diyabc import UserError
from diyabc.model.language import parse_history

SAMPLES = ["Somba", "Red Zebu"]
START = "N1 N2; 0 sample 1; 0 sample 2"


def parse(text):
    return parse_history(text.replace("; ", "\n"), SAMPLES)


def test_case_spaces_and_comments_change_nothing():
    plain = parse(f"{START}; t-db varNe 2 N1+N2; t merge 1 2")
    assert parse(f"# two\n\n{START}; t - db VARNE 2 N1 + N2 # sum;  t\tMerge 1 2") == plain
    assert list(plain.parameters) == ["N1", "N2", "t", "db"]


def test_named_samples_may_come_in_any_order():
    history = parse("N N; 0 sample 1 Red Zebu; 0 sample 2; t merge 1 2")
    assert [event.sample for event in history.events[:2]] == [2, 1]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "is empty"),
        ("0 sample 1", 1, "one effective size for each"),
        ("0 N; 0 sample 1", 1, "size 0 is below 1"),
        (f"{START}; t marge 1 2", 4, "Did you mean 'merge'"),
        (f"{START}; merge 1 2", 4, "time is missing"),
        (f"{START}; t merge 1", 4, "time merge remaining ending"),
        (f"{START}; t merge 1 3", 4, "no population 3"),
        (f"{START}; t merge 1 1", 4, "population twice"),
        (f"{START}; 2*t merge 1 2", 4, "not a number, a parameter"),
        (f"{START}; 1.5 merge 1 2", 4, "whole number"),
        (f"{START}; N1 merge 1 2", 4, "both as size and as time"),
        (f"{START}; t merge 1 2; u merge 1 2", 5, "ends twice"),
        (f"{START}; t merge 1 2; u merge 2 1", 5, "every population ends"),
        (START, 3, "1, 2 never join"),
        ("N; 0 sample 1", 2, "1 sample line, but the project has 2"),
        ("N; 0 sample 1 Sombo; 0 sample 1", 2, "Did you mean 'Somba'"),
        ("N; 0 sample 1 Somba; 0 sample 1 Somba", 3, "sampled twice"),
        ("N N N; 0 sample 1; 0 sample 2; 1 split 1 2 3 1.5", 4, "not between 0 and 1"),
    ],
)
def test_errors(text, line, message):
    with pytest.raises(UserError, match=f"^line {line}: .*{message}"):
        parse(text)
