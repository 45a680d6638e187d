"""Which histories there are, what the user may say of them, and how each is written."""

from collections import Counter

import pytest

import diyabc
from diyabc.analyses.search import plan_search
from diyabc.model.feasibility import impossible_draws
from diyabc.searching.knowledge import Knowledge, read_knowledge
from diyabc.searching.space import count_kinds, every_history, neighbours, placements, prior_weights
from diyabc.searching.subsets import with_samples
from tests.search.conftest import star_project

FOUR = [1, 2, 3, 4]


def knowing(introduced=(), outgroup=None, certain=(), admixtures=1, unsampled=0, gene_flow=()):
    return read_knowledge(
        ["A", "B", "C", "D"], introduced, outgroup, certain, admixtures, unsampled, gene_flow
    )


@pytest.mark.parametrize(("samples", "count"), [(3, 3 + 3), (4, 15 + 36), (5, 105 + 450)])
def test_numbers_of_histories(samples, count):
    found = every_history(Knowledge(), range(1, samples + 1), 600)
    assert len({graph.features for graph in found}) == len(found) == count
    assert every_history(Knowledge(), range(1, samples + 1), count - 1) is None


@pytest.mark.parametrize(
    "said",
    [
        {},
        {"admixtures": 0},
        {"admixtures": 2, "unsampled": 1},
        {"outgroup": "B"},
        {"gene_flow": ["A+B", "B+C"]},
        {"introduced": ["C=50", "D=20"], "unsampled": 2},
    ],
    ids=str,
)
def test_counts_agree_with_lists_and_kinds_weigh_the_same(said):
    known = knowing(**said)
    graphs, counts = every_history(known, FOUR, 10_000), count_kinds(known, FOUR)
    assert Counter(graph.kind for graph in graphs) == counts
    weights = Counter()
    for graph, weight in zip(graphs, prior_weights(graphs, counts), strict=True):
        weights[graph.kind] += weight
    assert list(weights.values()) == pytest.approx([1] * len(counts))


@pytest.mark.parametrize("said", [{}, {"introduced": ["C", "D"]}, {"gene_flow": ["A+B"]}], ids=str)
def test_neighbours_lead_to_every_history(said):
    known = knowing(**said)
    graphs = every_history(known, FOUR, 10_000)
    reached, waiting = set(), {graphs[0]}
    while waiting:
        reached |= waiting
        waiting = {near for each in waiting for near in neighbours(known, each)} - reached
    assert reached == set(graphs)


def test_placements_give_every_history_where_the_last_sample_is_no_parent():
    known = knowing()
    placed = {g for each in every_history(known, FOUR[:3], 99) for g in placements(known, each, 4)}
    assert placed == {
        graph
        for graph in every_history(known, FOUR, 99)
        if not any(4 in graph.ancestors(sample) for sample in graph.parents)
    }


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ({"outgroup": "E"}, "no sample 'E'"),
        ({"introduced": ["A=soon"]}, "generations from the first record"),
        ({"introduced": list("ABCD")}, "every sample is introduced"),
        ({"introduced": ["A"], "outgroup": "1"}, "both the outgroup and introduced"),
        ({"certain": ["cousins=A+B"]}, "is no relation"),
        ({"certain": ["source=A"]}, "takes 2"),
        ({"gene_flow": ["A"]}, "gene flow takes"),
        ({"admixtures": -1}, "cannot be negative"),
    ],
)
def test_what_cannot_be_known(said, message):
    with pytest.raises(diyabc.UserError, match=message):
        knowing(**said)


@pytest.mark.parametrize(
    "said",
    [
        {"unsampled": 1, "bottlenecks": "all", "gene_flow": ["1+2"]},
        {"introduced": ["2=60", "3"], "unsampled": 1, "gene_flow": ["2+3"]},
    ],
    ids=["native", "introduced"],
)
def test_every_written_history_can_happen(tmp_path, said):
    plan = plan_search(star_project(tmp_path, dates={2: 15}), **said)
    assert {graph.kind for graph in plan.every} >= {(1, 1, 1), (0, 0, 0)}
    for each in plan.candidates(plan.every):
        assert "15 sample 2" in each.written.events
        assert not impossible_draws(each.project), each.scenario.name


def test_some_samples_keep_their_own_statistics(tmp_path):
    project = star_project(tmp_path, 4)
    whole, part = map(diyabc.observed_statistics, (project, with_samples(project, [2, 4])))
    assert (part["HET_1_2"], part["FST_1_1.2"]) == (whole["HET_1_4"], whole["FST_1_2.4"])
    assert "HET_1_3" not in part
