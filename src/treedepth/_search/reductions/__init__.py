"""Rules that make a graph smaller, one to a file, each with its way back."""
