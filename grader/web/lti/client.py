"""What the service asks of a platform: a course's members, and a place for a mark in its gradebook."""

from http import HTTPStatus
from pathlib import Path
from time import monotonic
from urllib.parse import urlencode, urlsplit

from ....derive.messages import Message
from ..storage.database import now
from ..storage.keys import random_code
from . import claims, signing
from .calls import LtiError, PlatformDownError, Reply, bearing, call, post_json
from .platforms import Platform

_SCORE = "application/vnd.ims.lis.v1.score+json"
_MEMBERSHIP = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
_ASSERTION_LIFE, _TOKEN_MARGIN = 300, 60  # s
_MOST_PAGES = 200


class Client:
    """Access tokens are kept in memory only."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._tokens: dict[tuple[Platform, str], tuple[str, float]] = {}

    def members(self, platform: Platform, url: str) -> list[claims.Person]:
        headers = {**bearing(self._token(platform, claims.MEMBERS_SCOPE)), "Accept": _MEMBERSHIP}
        people = []
        for _ in range(_MOST_PAGES):
            reply = call(url, platform.origins, headers)
            people += reply.read_as(claims.Membership).members
            if not (url := reply.next_page):
                return people
        raise LtiError(Message("The site's list of participants has over {count} pages.", count=_MOST_PAGES))

    def send_score(
        self, platform: Platform, line_item: str, subject: str, points: float, most: float, comment: str
    ) -> None:
        """The platform scales it to its own maximum. Moodle would erase the grade for any less complete post."""
        score = {
            "userId": subject,
            "scoreGiven": points,
            "scoreMaximum": most or 1,
            "comment": comment,
            "activityProgress": "Completed",
            "gradingProgress": "FullyGraded",
            "timestamp": now().isoformat(timespec="milliseconds"),
        }
        path, mark, query = line_item.partition("?")
        url = f"{path.rstrip('/')}/scores{mark}{query}"
        reply = post_json(url, platform.origins, self._token(platform, claims.SCORE_SCOPE), score, _SCORE)
        if reply.status == HTTPStatus.UNAUTHORIZED:
            del self._tokens[platform, claims.SCORE_SCOPE]
        if not reply.is_good:
            raise _refusal_of_score(reply)

    def _token(self, platform: Platform, scope: str) -> str:
        token, good_until = self._tokens.get((platform, scope), ("", 0))
        if not token or monotonic() > good_until:
            access = self._new_access(platform, scope)
            token = access.access_token
            self._tokens[platform, scope] = token, monotonic() + access.expires_in - _TOKEN_MARGIN
        return token

    def _new_access(self, platform: Platform, scope: str) -> claims.Access:
        who = {"iss": platform.client_id, "sub": platform.client_id, "aud": platform.token_url, "jti": random_code()}
        form = {
            "grant_type": "client_credentials",
            "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
            "client_assertion": signing.signed(self._folder, who, _ASSERTION_LIFE),
            "scope": scope,
        }
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        reply = call(platform.token_url, platform.origins, headers, urlencode(form))
        if reply.status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise PlatformDownError(reply.complaint)
        try:
            return reply.read_as(claims.Access)
        except LtiError:
            raise PlatformDownError(
                Message(
                    "{site} gave Faultbook no access (status {status}). Ask its administrator to check that the tool "
                    "may use grades and the list of participants, and that the site can fetch Faultbook's key set: "
                    "Moodle blocks private addresses, and ports other than 80 and 443.",
                    site=urlsplit(platform.token_url).netloc,
                    status=reply.status,
                )
            ) from None


def _refusal_of_score(reply: Reply) -> LtiError:
    if reply.status == HTTPStatus.CONFLICT:
        return LtiError(Message("The site has a grade with a later time. If this lasts, check both servers' clocks."))
    if reply.status in (HTTPStatus.BAD_REQUEST, HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND):
        return LtiError(
            Message(
                "The site refused the mark (status {status}). Check that the activity still exists, and that this "
                "person is a student of the course.",
                status=reply.status,
            )
        )
    return LtiError(reply.complaint)
