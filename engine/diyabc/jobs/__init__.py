"""Long work: growing the table on all cores, with progress and cancelling."""
