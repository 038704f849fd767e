"""What a platform says, in the shapes that the LTI 1.3 standards give it."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AliasChoices, BaseModel, BeforeValidator, ConfigDict, Field

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
TOOL_CONFIGURATION = "https://purl.imsglobal.org/spec/lti-tool-configuration"
SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
MEMBERS_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
_GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_COURSE_ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_LONGEST_LINE = 200

Key = Annotated[str, Field(min_length=1, max_length=255)]
Text = Annotated[str, BeforeValidator(lambda text: text or "")]
Line = Annotated[Text, AfterValidator(lambda text: " ".join(text.split())[:_LONGEST_LINE])]
# PHP writes an empty object as an empty list.
Table = Annotated[dict[str, Any], BeforeValidator(lambda table: table or {})]


class Said(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, frozen=True)


class Person(Said):
    """One who launches, or one of a course's members. Only `subject` is beyond their own power to change."""

    subject: Key = Field(validation_alias=AliasChoices("sub", "user_id"))
    roles: list[str] = Field([], validation_alias=AliasChoices(f"{LTI}roles", "roles"))
    name: Line = ""
    given_name: Line = ""
    family_name: Line = ""
    email: Line = ""
    student_id: Line = Field("", validation_alias="lis_person_sourcedid")
    status: str = "Active"

    @property
    def full_name(self) -> str:
        """The family name first, as on a roster."""
        in_order = f"{self.family_name} {self.given_name}" if self.family_name and self.given_name else ""
        return in_order or self.name or self.family_name or self.given_name or self.email or f"#{self.subject}"

    @property
    def is_teacher(self) -> bool:
        return self._has_role("Instructor") or self._has_role("ContentDeveloper")

    @property
    def is_student(self) -> bool:
        return self._has_role("Learner") and not self.is_teacher and self.status == "Active"

    def _has_role(self, name: str) -> bool:
        """In this course: a role in the institution gives nothing. Moodle's list of members has the short names."""
        return any(
            role in (name, f"{_COURSE_ROLE}#{name}") or role.startswith(f"{_COURSE_ROLE}/{name}#")
            for role in self.roles
        )


class Titled(Said):
    id: Key
    title: Line = ""


class Choosing(Said):
    deep_link_return_url: str
    data: Any = None


class _Grades(Said):
    lineitem: Text = ""


class _Members(Said):
    context_memberships_url: Text = ""


class Launch(Said):
    """It has an `activity` to open, or else it is a teacher's `choosing` of an assignment for one."""

    kind: Literal["LtiResourceLinkRequest", "LtiDeepLinkingRequest"] = Field(validation_alias=f"{LTI}message_type")
    version: Literal["1.3.0"] = Field(validation_alias=f"{LTI}version")
    deployment: Key = Field(validation_alias=f"{LTI}deployment_id")
    context: Titled = Field(validation_alias=f"{LTI}context")
    activity: Titled | None = Field(None, validation_alias=f"{LTI}resource_link")
    choosing: Choosing | None = Field(None, validation_alias=f"{DEEP_LINKING}deep_linking_settings")
    custom: Table = Field({}, validation_alias=f"{LTI}custom")
    records: Table = Field({}, validation_alias=f"{LTI}lis")
    grades: _Grades = Field(_Grades(), validation_alias=_GRADES)
    members: _Members = Field(_Members(), validation_alias=_MEMBERS)


class Membership(Said):
    members: list[Person]


class KeySet(Said):
    keys: list[Table]


class Access(Said):
    access_token: str
    expires_in: float = 3600


class Configuration(Said):
    issuer: Key
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    registration_endpoint: str


class _Deployment(Said):
    deployment_id: Line = ""


class Registration(Said):
    client_id: Key
    tool: _Deployment = Field(_Deployment(), validation_alias=TOOL_CONFIGURATION)
