"""`treedepth batch`: many graphs, streamed in input order."""
