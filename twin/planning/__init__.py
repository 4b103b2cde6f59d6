"""Whether every train can still reach its destination, and which warrants to give next."""
