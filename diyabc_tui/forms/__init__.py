"""The fields of each form, and what its answers come to."""
