"""Genotypes in memory, and one reader or writer for each file format."""
