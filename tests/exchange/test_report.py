import base64
import csv
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import diyabc
from diyabc.analyses.registry import analysis
from tests.analyses.test_experiments import ARGUMENTS, BY_FOREST
from tests.support import edit


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_every_kind_of_result_with_hostile_names(small):
    name = "<script>$x^{</script>&"
    edit(small.folder, '"s1"', f'"{name}"')
    edit(small.folder, "format = 1", f'format = 1\ntitle = "{name}"\nnotes = "{name}"')
    edit(small.folder, "Pop", f"Pop {name}", "data.gen")
    project = diyabc.load_project(small.folder)
    results = [
        analysis(kind).run(project, **own) for kind, own in (*ARGUMENTS.items(), BY_FOREST[0])
    ]
    results[0].with_parts([])  # they would repeat the others
    names = [diyabc.save_result(project, result).name for result in results]
    made = diyabc.report(project)
    page = Parsed(made.file)
    assert (sorted(made.results), "script" in page.tags, name in page.text) == (names, False, True)
    assert all(address.startswith(("#", "data:")) for address in page.addresses)
    for address in page.addresses:
        if address.startswith("data:image"):
            figure = ElementTree.fromstring(base64.b64decode(address.partition(",")[2]))
            assert not any(element.tag.endswith("script") for element in figure.iter())
    assert all(warning in page.text for result in results for warning in result.warnings)
    for words in (
        "3,000 for 's2'",
        "20 new data sets a scenario",
        "(seed 4)",
        "Pudlo P",
        "Estoup A",
    ):
        assert words in page.text
    assert "Raynal" not in page.text


def test_only_current_results_are_shown(small):
    for scenario in (1, 2, 1):
        diyabc.save_result(small, diyabc.estimate(small, scenario))
    edit(small.folder, "max = 20000", "max = 30000")
    made = diyabc.report(diyabc.load_project(small.folder))
    assert made.results == ["003-estimate"]
    assert made.left_out == {
        "001-estimate": "003-estimate repeats it",
        "002-estimate": "the model of 's2' has changed",
    }


@pytest.mark.parametrize(
    ("format", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_figures_and_their_numbers(small, tmp_path, format, start):
    diyabc.save_result(small, result := diyabc.compare(small))
    diyabc.report(small, figures=tmp_path / "figures", format=format)
    stem = tmp_path / "figures" / "001-compare-probability-against-the-number"
    for figure in (stem, stem.with_name("scenario-2")):
        assert figure.with_suffix(f".{format}").read_bytes().startswith(start)
    *_, last = csv.DictReader(stem.with_suffix(".csv").read_text().splitlines())
    assert (last["plot"], last["series"]) == ("Logistic", "s2")
    assert float(last["probability"]) == result.scenarios[1].logistic


def test_a_report_replaces_no_other_kind_of_file(small):
    with pytest.raises(diyabc.UserError, match="would be lost"):
        diyabc.report(small, small.folder / "project.toml")
