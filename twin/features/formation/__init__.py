"""What trains are made of."""
