import subprocess
import sys

import pytest

import diyabc
from diyabc.editing.draft import Draft
from diyabc.inference.observed import remembered_statistics
from diyabc.project_file.assign import assign


@pytest.fixture
def cattle(tmp_path):
    project = diyabc.copy_sample("cattle", tmp_path / "cattle")
    assert remembered_statistics(project) == diyabc.observed_statistics(project)
    return project


@pytest.mark.parametrize(
    "settings",
    [
        ["groups.1.loci.INRA63={motif = 1, range = 80}"],
        ["groups.1.loci.INRA63="],
        ['groups.1.statistics=["HET", "NAL"]'],
        [
            'samples.1={name = "Borgou", populations = [3]}',
            'samples.3={name = "Somba", populations = [1]}',
        ],
    ],
)
def test_remembered_statistics_follow_the_settings(cattle, settings):
    Draft(cattle.folder).apply(lambda values, _: [assign(values, each) for each in settings])
    project = diyabc.load_project(cattle.folder)
    now = diyabc.observed_statistics(project)
    assert remembered_statistics(project) == now != diyabc.observed_statistics(cattle)


def test_remembered_statistics_follow_one_allele(cattle):
    (path,) = cattle.folder.glob("*.gen")
    text = path.read_text().rstrip()
    path.write_text(f"{text[:-3]}{int(text[-3:]) + 2:03d}\n")
    project = diyabc.load_project(cattle.folder)
    now = diyabc.observed_statistics(project)
    assert remembered_statistics(project) == now != diyabc.observed_statistics(cattle)


def test_an_analysis_after_a_simulation_needs_no_compiler(small):
    diyabc.simulate(small, 6100)
    script = "import sys, diyabc; diyabc.compare(diyabc.load_project(sys.argv[1]))"
    script += "; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, small.folder], check=False).returncode == 0
