"""A platform's courses, which LTI calls contexts, and their activities."""

from dataclasses import dataclass, replace

from ..service import Service
from . import claims
from .platforms import Platform

ASSIGNMENT = "assignment"  # The custom parameter by which an activity names its assignment.


@dataclass(frozen=True)
class Context:
    id: int
    platform: int
    key: str
    title: str
    members_url: str
    class_id: int | None


@dataclass(frozen=True)
class Activity:
    """No `line_item` means that it has no column in the platform's gradebook."""

    id: int
    context: int
    key: str
    title: str
    line_item: str
    named: str
    course: int | None


class Contexts:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._db = service.database

    def get(self, context_id: int) -> Context | None:
        return next(iter(self._where("id = ?", context_id)), None)

    def of_platform(self, platform: Platform) -> list[Context]:
        return self._where("platform = ?", platform.id)

    def of_class(self, class_id: int) -> list[Context]:
        return self._where("class_id = ?", class_id)

    def note(self, platform: Platform, launch: claims.Launch) -> Context:
        """As the launch describes it."""
        query = """INSERT INTO lti_contexts (platform, key, title, members_url) VALUES (?1, ?2, ?3, ?4)
            ON CONFLICT (platform, key) DO UPDATE SET title = ?3, members_url = coalesce(nullif(?4, ''), members_url)"""
        key, title = launch.context.id, launch.context.title or launch.context.id
        with self._db.writing(is_durable=False):
            self._db.run(query, platform.id, key, title, launch.members.context_memberships_url)
            return self._where("platform = ? AND key = ?", platform.id, key)[0]

    def tie(self, context: Context, class_id: int) -> Context:
        tied = replace(context, class_id=class_id)
        with self._db.writing():
            self._db.update("lti_contexts", context.id, class_id=class_id)
            for activity in self.activities(context):
                self.point(activity, self.course_named(tied, activity.named))
        return tied

    def forget(self, context: Context) -> None:
        with self._db.writing():
            self._db.run("DELETE FROM lti_contexts WHERE id = ?", context.id)

    def activities(self, context: Context) -> list[Activity]:
        rows = self._db.rows("SELECT * FROM lti_activities WHERE context = ? ORDER BY id", context.id)
        return [Activity(*row) for row in rows]

    def note_activity(self, context: Context, link: claims.Titled, launch: claims.Launch) -> Activity:
        """The instructor's choice of its assignment stands until the activity names another."""
        query = """INSERT INTO lti_activities (context, key, title, line_item) VALUES (?1, ?2, ?3, ?4)
            ON CONFLICT (context, key) DO UPDATE SET title = ?3, line_item = ?4"""
        named = str(launch.custom.get(ASSIGNMENT, ""))
        with self._db.writing(is_durable=False):
            self._db.run(query, context.id, link.id, link.title or link.id, launch.grades.lineitem)
            activity = next(each for each in self.activities(context) if each.key == link.id)
            if named == activity.named:
                return activity
            self._db.update("lti_activities", activity.id, named=named)
            return self.point(activity, self.course_named(context, named))

    def point(self, activity: Activity, course_id: int | None) -> Activity:
        with self._db.writing():
            self._db.update("lti_activities", activity.id, course=course_id)
        return replace(activity, course=course_id)

    def course_named(self, context: Context, named: str) -> int | None:
        """Any teacher on the platform can type a parameter, so it opens only the context's own class."""
        courses = self._service.courses.of_class(context.class_id) if context.class_id else []
        return next((course.id for course in courses if str(course.id) == named), None)

    def _where(self, condition: str, *values: object) -> list[Context]:
        rows = self._db.rows(f"SELECT * FROM lti_contexts WHERE {condition} ORDER BY id DESC", *values)
        return [Context(*row) for row in rows]
