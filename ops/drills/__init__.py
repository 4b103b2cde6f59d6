"""Training areas, the orders for their simulator, and the debriefs of their drills."""
