import diyabc
from tests.data.test_heterozygotes import change, genepop, new, ranges
from tests.interface.driving import driven, using


@driven
async def test_inbreeding_is_fixed_changed_and_removed_by_keys(tmp_path):
    change(folder := new(tmp_path, genepop(0.8, 0.8)).folder, "samples.1+2.inbreeding=")
    async with using(folder) as user:
        await user.press("1")
        await user.sees("Across loci, FIS is")
        await user.press("f")
        await user.sees("0.5-1")
        await user.press("tab i tab")
        await user.sees("Inbreeding of A (FIS 0.")
        await user.type("0.6")
        await user.press("enter")
        await user.sees("0.6-1")
        await user.press("3 end")
        await user.sees("inbreeding of B")
        await user.press("d")
    assert ranges(diyabc.load_project(folder)) == {1: (0.6, 1)}
