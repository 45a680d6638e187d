import tomllib

import pytest

import diyabc
from diyabc.editing.assignments import assignments
from diyabc.editing.draft import Draft
from diyabc.editing.groups import move_loci
from diyabc.editing.samples import SampleEntry, members, set_samples
from diyabc.editing.scenarios import RemovedParameters, add_scenario, follow_parameters
from diyabc.model.templates import TEMPLATES, templates_for
from diyabc.project_file.assign import assign
from tests.support import edit, genepop_text


@pytest.fixture
def draft(tmp_path):
    folder = diyabc.copy_sample("cattle", tmp_path / "cattle").folder
    edit(folder, "[priors]", "[priors]  # from the literature")
    edit(folder, "max = 500 }", "max = 500 }  # since the Middle Ages")
    return Draft(folder)


def on_disk(draft):
    return (draft.folder / "project.toml").read_text(encoding="utf-8")


def setting(text):
    return lambda values, _: assign(values, text)


EDITS = {
    "prior": setting('priors.ta={ law = "log-uniform", min = 1, max = 90 }'),
    "first scenario": setting("scenarios.1="),
    "last scenario": setting("scenarios.3="),
    "derived": setting("derived.drift=ta/N3"),
    "template": lambda v, p: add_scenario(v, p.data.names, TEMPLATES["unsampled source"], "ghost"),
    "group": lambda v, p: move_loci(v, p.data, ["HEL1", "ETH3"], 2),
    "order": lambda v, p: set_samples(v, p, members(v, p)[::-1], RemovedParameters()),
}


@pytest.mark.parametrize("name", EDITS)
def test_edits_keep_comments_in_place_and_have_a_command(draft, name):
    before, old = on_disk(draft), draft.state.copy_of_values()
    draft.apply(EDITS[name])
    after = on_disk(draft)
    assert after != before
    assert draft.state.errors == []
    for comment in ('"t2 > t1".\n[priors]  # from the literature', "}  # since the Middle Ages"):
        assert comment in after
    assert after.count("#") == before.count("#")
    for word in assignments(old, draft.state.values):
        assign(old, word)
    assert old == tomllib.loads(after)
    assert (draft.undo(), on_disk(draft)) == (True, before)
    assert (draft.redo(), on_disk(draft)) == (True, after)


def test_reordered_and_renamed_samples_keep_their_meaning(tmp_path):
    draft = Draft(diyabc.copy_sample("islands", tmp_path / "islands").folder)
    before = draft.state.project

    def change(values, project):
        first, *rest = members(values, project)
        set_samples(
            values,
            project,
            [*rest, SampleEntry(first.entry | {"name": "Tas"}, 1)],
            RemovedParameters(),
        )

    draft.apply(change)
    after = draft.state.project
    sampled = [
        (e.populations[0], after.data.names[e.sample - 1])
        for e in after.scenarios[0].history.events[:2]
    ]
    assert sampled == [(1, "Tas"), (2, "South Island")]
    values = [sorted(diyabc.observed_statistics(project).values()) for project in (before, after)]
    assert values[0] == pytest.approx(values[1])


def test_a_prior_and_its_condition_return_with_their_parameter(draft):
    removed, original = RemovedParameters(), draft.state.values

    def replacing(old, new):
        def change(values, project):
            for scenario in values["scenarios"]:
                scenario["events"] = scenario["events"].replace(old, new)
            follow_parameters(values, project.data.names, removed)

        return change

    draft.apply(replacing("ta ", "tx "))
    assert "ta" not in draft.state.project.priors
    assert draft.state.project.conditions == ()
    draft.apply(replacing("tx ", "ta "))
    assert draft.state.values == original


@pytest.mark.parametrize("samples", [1, 2, 3, 6])
def test_all_templates_fit_in_one_project(tmp_path, samples):
    (tmp_path / "in.gen").write_text(genepop_text([2] * samples, 1))
    draft = Draft(diyabc.new_project(tmp_path / "new", tmp_path / "in.gen").folder)
    for template in templates_for(samples):
        draft.apply(lambda v, p, t=template: add_scenario(v, p.data.names, t, t.name, [samples]))
    assert diyabc.check(draft.folder) == []
    assert diyabc.simulate(draft.state.project, 200).rows == 200


def test_an_edit_waits_while_the_file_outside_is_broken(draft):
    edit(draft.folder, "seed = 1", "seed = = 5")
    broken = on_disk(draft)
    draft.apply(setting("priors.N1=500"))
    assert on_disk(draft) == broken
    assert "Your version is kept as" in draft.failure
    edit(draft.folder, "seed = = 5", "seed = 5")
    draft.synchronise()
    project = diyabc.load_project(draft.folder)
    assert (project.seed, project.priors["N1"].min, draft.failure) == (5, 500, None)
