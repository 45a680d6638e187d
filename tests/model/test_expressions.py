import numpy as np
import pytest

from diyabc import UserError
from diyabc.model.expressions import parse_expression, parse_named

A, B = np.array([2.0, 5.0]), np.array([3.0, 0.5])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - 1", A - B - 1),
        ("a / b / 2 * 4e-1", A / B / 2 * 0.4),
        ("-a^2 + 2**-b", -(A**2) + 2**-B),
        ("a^b^2", A ** (B**2)),
        ("log10(a * (1 + b)) + max(a, 3)", np.log10(A * (1 + B)) + np.maximum(A, 3)),
    ],
)
def test_values(text, expected):
    assert parse_expression(text).evaluate({"a": A, "b": B}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [("a/b", (0.25, 3)), ("a-b", (-3, 2)), ("(a-2)^2", (0, 1)), ("1/(a-b)", (-np.inf, np.inf))],
)
def test_bounds(text, bounds):
    assert parse_expression(text).bounds({"a": (1, 3), "b": (1, 4)}) == bounds


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "'__import__' is not a function"),
        ("a.real", "found '.'"),
        ("a b", "found 'b'"),
        ("(a", "expected '\\)' but found the end"),
        ("", "found the end"),
        ("2*3", "names no parameter"),
        ("=cmd()", "is no name"),
        ("(" * 50 + "a" + ")" * 50, "nested at most 30"),
        ("a+" * 500 + "a", "at most 200"),
    ],
)
def test_errors(text, message):
    with pytest.raises(UserError, match=message):
        parse_named(text)
