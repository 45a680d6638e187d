"""The sites and the mutation rate of SNPs, on screen."""

import diyabc
from tests.analyses.test_known_rate import SITES, start
from tests.interface.driving import driven, using


@driven
async def test_a_scale_is_given_and_one_key_moves_the_priors(tmp_path):
    folder = start(tmp_path).folder
    async with using(folder) as user:
        await user.press("4 down enter")
        await user.type("2e-8")
        await user.press("down")
        await user.type(str(SITES))
        await user.sees("size of about 100,000")
        await user.press("enter")
        await user.sees("52,500 bases, rate fixed at 2e-08")
        await user.press("f")
        assert diyabc.load_project(folder).priors["N1"].max == 3e5
        await user.press("r")
        await user.sees("none: give the bases")
    assert diyabc.load_project(folder).snps.sites is None
