"""Genotypes in memory, and in its folders, how they are read from files."""
