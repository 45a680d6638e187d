"""Which scenarios relate the samples alike."""

from itertools import combinations

from diyabc.model.shape import shape
from tests.support import make_project, uniform

SAMPLES = "N N N; 0 sample 1; 0 sample 2; 0 sample 3"
GHOST = "N N N N; 0 sample 1; 0 sample 2; 0 sample 3"
#: The scenarios of one list are alike, and unlike all others.
KINDS = [
    [
        f"{SAMPLES}; a merge 1 2; b merge 1 3",
        f"{SAMPLES}; b merge 3 2; a merge 2 1; b varNe 3 50",
        "N N N; 0 sample 3 A; 0 sample 1 B; 0 sample 2 C; a merge 1 3; b merge 2 1",
        f"{SAMPLES}; 0 migrate 1 2 0; a merge 1 2; b merge 1 3",
    ],
    [f"{SAMPLES}; b merge 1 2; a merge 1 3"],
    [f"{SAMPLES}; a merge 1 2; a merge 1 3", f"{SAMPLES}; b merge 2 3; b merge 1 2"],
    [
        f"{SAMPLES}; a split 3 1 2 0.3; b merge 1 2",
        f"{SAMPLES}; a split 3 2 1 0.5; b merge 2 1",
    ],
    [f"{SAMPLES}; a split 2 1 3 0.3; b merge 1 3"],
    [f"{GHOST}; a split 3 1 4 0.3; 300 merge 2 4; b merge 1 2"],
    [f"{SAMPLES}; 0 migrate 1 2 0.001; a merge 1 2; b merge 1 3"],
    [f"{SAMPLES}; 0 migrate 2 1 0.001; a merge 1 2; b merge 1 3"],
]


def test_only_the_splits_crosses_and_gene_flow_count(tmp_path):
    kinds = [number for number, texts in enumerate(KINDS) for _ in texts]
    priors = {"N": 100, "a": uniform(10, 100), "b": uniform(500, 900)}
    texts = [text for each in KINDS for text in each]
    project = make_project(tmp_path, texts, priors, samples=(2, 2, 2))
    shapes = [shape(project, scenario) for scenario in project.scenarios]
    for i, j in combinations(range(len(texts)), 2):
        assert (shapes[i] == shapes[j]) == (kinds[i] == kinds[j]), (texts[i], texts[j])
