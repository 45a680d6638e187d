"""What the readers of all formats share: cells, alleles, maps of populations and contigs."""
