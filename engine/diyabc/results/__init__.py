"""What analyses return, and how it is saved in a project and read back."""
