"""The server's key, and the tokens that are made from it."""

import hashlib
import hmac
import os
import secrets
from pathlib import Path

from ....derive.errors import InputError
from ....derive.messages import Message
from .database import system_reason

FILE_NAME = "secret.key"
_KEY_BYTES = 32
# Crockford's alphabet, which has no letters that could be taken for a digit on a printed slip.
_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_AS_PRINTED = str.maketrans("oil", "011", "-")


def server_key(folder: Path) -> bytes:
    """It is kept outside the database, so that a copy of the database opens no link and no session."""
    path = folder / FILE_NAME
    try:
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            with path.open("w", encoding="ascii") as file:
                file.write(secrets.token_hex(_KEY_BYTES))
                file.flush()
                os.fsync(file.fileno())
        return path.read_bytes().strip()
    except OSError as error:
        cause = Message("the key cannot be used: {reason}", reason=system_reason(error))
        raise InputError(cause, file=str(path), remedy=Message("Check the permissions of the data folder.")) from None


def code(key: bytes, *parts: str, groups: int = 4) -> str:
    """A code such as `7kq2m-x0d4h`, of 25 bits a group, that only the holder of `key` can make from `parts`."""
    digest = hmac.digest(key, repr(parts).encode(), "sha256")
    letters = "".join(_ALPHABET[byte % len(_ALPHABET)] for byte in digest)
    return "-".join(letters[start : start + 5] for start in range(0, 5 * groups, 5))


def random_code() -> str:
    return code(secrets.token_bytes(_KEY_BYTES))


def hashed(token: str) -> str:
    """A token is too long to guess, so a fast hash will do. One typed from paper may differ in case and hyphens."""
    return hashlib.sha256(token.lower().translate(_AS_PRINTED).encode(errors="replace")).hexdigest()
