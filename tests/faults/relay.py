"""A link on loopback that can stall: nothing passes either way, and neither end is told."""

import asyncio
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    def __init__(self, url):
        self._port = urlsplit(url).port
        self.stalled = False
        self.pings = 0  # from the server, as far as they begin a packet

    async def __aenter__(self):
        """Gives the address to use in place of the server's."""
        self._server = await asyncio.start_server(self._carry, "127.0.0.1", 0)
        self.address = f"127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return f"http://{self.address}"

    async def __aexit__(self, *_):
        self._server.close()

    async def _carry(self, from_client, to_client):
        with suppress(OSError, asyncio.CancelledError):
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._port)
            await asyncio.gather(self._pass_on(from_client, to_server), self._pass_on(from_server, to_client, True))
        to_client.close()

    async def _pass_on(self, source, target, down=False):
        try:
            while data := await source.read(65536):
                while self.stalled:
                    await asyncio.sleep(0.05)
                self.pings += down and data[0] == 0x89
                target.write(data)
                await target.drain()
        finally:
            target.close()
