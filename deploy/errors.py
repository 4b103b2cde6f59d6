"""How a command says no."""


class Refused(Exception):
    """A mistake in the input or the set-up. The command line prints the sentence and exits 1."""
