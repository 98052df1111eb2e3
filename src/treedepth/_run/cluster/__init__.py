"""Work on other threads, processes and machines."""
