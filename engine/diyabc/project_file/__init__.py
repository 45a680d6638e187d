"""The file `project.toml`: making it, reading it into a checked model, and writing it."""
