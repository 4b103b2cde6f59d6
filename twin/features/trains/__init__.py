"""The trains: what they are made of, where they say they are, and how far they can have got since."""
