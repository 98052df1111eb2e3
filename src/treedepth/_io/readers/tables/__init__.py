"""Text that names no format: rows of fields, which may be edges, neighbours or a matrix."""
