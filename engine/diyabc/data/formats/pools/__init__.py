"""Readers of pool-seq data, which give each pool's reads of two alleles."""
