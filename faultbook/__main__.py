"""`python -m faultbook`, for where the scripts are not on the path."""

from faultbook.grader.cli import faultbook

if __name__ == "__main__":
    faultbook()
