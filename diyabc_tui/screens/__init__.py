"""One screen for each step of an analysis."""

from diyabc_tui.screens.analyse import AnalyseScreen
from diyabc_tui.screens.data import DataScreen
from diyabc_tui.screens.loci import LociScreen
from diyabc_tui.screens.mutation import MutationScreen
from diyabc_tui.screens.overview import OverviewScreen
from diyabc_tui.screens.priors import PriorsScreen
from diyabc_tui.screens.results import ResultsScreen
from diyabc_tui.screens.scenarios import ScenariosScreen
from diyabc_tui.screens.simulate import SimulateScreen
from diyabc_tui.screens.statistics import StatisticsScreen

STEPS = (
    OverviewScreen,
    DataScreen,
    ScenariosScreen,
    PriorsScreen,
    MutationScreen,
    LociScreen,
    StatisticsScreen,
    SimulateScreen,
    AnalyseScreen,
    ResultsScreen,
)
