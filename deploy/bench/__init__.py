"""`blockpost bench`: the product's speed, measured on throw-away data. docs/figures.md gives the methods."""
