"""The copies of the database that the service keeps, and the button that makes one."""

from datetime import UTC, datetime

from flask import Blueprint, render_template, request, send_file

from ....derive.errors import FaultbookError
from ..service import service
from ..storage import backups
from .common import Page, found, go, say

pages = Blueprint("backups", __name__, url_prefix="/backups")


@pages.route("", methods=["GET", "POST"])
def index() -> Page:
    if request.method == "GET":
        return _page()
    try:
        backups.keep_copy(service.folder, backups.BY_HAND)
    except FaultbookError as error:
        return _page(error), 422
    return go(".index", say("backups.made"))


def _page(error: object = "") -> str:
    stats = {path.name: path.stat() for path in backups.kept_copies(service.folder)}
    copies = [(name, datetime.fromtimestamp(each.st_mtime, UTC), each.st_size / 1e6) for name, each in stats.items()]
    zone = next((each.time_zone for each in service.classes.every()), "UTC")
    context = {"copies": copies, "zone": zone, "kept": backups.COPIES_KEPT, "folder": service.folder}
    context["newest"] = service.folder / backups.FOLDER_NAME / next(iter(stats), "….sqlite3")
    return render_template("web/backups.html", error=error, **context)


@pages.get("/<name>")
def download(name: str) -> Page:
    path = found(next((each for each in backups.kept_copies(service.folder) if each.name == name), None))
    response = send_file(path.resolve(), as_attachment=True, conditional=False)
    response.headers["Cache-Control"] = "no-store"
    return response
