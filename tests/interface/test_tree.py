import pytest

from diyabc.model.language import parse_history
from diyabc.model.templates import TEMPLATES, default_priors
from diyabc.views.tree import lay_out
from diyabc_tui.drawing.tree import draw_tree


def drawn(text, samples, width=44, height=1):
    history = parse_history(text.replace("; ", "\n"), samples)
    return draw_tree(lay_out(history, samples, default_priors(history), ()), width, height).plain


def test_admixture_from_a_ghost_with_a_serial_sample():
    text = (
        "N1 N2 N3 G; 0 sample 1; 0 sample 2; 0 sample 3; 5 sample 1; ta split 3 4 2 r; "
        "tb varNe 2 Nb; tg merge 1 4; t merge 1 2; t varNe 1 NA"
    )
    assert drawn(text, ["West", "East", "Mixed", "Old"]).split("\n") == [
        "    │NA",
        "t   ├────────────────────────────────┐",
        "tg  ├──────────┐                     │",
        "    │          │                     │Nb",
        "tb  │          │                     ┿",
        "    │          │G (4)                │",
        "ta  │          └┄┄┄r┄┄┄┄┄┄┬┄┄┄┄1-r┄┄┄┤",
        "5   ●Old                  │          │",
        "    │N1                   │N3        │N2",
        "0   ●                     ●          ●",
        "    1 West                3 Mixed    2 East",
    ]


@pytest.mark.parametrize("name", TEMPLATES)
def test_twelve_populations_fit_a_small_terminal_with_every_name(name):
    samples = [f"Island {letter}" for letter in "ABCDEFGHIJKL"]
    lines = drawn(TEMPLATES[name].write(samples)[0], samples, width=77).split("\n")
    assert max(map(len, lines)) <= 77
    assert all(f"{number} {sample}" in "\n".join(lines) for number, sample in enumerate(samples, 1))
