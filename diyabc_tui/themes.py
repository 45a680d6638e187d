"""Light and dark themes, on Okabe and Ito's colour-blind-safe palette."""

from dataclasses import replace

from textual.app import App
from textual.theme import BUILTIN_THEMES, Theme

from diyabc_tui.drawing.plots import Palette

DARK = Theme(
    name="diyabc-dark",
    primary="#56B4E9",
    secondary="#0072B2",
    accent="#E69F00",
    warning="#E69F00",
    error="#F0814A",
    success="#2BBE95",
    foreground="#DDE3EA",
    background="#14181D",
    surface="#1B2128",
    panel="#27303A",
    dark=True,
    variables={"footer-key-foreground": "#56B4E9"},
)
LIGHT = Theme(
    name="diyabc-light",
    primary="#0072B2",
    secondary="#56B4E9",
    accent="#A86A00",
    warning="#A86A00",
    error="#C24A00",
    success="#007A59",
    foreground="#1D232A",
    background="#FBFBF9",
    surface="#F0F1F0",
    panel="#DFE4E8",
    dark=False,
    variables={"footer-key-foreground": "#0072B2"},
)
# The terminal's own blue is hard to read on black.
THEMES = (DARK, LIGHT, replace(BUILTIN_THEMES["ansi-dark"], primary="ansi_cyan"))

_ON_DARK = Palette(
    [(86, 180, 233), (230, 159, 0), (43, 190, 149), (204, 121, 167), (240, 228, 66), (213, 94, 0)],
    muted=(140, 150, 162),
    strong=(255, 255, 255),
)
_ON_LIGHT = Palette(
    [(0, 114, 178), (200, 120, 0), (0, 138, 100), (180, 85, 140), (120, 110, 0), (194, 74, 0)],
    muted=(100, 108, 118),
    strong=(0, 0, 0),
)


def plot_palette(theme: Theme) -> Palette:
    return _ON_DARK if theme.dark else _ON_LIGHT


def first_theme(app: App[None], preferred: str) -> str:
    """With 16 colours or none, the terminal's own are the only ones that are sure to be legible."""
    few = app.no_color or app.console.color_system == "standard"
    return f"{'ansi' if few else 'diyabc'}-{'light' if preferred.endswith('light') else 'dark'}"
