"""Parameters, histories and extreme statistics are told in the user's own names."""

import pytest

import diyabc
from diyabc.model.labels import parameter_labels, scenario_story, shared_labels
from diyabc.statistics.catalogue import CATALOGUE, Column
from diyabc.statistics.labels import departure, statistic_label
from tests.support import ROOT, make_project, uniform

THREE = "N1 N2 N3; 0 sample 1; 0 sample 2; 0 sample 3"
TWO = "N1 N2; 0 sample 1; 0 sample 2"


def test_the_cattle():
    project = diyabc.load_project(ROOT / "sample_projects" / "cattle")
    labels = parameter_labels(project, first := project.scenarios[0])
    assert [labels[name] for name in ("N3", "td", "ra", "mumic_1")] == [
        "size of Borgou",
        "split of Somba and Zebu",
        "Borgou's share from Somba",
        "mean mutation rate",
    ]
    assert scenario_story(project, first).startswith("Borgou is a cross of Somba and Zebu; earlier")
    derived = {"a": "ta/(2*N3)", "b": "N1/NA", "c": "4*N1*mumic_1", "d": "N1+N2"}
    assert list(shared_labels(project, [first], derived).values())[-4:] == [
        "drift in Borgou",
        "size of Somba over the ancestor's",
        "size of Somba, in mutations",
        "N1+N2",
    ]
    assert shared_labels(project, project.scenarios, {})["ta"] == "time"


@pytest.mark.parametrize(
    ("events", "name", "label"),
    [
        (f"{THREE}; t split 3 1 2 1-r; u merge 1 2", "r", "C's share from B"),
        (f"{THREE}; t merge 2 3; u merge 1 2", "u", "split of the ancestor of B and C from A"),
        (f"{THREE}; t merge 2 3; u merge 1 2; u varNe 1 M", "M", "size of the common ancestor"),
        (f"{TWO}; u-t varNe 2 M; u merge 1 2", "M", "number of the founders of B"),
        (f"{TWO}; u-t varNe 2 M; u merge 1 2", "t", "length of the bottleneck of B"),
        (f"{TWO}; t varNe 2 M; u merge 1 2", "M", "earlier size of B"),
        (f"{TWO}; 0 migrate 1 2 r; u merge 1 2", "r", "gene flow from B into A"),
        (
            f"{TWO}; 0 migrate 1 2 r; t migrate 1 2 0; u merge 1 2",
            "t",
            "start of gene flow from B into A",
        ),
        ("N1 N2; 0 sample 1; t sample 2; u merge 1 2", "t", "age of the sample B"),
        ("N1 N1; 0 sample 1; 0 sample 2; u merge 1 2", "N1", "size of A and B"),
    ],
)
def test_what_a_parameter_is_called(tmp_path, events, name, label):
    priors = dict.fromkeys(("N1", "N2", "N3", "M", "u"), uniform(100, 900))
    priors |= {"t": uniform(1, 9), "r": uniform(0, 1)}
    project = make_project(tmp_path, events, priors, samples=[2] * events.count("sample"))
    assert parameter_labels(project, project.scenarios[0])[name] == label


@pytest.mark.parametrize(
    ("column", "higher", "text"),
    [
        ("FST_1_1.3", False, "A and C are more alike"),
        ("DAS_1_1.3", True, "A and C are more alike"),
        ("ML1p_2", True, "B is less diverse"),
        ("AML_1_2.1.3", True, "B is more like A, and less like C,"),
        ("F3m_3.1.2", False, "C looks more like a cross of A and B"),
        ("HWv_1", True, "Gene diversity of A varies more among loci"),
    ],
)
def test_what_an_extreme_statistic_means(column, higher, text):
    assert departure(column, "ABCDE", higher) == text


def test_every_statistic_has_words_of_its_own_for_each_side():
    for statistic in (each for own in CATALOGUE.values() for each in own.values()):
        name = Column(statistic, 1, next(statistic.all_samples(5))).name
        assert statistic_label(name, "ABCDE").startswith(f"{statistic.title}: A")
        assert departure(name, "ABCDE", True) != departure(name, "ABCDE", False)
