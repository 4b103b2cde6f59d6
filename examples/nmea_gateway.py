"""Send a GNSS receiver's NMEA sentences to Blockpost as one train's fixes. The token is read from BLOCKPOST_TOKEN."""

import argparse
import asyncio
import os
import sys
from typing import BinaryIO

from api.client import GatewayClient, NmeaReader, TokenRefused


async def relay(url: str, token: str, train: str, source: BinaryIO) -> None:
    reader, sent = NmeaReader(train), 0
    async with GatewayClient(url, token, on_message=print) as client:
        while True:
            line = await asyncio.to_thread(source.readline, 1024)
            for event in reader.feed(line) if line else reader.finish():
                client.send(event)
                sent += 1
            if not line:
                break
        await client.flush()
    print(f"Fixes sent: {sent}. Void: {reader.void}. Damaged lines: {reader.damaged}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url", help="such as http://127.0.0.1:8000")
    parser.add_argument("train")
    parser.add_argument("file", nargs="?", type=argparse.FileType("rb"), default=sys.stdin.buffer, help="or a device")
    arguments = parser.parse_args()
    if not (token := os.environ.get("BLOCKPOST_TOKEN")):
        parser.error("set BLOCKPOST_TOKEN to the gateway's token")
    try:
        asyncio.run(relay(arguments.url, token, arguments.train, arguments.file))
    except (TokenRefused, ValueError) as error:
        sys.exit(str(error))
