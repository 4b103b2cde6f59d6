"""Method 4: watching stabled vehicles, so that they wake knowing where they are."""
