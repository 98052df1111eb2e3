"""The formats in which a result is saved, and from which it opens again."""
