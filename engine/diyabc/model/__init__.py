"""What is simulated: scenarios, priors and groups of loci, as checked and frozen values."""
