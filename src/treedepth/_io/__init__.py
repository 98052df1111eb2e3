"""Graphs in, from files and objects; results out, as files and pictures."""
