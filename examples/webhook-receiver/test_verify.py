import json
import unittest
from pathlib import Path

from verify import Event, verify

VECTORS = Path(__file__).resolve().parents[2] / "webhook/testdata/vectors.json"


class Vectors(unittest.TestCase):
    def test_vectors(self) -> None:
        for vector in json.loads(VECTORS.read_bytes()):
            with self.subTest(vector["name"]):
                headers, body = vector["headers"], vector["body"]
                expected = Event(headers["webhook-id"], **json.loads(body)) if vector["valid"] else None
                self.assertEqual(verify(vector["secret"], headers, body.encode(), vector["now"]), expected)
