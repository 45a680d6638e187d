"""The interface shows text from files as text, and edits it without changing what it spells out."""

import pytest
from textual.events import Paste
from textual.widgets import Static

import diyabc
from diyabc.editing.draft import Draft
from diyabc.results.store import save_result
from diyabc_tui import preferences
from tests.awkward import COMMENT, NAME, SHOWN, assert_harmless, with_awkward_names
from tests.interface.driving import driven, using


@driven
async def test_screens_and_notifications_spell_out_names(small):
    project = with_awkward_names(small)
    save_result(project, diyabc.compare(project))
    before = (project.folder / "project.toml").read_bytes()
    async with using(project.folder, size=(200, 40)) as user:
        for step in "029":
            await user.press(step)
            await user.sees(SHOWN)
            assert_harmless(user.screen)
        await user.press("1")
        await user.sees("é羊[/b]")
        await user.press("5")
        await user.sees(r"L\x1b[2J1")
        user.app.notify(f"Saved {NAME}")
        await user.sees(f"Saved {SHOWN}")
        await user.app.screen.mount(Static("for\x1bgotten", markup=False), before=0)
        await user.sees("forgotten")
        await user.press("q")
    assert (project.folder / "project.toml").read_bytes() == before
    assert preferences.read().recent == [str(project.folder)]


@pytest.mark.slow
@driven
async def test_editing_keeps_the_characters_that_are_spelt_out(small):
    folder = with_awkward_names(small).folder
    async with using(folder, size=(140, 40)) as user:
        await user.press("2")
        await user.sees(r"N N # a\x1b[2J\x0c\u0085\rb")
        await user.press("enter space number_sign")
        user.app.post_message(Paste("x\u202e"))
        await user.sees(r"#x\u202e")
        await user.press("escape r end 2")
        await user.sees(f"{SHOWN}2")
        await user.press("enter q")
    scenario = Draft(folder).state.values["scenarios"][0]
    assert scenario["name"] == f"{NAME}2"
    assert scenario["events"].startswith(f"N N {COMMENT}\n")
    assert scenario["events"].endswith(" #x\u202e\n")


@driven
async def test_a_folder_with_an_awkward_name_is_completed_and_opened(small, monkeypatch):
    monkeypatch.chdir(with_awkward_names(small).folder.parent)
    async with using() as user:
        await user.press("o a tab")
        await user.sees(r"a\x1b[2J\xff b/")
        await user.press("enter")
        await user.sees("Steps: press a number")
