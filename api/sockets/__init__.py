"""The websockets for gateways, screens and cabs."""
