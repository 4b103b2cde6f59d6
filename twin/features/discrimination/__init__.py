"""Method 1: proving that a train is alone, and the safety interval S2 around everything on the line."""
