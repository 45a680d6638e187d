import diyabc
from tests.data.test_pools import SIZES, SYNC
from tests.interface.driving import driven, using


@driven
async def test_the_screens_show_pools_as_pools(tmp_path):
    (path := tmp_path / "flies.sync").write_text(SYNC)
    folder = diyabc.new_project(tmp_path / "flies", path, pools=SIZES).folder
    async with using(folder, size=(110, 32)) as user:
        await user.press("1")
        await user.sees("2 alleles in 32 reads")
        await user.press("v")
        await user.sees("Pools show no individuals")
        await user.press("escape r")
        await user.sees("A (80 gene copies)")
        await user.press("c")
        await user.sees("Least coverage")
        assert "Gaps of a locus" not in user.screen
