"""Changing a project: edits to its values, saved at once and undone at will."""
