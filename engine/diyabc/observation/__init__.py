"""How the data were made: what shows it in a file, and the settings that imitate it."""
