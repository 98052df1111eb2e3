"""Upper bounds: the policy over the native greedy, dissection and annealing loops."""
