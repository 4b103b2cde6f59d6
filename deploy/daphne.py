"""`python -m deploy.daphne` is Daphne on uvloop, which needs less of the processor for each frame."""

import uvloop
from twisted.internet import asyncioreactor

if __name__ == "__main__":
    asyncioreactor.install(uvloop.new_event_loop())  # type: ignore[no-untyped-call]

    from daphne.cli import CommandLineInterface  # only now, or it would install a loop of its own

    CommandLineInterface.entrypoint()
