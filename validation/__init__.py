"""Makes the tables and figures of docs/validation.md."""
