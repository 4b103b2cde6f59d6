"""`blockpost bench`: the product's speed, measured on throw-away data. docs/performance.md gives the methods."""
