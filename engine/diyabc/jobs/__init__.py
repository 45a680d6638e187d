"""Long work in processes of its own: its queue, its records, and stopping it."""
