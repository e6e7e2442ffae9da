"""Usage: WEBHOOK_SECRET=… python3 receiver.py [port]"""

import os
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from verify import verify

MAX_BODY_BYTES = 64 * 1024
SECRET = os.environ.get("WEBHOOK_SECRET", "")

# The highest sequence handled for each user. A real app stores it in the same
# transaction as whatever the event changes.
handled: dict[str, int] = {}
handling = threading.Lock()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        self.send_response_only(self.receive())
        self.end_headers()

    def receive(self) -> int:
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal() or int(length) > MAX_BODY_BYTES:
            return 400
        event = verify(SECRET, dict(self.headers.items()), self.rfile.read(int(length)))
        if event is None:
            return 401
        user = event.data["userId"]
        with handling:
            if event.sequence > handled.get(user, 0):
                handled[user] = event.sequence
                print(event.event, user, flush=True)
        return 204


if __name__ == "__main__":
    if not SECRET:
        sys.exit("Set WEBHOOK_SECRET to the app's client secret.")
    server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 9000), Receiver)
    print(f"http://127.0.0.1:{server.server_port}/", flush=True)
    server.serve_forever()
