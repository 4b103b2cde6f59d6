"""Drivers, depot units and a dispatcher, who act on what they are told."""
