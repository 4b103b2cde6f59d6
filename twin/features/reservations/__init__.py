"""Method 5: each block has a table in which trains reserve it, alone or shared."""
