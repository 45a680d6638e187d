"""What a project says: scenarios, priors, conditions, locus groups, and their file."""
