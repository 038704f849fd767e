"""The service's own RSA key, by which a platform knows it."""

import hashlib
import os
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from time import time

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

from ....derive.messages import Message
from .calls import LtiError

FILE_NAME = "lti.key"
ALGORITHM = "RS256"
CLOCKS_DIFFER = 30  # s
_first_use = threading.Lock()


def signed(folder: Path, claims: Mapping[str, object], seconds: int) -> str:
    times = {"iat": int(time()) - CLOCKS_DIFFER, "exp": int(time()) + seconds}
    return jwt.encode({**claims, **times}, _key(folder), ALGORITHM, {"kid": public_key(folder)["kid"]})


def public_key(folder: Path) -> dict[str, str]:
    """As a key set has it. Its id follows from the key, so a platform fetches a new key by itself."""
    numbers = RSAAlgorithm.to_jwk(_key(folder).public_key(), as_dict=True)
    key_id = hashlib.sha256(numbers["n"].encode()).hexdigest()[:20]
    return {"kty": "RSA", "alg": ALGORITHM, "use": "sig", "kid": key_id, "n": numbers["n"], "e": numbers["e"]}


def public_pem(folder: Path) -> str:
    """For a platform that can't fetch the key set."""
    form = serialization.PublicFormat.SubjectPublicKeyInfo
    return _key(folder).public_key().public_bytes(serialization.Encoding.PEM, form).decode()


@cache
def _key(folder: Path) -> rsa.RSAPrivateKey:
    """It lies beside the service's secret, so a copy of the database can send no mark."""
    path = folder / FILE_NAME
    with _first_use:
        if not path.exists():
            _make_key(path)
    try:
        key = serialization.load_pem_private_key(path.read_bytes(), None)
    except (ValueError, TypeError):
        key = None
    if not isinstance(key, rsa.RSAPrivateKey):
        raise LtiError(
            Message("{file} in the data folder is damaged. Delete it, and a new one is made.", file=FILE_NAME)
        )
    return key


def _make_key(path: Path) -> None:
    key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
    form = serialization.PrivateFormat.PKCS8
    unfinished = path.with_suffix(".new")
    unfinished.touch(mode=0o600)
    with unfinished.open("wb") as file:
        file.write(key.private_bytes(serialization.Encoding.PEM, form, serialization.NoEncryption()))
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)
