"""Verifies Grantlog's webhooks with the standard library alone."""

import base64
import hashlib
import hmac
import json
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

TOLERANCE_SECONDS = 5 * 60


@dataclass(frozen=True)
class Event:
    """A verified delivery. `id` is the same on every repeat; `sequence` rises for each user."""

    id: str
    event: str
    timestamp: int
    sequence: int
    data: dict[str, Any]


def verify(secret: str, headers: Mapping[str, str], body: bytes, now: float | None = None) -> Event | None:
    """Return the event, or None unless it was signed with the secret within five minutes of now.

    `secret` is the client secret, or a public app's webhook secret. `body` must be exactly
    as it arrived: parsed JSON will not do.
    """
    headers = {name.lower(): value for name, value in headers.items()}
    delivery, timestamp = headers.get("webhook-id", ""), headers.get("webhook-timestamp", "")
    if not secret or not delivery or not re.fullmatch(r"[0-9]{1,18}", timestamp):
        return None
    if abs((time.time() if now is None else now) - int(timestamp)) > TOLERANCE_SECONDS:
        return None
    key = hashlib.sha256(secret.encode()).digest()
    expected = b"v1," + base64.b64encode(hmac.digest(key, f"{delivery}.{timestamp}.".encode() + body, "sha256"))
    # There are two signatures while an old secret overlaps a new one.
    offered = headers.get("webhook-signature", "").encode().split()
    if not any(hmac.compare_digest(signature, expected) for signature in offered):
        return None
    fields = json.loads(body)
    return Event(delivery, fields["event"], fields["timestamp"], fields["sequence"], fields["data"])
