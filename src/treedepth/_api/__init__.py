"""The public functions: arguments in, a verified answer out."""
