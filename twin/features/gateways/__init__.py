"""The links to the gateways: their numbering, their clocks, and what is unknown without them."""
