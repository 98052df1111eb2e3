"""What all searches share: limits, the interval, the interface of a technique, and thresholds."""
