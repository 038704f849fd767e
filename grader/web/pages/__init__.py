"""The routes. `security` asks for a sign-in on all but those of `public` and `student`."""

from . import account, assignment, courses, files, marks, public, roster, student

BLUEPRINTS = [module.pages for module in (public, student, account, courses, assignment, roster, marks, files)]
