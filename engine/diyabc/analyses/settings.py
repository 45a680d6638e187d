"""The settings that several analyses share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from diyabc.analyses.pseudo_observed import DRAWS
from diyabc.model.overrides import Values
from diyabc.options import Input, Option
from diyabc.table.scenario_table import Source

_SCENARIO = "A name, or a number from 1."
OneScenario = Annotated[str | int, Option(Input.SCENARIO, "Scenario", _SCENARIO)]
Scenarios = Annotated[
    Sequence[str | int] | None,
    Option(Input.SCENARIOS, "Scenarios", "Only these, by name or number.", "all", flag="scenario"),
]
Statistics = Annotated[
    Sequence[str] | None,
    Option(
        Input.LIST,
        "Statistics",
        "Only these codes or columns, with commas, as in NAL,HET,FST_1_1.2.",
        "all in the table",
    ),
]
TableSource = Annotated[
    str | None,
    Option(
        Input.WORD,
        "Table",
        "Our rows, or those imported from DIYABC. The two are never mixed.",
        "ours, unless only the imported are complete",
        tuple(Source),
    ),
]
Threads = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Threads",
        "Threads to use.",
        "every available core",
        in_form=False,
        recorded=False,
    ),
]
_SEED = Option(Input.SEED, "Seed", "Another seed gives other data sets or trees.")
Seed = Annotated[int, _SEED]
#: For an analysis in which only a random method uses the seed, and so records it.
MethodSeed = Annotated[int, replace(_SEED, recorded=False)]
#: The method records the name that 'auto' turns into.
OneMethod = Annotated[
    str,
    Option(
        Input.METHOD,
        "Method",
        "With auto, whichever suits the table.",
        choices=("auto",),
        recorded=False,
    ),
]
SeveralMethods = Annotated[
    str, Option(Input.METHOD, "Method", "With both, the first two side by side.", choices=("both",))
]
Derived = Annotated[
    Sequence[str],
    Option(
        Input.EXPRESSIONS,
        "Also estimate",
        "Expressions of parameters, as in severity=db*N1/Nb.",
        "nothing more",
        flag="derive",
    ),
]
Composites = Annotated[
    bool,
    Option(
        Input.FLAG,
        "Composites",
        "Also θ = 4Nµ, τ = tµ and 4Nm, which the data often pin down better than N, t or µ alone.",
    ),
]
Tests = Annotated[
    int, Option(Input.COUNT, "Test data sets", "Each is simulated anew, for each scenario.")
]
Draw = Annotated[
    str,
    Option(
        Input.WORD,
        "True values from",
        "The prior tests the method in general; the posterior, on data like yours.",
        choices=DRAWS,
        flag="from",
    ),
]
TrueValues = Annotated[
    Values | None,
    Option(
        Input.VALUES,
        "Except",
        "True values or other priors, as in N1=1000, t=uniform(10, 500). "
        "2:N1=500 concerns scenario 2 alone.",
        "none",
        flag="set",
    ),
]
