"""The tutor's pages: a student's, the instructor's view of them, and open practice."""

from flask import Flask

from ..service import Service
from . import open_practice, overview, student  # noqa: F401 (it adds its routes to the desk)
from .shelf import Shelf


def register(app: Flask) -> None:
    service: Service = app.extensions["faultbook"]
    app.extensions["tutor"] = Shelf(service)
    app.register_blueprint(overview.pages)
    if service.has_open_practice:
        open_practice.register(app)
