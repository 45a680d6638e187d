import diyabc
from tests.data.test_pools import SIZES, SYNC
from tests.interface.driving import driven, using
from tests.support import edit


@driven
async def test_the_screens_show_pools_as_pools(tmp_path):
    (path := tmp_path / "flies.sync").write_text(SYNC)
    folder = diyabc.new_project(tmp_path / "flies", path, pools=SIZES).folder
    edit(folder, "mac = 1", "mac = 3")
    async with using(folder, size=(110, 32)) as user:
        await user.press("1")
        await user.sees("2 alleles in 32 reads")
        await user.sees("left out by the filters")
        await user.press("right")
        await user.sees("l drops it")
        await user.press("l")
        await user.sees("l takes it back")
        await user.press("l")
        await user.press("v")
        await user.sees("Pools show no individuals")
        await user.press("escape r")
        await user.sees("A (80 gene copies)")
        await user.press("c")
        await user.sees("Least coverage")
        assert "Gaps of a locus" not in user.screen


@driven
async def test_the_form_starts_at_the_option_that_is_missing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flies.sync").write_text(SYNC)
    async with using() as user:
        await user.press("n f tab enter")
        await user.sees("but not their sizes")
        await user.press("enter")
        await user.sees("For pool-seq")
        await user.type("40")
        await user.press("enter")
        await user.sees("pool1 (80 gene copies)")
