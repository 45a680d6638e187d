"""A reader for each format of file, and writers for a few."""
