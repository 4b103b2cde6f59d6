"""One module for each command of `blockpost`. Django is imported only inside `run`, so the others start fast."""
