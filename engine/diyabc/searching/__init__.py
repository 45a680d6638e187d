"""The search for a history: which there are, how each is written, and how they are compared."""
