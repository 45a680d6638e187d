from tests.support import make_project, uniform


def test_the_notes_of_an_export_are_printed_and_kept(run, tmp_path):
    project = make_project(tmp_path / "ours", "Nsample; 0 sample 1", {"Nsample": uniform(10, 99)})
    result = run("export", project.folder, "--diyabc", tmp_path / "out", "--json")
    (note,) = result.json["problems"]
    assert note["severity"] == "warning"
    assert "Nsample is Ns_ample" in note["message"]
    assert f"warning: {note['message']}" in result.err
    assert (tmp_path / "out" / "export_notes.txt").read_text() == f"{note['message']}\n"


def test_an_export_without_changes_has_no_notes(run, tmp_path):
    project = make_project(tmp_path / "ours", "N; 0 sample 1", {"N": uniform(10, 99)})
    result = run("export", project.folder, "--diyabc", tmp_path / "out", "--json")
    assert result.json["problems"] == []
    assert not (tmp_path / "out" / "export_notes.txt").exists()
