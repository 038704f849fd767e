"""The bundled assignments, each with its diagram, its paper and its solution."""

from flask import Blueprint, render_template, request

from ...pages.common import Page, found, language
from ...pages.courses import bundled
from ...storage.courses import Copy
from ..inspection import diagrams, inspected, paper
from .frame import open_classes, say, worked_out

pages = Blueprint("gallery", __name__, url_prefix="/gallery")


@pages.get("")
def index() -> Page:
    drawn = dict(
        zip(bundled(), worked_out(diagrams, tuple(map(Copy.of, bundled().values())), language().code), strict=True)
    )
    return render_template("web/editor/gallery.html", assignments=bundled(), diagrams=drawn, e=say)


@pages.get("/<bundled_name>")
def one(bundled_name: str) -> Page:
    assignment = found(bundled().get(bundled_name))
    variant = request.args.get("variant", assignment.variants[0])
    arguments = Copy.of(assignment), language().code, found(variant if variant in assignment.variants else None)
    is_solution = request.args.get("show") == "solution"
    context = {
        "solution": worked_out(inspected, *arguments).solution if is_solution else None,
        "classes": open_classes(),
        "paper": None if is_solution else worked_out(paper, *arguments),
    }
    return render_template(
        "web/editor/bundled.html", name=bundled_name, assignment=assignment, variant=variant, e=say, **context
    )
