"""Draws the engine's tables and plots as text, for both commands and screens."""
