"""What reports on the world, the links that carry it, and how both fail."""
