"""The registered platforms, and the two ways in which the instructor registers one."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urlsplit

from ....derive.messages import Message
from ..storage.database import Database, now, stamp
from ..storage.keys import hashed, random_code
from . import claims
from .calls import LtiError, call, origin_of, post_json, refuse_foreign

INVITATION_LIFE = timedelta(days=14)
MOODLES_PATHS = {"login_url": "/mod/lti/auth.php", "token_url": "/mod/lti/token.php", "keys_url": "/mod/lti/certs.php"}


@dataclass(frozen=True)
class Platform:
    id: int
    issuer: str
    client_id: str
    deployments: str
    login_url: str
    token_url: str
    keys_url: str

    @property
    def origins(self) -> list[str]:
        """All that may be called for it, and that may show its students' pages in a frame."""
        return sorted(set(map(origin_of, (self.issuer, self.login_url, self.token_url, self.keys_url))))


class OwnAddresses(NamedTuple):
    """What a platform must know of the service."""

    launch: str
    keys: str
    login: str
    choice: str


class Platforms:
    def __init__(self, database: Database) -> None:
        self._db = database

    def every(self) -> list[Platform]:
        return [Platform(*row) for row in self._db.rows("SELECT * FROM lti_platforms ORDER BY id")]

    def get(self, platform_id: int) -> Platform | None:
        return next((each for each in self.every() if each.id == platform_id), None)

    def of_class(self, class_id: int) -> list[Platform]:
        query = "SELECT * FROM lti_platforms WHERE id IN (SELECT platform FROM lti_contexts WHERE class_id = ?)"
        return [Platform(*row) for row in self._db.rows(query, class_id)]

    def save(self, platform: Platform) -> None:
        """One with the same issuer and client is brought up to date, and keeps its courses."""
        columns = {name: value for name, value in asdict(platform).items() if name != "id"}
        query = "SELECT id FROM lti_platforms WHERE issuer = ? AND client_id = ?"
        with self._db.writing():
            if known := self._db.row(query, platform.issuer, platform.client_id):
                self._db.update("lti_platforms", known["id"], **columns)
            else:
                self._db.insert("lti_platforms", **columns)

    def remove(self, platform: Platform) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM lti_platforms WHERE id = ?", platform.id)

    def invite(self, site: str) -> str:
        """The token with which that site's administrator can register it. It replaces the site's earlier one."""
        token, origin = random_code(), origin_of(site)
        with self._db.writing():
            self._db.run("DELETE FROM lti_invitations WHERE site = ? OR expires_at < ?", origin, stamp(now()))
            expiry = stamp(now() + INVITATION_LIFE)
            self._db.insert("lti_invitations", token_hash=hashed(token), site=origin, expires_at=expiry)
        return token

    def register(self, invitation: str, configuration_url: str, sites_token: str, own: OwnAddresses) -> None:
        """Dynamic registration. Nothing is called but the site that the instructor invited."""
        origins = [self._invited_site(invitation)]
        site = call(configuration_url, origins, {}).read_as(claims.Configuration)
        urls = (site.authorization_endpoint, site.token_endpoint, site.jwks_uri)
        for url in (site.issuer, *urls):
            refuse_foreign(url, origins)
        reply = post_json(site.registration_endpoint, origins, sites_token, _description(own))
        given = reply.read_as(claims.Registration)
        with self._db.writing():
            self._invited_site(invitation)
            self._db.run("DELETE FROM lti_invitations WHERE token_hash = ?", hashed(invitation))
            self.save(Platform(0, site.issuer, given.client_id, given.tool.deployment_id, *urls))

    def _invited_site(self, token: str) -> str:
        query = "SELECT site FROM lti_invitations WHERE token_hash = ? AND expires_at > ?"
        if not (row := self._db.row(query, hashed(token), stamp(now()))):
            raise LtiError(Message("This registration link is used up or too old. Ask the instructor for a new one."))
        return str(row["site"])


def _description(own: OwnAddresses) -> dict[str, object]:
    return {
        "application_type": "web",
        "client_name": "Faultbook",
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "token_endpoint_auth_method": "private_key_jwt",
        "initiate_login_uri": own.login,
        "redirect_uris": [own.launch],
        "jwks_uri": own.keys,
        "scope": f"{claims.SCORE_SCOPE} {claims.MEMBERS_SCOPE}",
        claims.TOOL_CONFIGURATION: {
            "domain": urlsplit(own.launch).netloc,
            "target_link_uri": own.launch,
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "messages": [{"type": "LtiDeepLinkingRequest", "target_link_uri": own.choice}],
        },
    }
