"""The processes of a running Blockpost, and what watches over them."""
