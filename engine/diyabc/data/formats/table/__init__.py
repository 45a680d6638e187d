"""Reads STRUCTURE files and plain tables, whose layout has to be worked out."""
