"""The simulated trains of the demo and the training areas."""
