"""The railway in plain Python: no Django, no I/O, no clock."""
