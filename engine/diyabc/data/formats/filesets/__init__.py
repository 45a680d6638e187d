"""Reads the sets of files of PLINK and EIGENSTRAT."""
