"""The handshake by which a platform vouches for a person, and every check of its token."""

from datetime import timedelta
from time import monotonic
from typing import Any, NamedTuple
from urllib.parse import urlencode

import jwt
from itsdangerous import BadData, URLSafeTimedSerializer
from pydantic import ValidationError

from ....derive.messages import Message
from ..service import Service
from ..storage.database import now, stamp
from ..storage.keys import code, random_code
from . import claims
from .calls import LtiError, call
from .platforms import Platform, Platforms
from .signing import ALGORITHM, CLOCKS_DIFFER

HANDSHAKE_LIFE = timedelta(minutes=10)
_KEYS_KEPT, _KEYS_FRESH = 3600, 10  # s


class Verified(NamedTuple):
    """`browser` stands for the cookie of the browser that began the launch, if it had one."""

    platform: Platform
    launch: claims.Launch
    person: claims.Person
    browser: str


def stale_launch() -> LtiError:
    return LtiError(Message("This launch is too old, or has been used. Open the activity in Moodle again."))


class Launches:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._platforms = Platforms(service.database)
        self._seals = URLSafeTimedSerializer(code(service.key, "lti", groups=6))
        self._key_sets: dict[str, tuple[list[dict[str, Any]], float]] = {}

    def platform_named(self, issuer: str, client_id: str) -> Platform:
        named = [
            each for each in self._platforms.every() if each.issuer == issuer and client_id in ("", each.client_id)
        ]
        if len(named) != 1:
            raise _unregistered()
        return named[0]

    def login_url(self, platform: Platform, hints: dict[str, str], back: str, browser: str) -> str:
        """Where the platform is asked for a token. Nothing is stored until a good one comes back."""
        nonce = random_code()
        query = {
            "scope": "openid",
            "response_type": "id_token",
            "response_mode": "form_post",
            "prompt": "none",
            "client_id": platform.client_id,
            "redirect_uri": back,
            "nonce": nonce,
            "state": self.sealed("state", platform.id, nonce, browser),
        }
        return f"{platform.login_url}{'&' if '?' in platform.login_url else '?'}{urlencode(query | hints)}"

    def verify(self, state: str, token: str) -> Verified:
        platform_id, nonce, browser = self.unsealed("state", state)
        if not (platform := self._platforms.get(platform_id)):
            raise _unregistered()
        said = self._decoded(platform, token)
        try:
            launch = claims.Launch.model_validate(said)
            person = claims.Person.model_validate(
                said | {"lis_person_sourcedid": launch.records.get("person_sourcedid")}
            )
        except ValidationError:
            raise incomplete_launch() from None
        if launch.deployment not in platform.deployments.split():
            raise _unregistered()
        if said["nonce"] != nonce or not self._spend(nonce):
            raise stale_launch()
        return Verified(platform, launch, person, browser)

    def sealed(self, purpose: str, *values: object) -> str:
        """Values that the browser carries from one step to the next, and can't change."""
        return self._seals.dumps(values, salt=purpose)

    def unsealed(self, purpose: str, text: str) -> list[Any]:
        try:
            return list(self._seals.loads(text, HANDSHAKE_LIFE.seconds, salt=purpose))
        except BadData:
            raise stale_launch() from None

    def _decoded(self, platform: Platform, token: str) -> dict[str, Any]:
        try:
            said: dict[str, Any] = jwt.decode(
                token,
                self._key(platform, jwt.get_unverified_header(token).get("kid")),
                [ALGORITHM],
                {"require": ["exp", "iat", "nonce"]},
                audience=platform.client_id,
                issuer=platform.issuer,
                leeway=CLOCKS_DIFFER,
            )
        except (jwt.ExpiredSignatureError, jwt.ImmatureSignatureError):
            raise LtiError(
                Message("The launch has expired. Open the activity again; if this lasts, a server's clock is wrong.")
            ) from None
        except (jwt.InvalidAudienceError, jwt.InvalidIssuerError):
            raise _unregistered() from None
        except jwt.MissingRequiredClaimError:
            raise incomplete_launch() from None
        except (jwt.PyJWTError, ValueError, TypeError):
            raise LtiError(Message("The launch is not signed by the registered site.")) from None
        # A token for several tools must say which of them it was given to.
        audience = [said["aud"]] if isinstance(said["aud"], str) else said["aud"]
        if ([said["azp"]] if "azp" in said else audience) != [platform.client_id]:
            raise _unregistered()
        return said

    def _key(self, platform: Platform, key_id: str | None) -> Any:
        """An unknown id may be that of a new key, but is no way to make the service call the platform at will."""
        keys, fetched_at = self._key_sets.get(platform.keys_url, ([], None))
        is_known = any(each.get("kid") == key_id for each in keys)
        if fetched_at is None or monotonic() - fetched_at > (_KEYS_KEPT if is_known else _KEYS_FRESH):
            keys = call(platform.keys_url, platform.origins, {}).read_as(claims.KeySet).keys
            self._key_sets[platform.keys_url] = keys, monotonic()
        return jwt.PyJWK(next((each for each in keys if each.get("kid") == key_id), {}), ALGORITHM).key

    def _spend(self, nonce: str) -> bool:
        database = self._service.database
        with database.writing(is_durable=False):
            database.run("DELETE FROM lti_spent_nonces WHERE expires_at < ?", stamp(now()))
            expiry = stamp(now() + 2 * HANDSHAKE_LIFE)
            return bool(database.run("INSERT OR IGNORE INTO lti_spent_nonces VALUES (?, ?)", nonce, expiry).rowcount)


def incomplete_launch() -> LtiError:
    return LtiError(Message("The launch does not name a person and an activity of a course, as LTI 1.3 requires."))


def _unregistered() -> LtiError:
    return LtiError(Message("This site or tool is not registered in Faultbook. Tell the instructor."))
