"""One screen for each step of an analysis."""
