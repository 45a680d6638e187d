"""Results as sentences, tables and plots, independent of where they are drawn."""
