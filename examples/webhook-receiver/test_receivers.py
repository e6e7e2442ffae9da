"""Runs both receivers as the README says to, and posts to them."""

import base64
import hashlib
import hmac
import json
import os
import subprocess
import sys
import time
import unittest
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

SECRET = "example-secret"


def post(url: str, secret: str, event: str, sequence: int) -> int:
    now, delivery = int(time.time()), f"delivery-{sequence}"
    body = json.dumps({"event": event, "timestamp": now, "sequence": sequence, "data": {"userId": "ada"}})
    mac = hmac.digest(hashlib.sha256(secret.encode()).digest(), f"{delivery}.{now}.{body}".encode(), "sha256")
    signature = "v1," + base64.b64encode(mac).decode()
    headers = {"Webhook-Id": delivery, "Webhook-Timestamp": str(now), "Webhook-Signature": signature}
    connection = HTTPConnection(urlsplit(url).netloc, timeout=30)
    try:
        connection.request("POST", "/", body, headers)
        return connection.getresponse().status
    finally:
        connection.close()


class Receivers(unittest.TestCase):
    def test_javascript(self) -> None:
        self.check("node", "receiver.mjs")

    def test_python(self) -> None:
        self.check(sys.executable, "receiver.py")

    def check(self, *command: str) -> None:
        environment, here = os.environ | {"WEBHOOK_SECRET": SECRET}, Path(__file__).parent
        with subprocess.Popen([*command, "0"], cwd=here, env=environment, stdout=subprocess.PIPE, text=True) as receiver:
            assert receiver.stdout
            try:
                url = receiver.stdout.readline().strip()
                self.assertEqual(post(url, "another secret", "oauth.denied", 9), 401)
                self.assertEqual(post(url, SECRET, "oauth.authorized", 1), 204)
                self.assertEqual(post(url, SECRET, "oauth.authorized", 1), 204)
                self.assertEqual(post(url, SECRET, "oauth.revoked", 3), 204)
                self.assertEqual(post(url, SECRET, "oauth.authorized", 2), 204)
            finally:
                receiver.terminate()
            self.assertEqual(receiver.stdout.read(), "oauth.authorized ada\noauth.revoked ada\n")
