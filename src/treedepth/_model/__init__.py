"""The nouns: graphs, forests, witnesses, results, errors and options."""
