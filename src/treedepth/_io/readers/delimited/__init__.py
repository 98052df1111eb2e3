"""Delimited text that names no format: rows that may be edges, neighbours or a matrix."""
