"""The techniques. Each package imports only those after it: lower, upper, exact, reductions."""
