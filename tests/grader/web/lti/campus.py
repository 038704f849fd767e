"""An LTI platform on the loopback address, as strict as Moodle 5.0 was seen to be, and with its odd habits."""

import html
import json
import threading
from datetime import datetime
from functools import cache
from time import time
from urllib.parse import parse_qsl, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from flask import Flask, abort, jsonify, request
from jwt.algorithms import RSAAlgorithm
from werkzeug.serving import make_server

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
CLIENT, MAXIMUM = "client-7", 100


@cache
def rsa_key(name):
    return rsa.generate_private_key(65537, 2048)


def person(number, given, family, email="", role="Learner", **more):
    return {"user_id": str(number), "given_name": given, "family_name": family, "email": email, "roles": [role], **more}


TEACHER = person(2, "Тарас", "Учитель", "teacher@example.edu", "Instructor")
ANNA = person(5, "Анна", "Бойко", "anna@example.edu")
BORYS = person(6, "Борис", "Гнатюк", "borys@example.edu")


class Platform:
    """`answers` has, by a path's last word, replies to give in place of its own. `asked` is every path asked for."""

    def __init__(self):
        self.app = Flask(__name__)
        self.app.before_request(self._intercept)
        for path, view in {
            "/mod/lti/openid-configuration.php": self._configuration,
            "/mod/lti/openid-registration.php": self._registration,
            "/mod/lti/certs.php": self._keys,
            "/mod/lti/token.php": self._access,
            "/mod/lti/auth.php": self._authorisation,
            "/services/<item>/lineitem/scores": self._score,
            "/services/memberships": self._members,
            "/frame": self._frame,
        }.items():
            self.app.add_url_rule(path, view_func=view, methods=["GET", "POST"])
        self.port = 0
        self.start()
        self.url = f"http://127.0.0.1:{self.port}"
        self.key_id, self.people, self.answers, self.asked = "first", [TEACHER, ANNA, BORYS], {}, []
        self.tool, self.tools_keys, self.tokens, self.grades, self.changed_at = None, None, {}, {}, {}

    def start(self):
        self._server = make_server("127.0.0.1", self.port, self.app)
        self.port = self._server.port
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def claims(self, who, nonce, *, assignment="1", activity="11", context="3"):
        return {
            "iss": self.url,
            "aud": CLIENT,
            "sub": who["user_id"],
            "nonce": nonce,
            "iat": int(time()),
            "exp": int(time()) + 60,
            **{name: who[name] for name in ("given_name", "family_name", "email")},
            f"{LTI}message_type": "LtiResourceLinkRequest",
            f"{LTI}version": "1.3.0",
            f"{LTI}deployment_id": "1",
            f"{LTI}roles": [role if ":" in role else ROLE + role for role in who["roles"]],
            f"{LTI}context": {"id": context, "title": "Перехідні процеси <ЕС>"},
            f"{LTI}resource_link": {"id": activity, "title": f"Робота {activity}", "description": None},
            f"{LTI}lis": {"person_sourcedid": who.get("lis_person_sourcedid", "")},
            f"{LTI}custom": {"assignment": assignment} if assignment else [],
            GRADES: {"lineitem": f"{self.url}/services/{activity}/lineitem?type_id=1"},
            MEMBERS: {"context_memberships_url": f"{self.url}/services/memberships"},
        }

    def signed(self, claims, key=None):
        return jwt.encode(claims, rsa_key(key or self.key_id), "RS256", {"kid": self.key_id})

    def from_tool(self, token, audience):
        key = jwt.PyJWKSet.from_dict(self.tools_keys())[jwt.get_unverified_header(token)["kid"]]
        return jwt.decode(token, key.key, ["RS256"], audience=audience, issuer=CLIENT)

    def _intercept(self):
        word = request.path.rpartition("/")[2].removesuffix(".php")
        self.asked.append(word)
        return self.answers[word].pop(0) if self.answers.get(word) else None

    def configuration(self):
        names = {"authorization_endpoint": "auth", "token_endpoint": "token", "jwks_uri": "certs"}
        names["registration_endpoint"] = "openid-registration"
        return {"issuer": self.url} | {name: f"{self.url}/mod/lti/{page}.php" for name, page in names.items()}

    def _configuration(self):
        return self.configuration()

    def _registration(self):
        if request.authorization.token != "administrators-token":
            abort(401)
        self.tool = request.json
        return {"client_id": CLIENT, TOOL: {"deployment_id": "1"}}

    def _keys(self):
        return {"keys": [RSAAlgorithm.to_jwk(rsa_key(self.key_id).public_key(), as_dict=True) | {"kid": self.key_id}]}

    def _access(self):
        assert self.from_tool(request.form["client_assertion"], request.base_url)["sub"] == CLIENT
        token = f"access-token-{len(self.asked)}"
        self.tokens[token] = request.form["scope"]
        return {"access_token": token, "expires_in": 3600}

    def _require(self, scope):
        if not self.tokens.get(request.authorization.token, "").endswith(scope):
            abort(401)

    def _members(self):
        """Two to a page."""
        self._require("/contextmembership.readonly")
        start = request.args.get("from", 0, int)
        response = jsonify(members=self.people[start : start + 2])
        if self.people[start + 2 :]:
            response.headers["Link"] = f'<{request.base_url}?from={start + 2}>; rel="next"'
        return response

    def _score(self, item):
        self._require("/scope/score")
        score = json.loads(request.data)
        is_student = any(each["user_id"] == score["userId"] and each["roles"] == ["Learner"] for each in self.people)
        if request.content_type != "application/vnd.ims.lis.v1.score+json" or "type_id" not in request.args:
            abort(400)
        if not is_student or "activityProgress" not in score:
            abort(400)
        key, stamp = (item, score["userId"]), datetime.fromisoformat(score["timestamp"]).timestamp()
        if stamp <= self.changed_at.get(key, 0):
            abort(409)
        is_whole = "scoreGiven" in score and score["gradingProgress"] == "FullyGraded"
        grade = round(MAXIMUM * score["scoreGiven"] / score["scoreMaximum"], 5) if is_whole else None
        self.grades[key], self.changed_at[key] = (grade, score.get("comment")), stamp
        return ""

    def _authorisation(self):
        """For a browser."""
        who = next(each for each in self.people if each["user_id"] == request.args["login_hint"])
        fields = {"state": request.args["state"], "id_token": self.signed(self.claims(who, request.args["nonce"]))}
        return _sent_at_once(request.args["redirect_uri"], fields)

    def _frame(self):
        if "inside" in request.args:
            return _sent_at_once(request.args["login"], {"iss": self.url, "login_hint": request.args["who"]})
        return f'<link rel="icon" href="data:,"><iframe width=900 height=700 src="{request.full_path}&inside"></iframe>'


def _sent_at_once(url, fields):
    boxes = "".join(f'<input name="{name}" value="{html.escape(value)}">' for name, value in fields.items())
    form = f'<form method="post" action="{url}">{boxes}</form>'
    return f'<link rel="icon" href="data:,">{form}<script>document.forms[0].submit()</script>'


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))
