"""Reading and writing files safely: whole or not at all, and never outside a project."""
