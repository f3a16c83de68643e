"""Runs amqtt on loopback, with one user: net_amqtt.py PORT USER PASSWORD [TLS_PORT CERTIFICATE_AND_KEY]"""

import asyncio
import sys

from amqtt.broker import Broker
from amqtt.plugins.base import BaseAuthPlugin


class OneUser(BaseAuthPlugin):
    async def authenticate(self, *, session):
        return [session.username, session.password] == sys.argv[2:4]


async def serve():
    listeners = {"default": {"bind": f"127.0.0.1:{sys.argv[1]}"}}
    if len(sys.argv) > 4:
        port, pem = sys.argv[4:]
        listeners["tls"] = {"bind": f"127.0.0.1:{port}", "ssl": True, "certfile": pem, "keyfile": pem}
    await Broker({"listeners": listeners, "plugins": {"__main__.OneUser": {}}}).start()
    await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(serve())
