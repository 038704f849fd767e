"""The instructor and the assistants: their passwords, sessions and groups, and the limit on guessing."""

import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

from werkzeug.security import check_password_hash, generate_password_hash

from .database import Database, now, stamp
from .keys import hashed, random_code

INSTRUCTOR, INSTRUCTORS_LOGIN = 1, "instructor"
SESSION_LIFE = timedelta(days=14)
LOCKOUT = timedelta(minutes=15)
TRIES_OF_ONE_ADDRESS, TRIES_OF_ALL = 5, 100


@dataclass(frozen=True)
class Account:
    """`groups` are an assistant's, each as a class's id and the group's name."""

    id: int
    login: str
    name: str
    has_password: bool
    groups: frozenset[tuple[int, str]]

    @property
    def is_instructor(self) -> bool:
        return self.id == INSTRUCTOR

    def works_with(self, class_id: int, group: str | None = None) -> bool:
        """With that group, or with any of the class."""
        return self.is_instructor or any(own == class_id and group in (None, name) for own, name in self.groups)


class Accounts:
    def __init__(self, database: Database) -> None:
        self._db = database

    def every(self) -> list[Account]:
        return list(map(self._account, self._db.rows("SELECT * FROM accounts ORDER BY id")))

    def get(self, account_id: int) -> Account | None:
        return self._where("id = ?", account_id)

    def add_assistant(self, login: str, name: str) -> Account | None:
        """None if the login is taken."""
        with self._db.writing():
            if self._where("login = ?", login):
                return None
            return self.get(self._db.insert("accounts", login=login, name=name))

    def set_groups(self, account_id: int, groups: Iterable[tuple[int, str]]) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM assisted_groups WHERE account = ?", account_id)
            for class_id, group in groups:
                self._db.insert("assisted_groups", account=account_id, class_id=class_id, group_name=group)

    def close(self, account_id: int) -> None:
        """Nobody can sign in to it until a new link has set a password."""
        with self._db.writing():
            self._db.update("accounts", account_id, password_hash=None, setup_hash=None)
            self._db.run("DELETE FROM sessions WHERE account = ?", account_id)

    def new_setup_token(self, account_id: int = INSTRUCTOR) -> str:
        """The token of a link that sets the password once. It replaces any earlier one."""
        token = random_code()
        with self._db.writing():
            self._db.update("accounts", account_id, setup_hash=hashed(token))
        return token

    def with_setup_token(self, token: str) -> Account | None:
        return self._where("setup_hash = ?", hashed(token))

    def set_password(self, account: Account, password: str, setup_token: str | None = None) -> bool:
        """Ends the account's sessions. False if the token has been used meanwhile."""
        password_hash = generate_password_hash(password)
        with self._db.writing():
            if setup_token is not None and not self.with_setup_token(setup_token):
                return False
            self.close(account.id)
            self._db.update("accounts", account.id, password_hash=password_hash)
            self._db.run("DELETE FROM sign_in_tries WHERE login = ?", account.login)
        return True

    def may_try(self, login: str, address: str) -> bool:
        """Counts the try before the password is checked, so that parallel guesses can't pass the limit.

        A department may share one address, so one person's slips lock out no other.
        """
        with self._db.writing(is_durable=False):
            self._db.run("DELETE FROM sign_in_tries WHERE tried_at < ?", stamp(now() - LOCKOUT))
            tries = [tuple(row) for row in self._db.rows("SELECT login, address FROM sign_in_tries")]
            if tries.count((login, address)) >= TRIES_OF_ONE_ADDRESS or len(tries) >= TRIES_OF_ALL:
                return False
            self._db.insert("sign_in_tries", login=login, address=address, tried_at=stamp(now()))
        return True

    def with_password(self, login: str, password: str) -> Account | None:
        row = self._db.row("SELECT * FROM accounts WHERE login = ? AND password_hash IS NOT NULL", login)
        return self._account(row) if row and check_password_hash(row["password_hash"], password) else None

    def open_session(self, account: Account, address: str) -> str:
        token = random_code()
        with self._db.writing():
            self._db.run("DELETE FROM sign_in_tries WHERE login = ? AND address = ?", account.login, address)
            self._db.run("DELETE FROM sessions WHERE expires_at < ?", stamp(now()))
            expiry = stamp(now() + SESSION_LIFE)
            self._db.insert("sessions", token_hash=hashed(token), account=account.id, expires_at=expiry)
        return token

    def with_session(self, token: str) -> Account | None:
        condition = "id = (SELECT account FROM sessions WHERE token_hash = ? AND expires_at > ?)"
        return self._where(condition, hashed(token), stamp(now()))

    def close_session(self, token: str) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM sessions WHERE token_hash = ?", hashed(token))

    def _where(self, condition: str, *values: object) -> Account | None:
        row = self._db.row(f"SELECT * FROM accounts WHERE {condition}", *values)
        return self._account(row) if row else None

    def _account(self, row: sqlite3.Row) -> Account:
        groups = self._db.rows("SELECT class_id, group_name FROM assisted_groups WHERE account = ?", row["id"])
        own = frozenset((class_id, name) for class_id, name in groups)
        return Account(row["id"], row["login"], row["name"], bool(row["password_hash"]), own)
