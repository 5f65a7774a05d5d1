"""Prints the signature that each recipe in v1/ must give for one request."""
import base64
import hashlib
import hmac
import json

url = "https://API.example.com/v1/Orders?item=Desk%20Lamp"
body, secret = '{"price":"9 €"}'.encode(), b"00ff10a1b2c3d4e5"
links = "Café\nAPI.example.com\n/v1/Orders\nDesk Lamp\nAbcdef123456\n1710504000000\n".lower().encode()
lamps = f"POST\n/v1/Orders?item=Desk%20Lamp\n1710504000\n{hashlib.sha256(body).hexdigest()}".encode()
region_key = hmac.digest(b"v2" + secret, b"north", "sha1")

print(json.dumps({
    "args": {
        "request": {"method": "POST", "url": url, "headers": [["Content-Type", "application/json"]], "body": body.decode()},
        "inputs": {"secret": secret.decode(), "keyId": "shop-1", "nonce": "Abcdef123456"},
        "time": "2024-03-15T12:00:00Z",
    },
    "signatures": {
        "bare": hmac.digest(bytes.fromhex(secret.decode()), body, "md5").hex().upper(),
        "derived-key": hmac.digest(region_key, b"2024-03-15T12:00:00Z.application/json." + body, "sha256").hex(),
        "keyed-hash": hashlib.sha256(secret + b":" + url.encode()).hexdigest(),
        "lamps": base64.b64encode(hmac.digest(secret, lamps, "sha256")).decode(),
        "query": base64.urlsafe_b64encode(hmac.digest(secret, links, "sha512")).decode().rstrip("="),
    },
}, indent=2))
