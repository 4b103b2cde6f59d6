"""What the product's throughput is set against: the same pipeline with an empty twin, and a plain design.

The plain one stores a row, runs a task and makes a push for each event. It has the product's own database settings,
worker and kept connections, and does nothing with the event.
"""
