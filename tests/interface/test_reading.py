"""The reading is shown before a project is made, and can be changed."""

import shutil

import pytest

import diyabc
from tests.data.test_maps import HARD, VCF, lines
from tests.interface.driving import driven, using


@pytest.mark.slow
@driven
async def test_a_reading_is_changed_until_it_is_right(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(VCF, "voles.vcf")
    (tmp_path / "m").write_text(lines("{id} x{n} y{n} {pop}") + "c1 x1 y1 N\n")
    async with using() as user:
        await user.press("n v tab enter")
        await user.sees("does not say which population")
        await user.press("enter m enter")
        await user.sees("a population of their own")
        await user.press("enter")
        await user.sees("Least depth")
        assert "Leading columns" not in user.screen
        await user.type("id,-,-,pop")
        await user.press("enter")
        await user.sees("2: N (6), S (6)")
        await user.press("enter")
        await user.sees("--map-columns id,-,-,pop")
        await user.press("enter")
        await user.sees("Populations in the file")
        await user.press("r")
        await user.sees("60 SNPs")
        await user.press("c")
        await user.type("tag1=none")
        await user.press("enter")
        await user.sees("Enter Accept")
        await user.press("enter")
        await user.sees("Populations in the file")
    assert 'tag1 = "none"' in (tmp_path / "voles/project.toml").read_text()


@driven
async def test_one_key_pools_alike_populations(tmp_path):
    folder = diyabc.new_project(tmp_path / "p", HARD / "snp-truncated-label/d.snp").folder
    async with using(folder) as user:
        await user.press("1")
        await user.sees("look like one population")
        await user.press("f")
    assert diyabc.load_project(folder).data.names == ["north", "south"]
