"""The diyabc-tui command and its terminal interface. Nothing here is public API."""
