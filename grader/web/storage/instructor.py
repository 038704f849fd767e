"""The instructor's password and sessions, and the limit on guessing."""

from datetime import timedelta

from werkzeug.security import check_password_hash, generate_password_hash

from .database import Database, now, stamp
from .keys import hashed, random_code

SESSION_LIFE = timedelta(days=14)
LOCKOUT = timedelta(minutes=15)
TRIES_OF_ONE_ADDRESS, TRIES_OF_ALL = 5, 100


class Instructor:
    def __init__(self, database: Database) -> None:
        self._db = database

    @property
    def has_password(self) -> bool:
        return bool(self._password_hash)

    def new_setup_token(self) -> str:
        """The token of a link that sets the password once. It replaces any earlier one."""
        token = random_code()
        with self._db.writing():
            self._db.update("instructor", 1, setup_hash=hashed(token))
        return token

    def is_setup_token(self, token: str) -> bool:
        return bool(self._db.row("SELECT 1 FROM instructor WHERE setup_hash = ?", hashed(token)))

    def set_password(self, password: str, setup_token: str | None = None) -> bool:
        """Ends every session. False if the token has been used meanwhile."""
        password_hash = generate_password_hash(password)
        with self._db.writing():
            if setup_token is not None and not self.is_setup_token(setup_token):
                return False
            self._db.update("instructor", 1, password_hash=password_hash, setup_hash=None)
            self._db.run("DELETE FROM sessions")
            self._db.run("DELETE FROM sign_in_tries")
        return True

    def may_try(self, address: str) -> bool:
        """Counts the try before the password is checked, so that parallel guesses can't pass the limit."""
        with self._db.writing(is_durable=False):
            self._db.run("DELETE FROM sign_in_tries WHERE tried_at < ?", stamp(now() - LOCKOUT))
            tries = [row["address"] for row in self._db.rows("SELECT address FROM sign_in_tries")]
            if tries.count(address) >= TRIES_OF_ONE_ADDRESS or len(tries) >= TRIES_OF_ALL:
                return False
            self._db.insert("sign_in_tries", address=address, tried_at=stamp(now()))
        return True

    def is_password(self, password: str) -> bool:
        return self.has_password and check_password_hash(self._password_hash, password)

    def open_session(self, address: str) -> str:
        token = random_code()
        with self._db.writing():
            self._db.run("DELETE FROM sign_in_tries WHERE address = ?", address)
            self._db.run("DELETE FROM sessions WHERE expires_at < ?", stamp(now()))
            self._db.insert("sessions", token_hash=hashed(token), expires_at=stamp(now() + SESSION_LIFE))
        return token

    def is_session(self, token: str) -> bool:
        query = "SELECT 1 FROM sessions WHERE token_hash = ? AND expires_at > ?"
        return bool(self._db.row(query, hashed(token), stamp(now())))

    def close_session(self, token: str) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM sessions WHERE token_hash = ?", hashed(token))

    @property
    def _password_hash(self) -> str:
        return self._db.rows("SELECT password_hash FROM instructor")[0][0] or ""
