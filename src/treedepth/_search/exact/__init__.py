"""Exact search: the policy over the native decision searches."""
