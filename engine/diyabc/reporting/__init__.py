"""The HTML report, its methods paragraph, and figures for publication."""
