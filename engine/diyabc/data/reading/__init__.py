"""Reads a data set whole: recognises its format, filters it, reviews it and caches it."""
