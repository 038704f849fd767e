"""The routes. `security` keeps each for the instructor, but for those that say otherwise."""

from flask import Flask

from . import (
    account,
    appeals,
    assignment,
    assistants,
    attempt,
    backups,
    classes,
    courses,
    desk,
    entry,
    files,
    history,
    marks,
    members,
    public,
    receipts,  # noqa: F401 (it adds its routes to the desk)
    roster,
    student,  # noqa: F401
    tolerances,
    totals,
)

_OF_A_CLASS = (classes, members, totals, history)
_OF_A_COURSE = (courses, assignment, tolerances, roster, marks, attempt, appeals, entry, files)


def register(app: Flask) -> None:
    for module in (public, account, assistants, backups, *_OF_A_CLASS, *_OF_A_COURSE):
        app.register_blueprint(module.pages)
    # A link by itself leads to the first course of its class, as when that was the only one.
    app.register_blueprint(desk.pages, url_prefix="/s/<token>")
    app.register_blueprint(desk.pages, url_prefix="/s/<token>/<id:course_id>", name="work")
