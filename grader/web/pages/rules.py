"""A course's rules as a form, and back."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from ...language.messages import LANGUAGES
from .. import times
from ..storage.courses import COUNTED, RELEASES, Rules
from ..storage.database import now
from . import forms
from .common import say
from .forms import Form, FormError

_MOST_WEIGHT = 1000
_WHOLE = 100  # %
OPTIONS = {"counted": COUNTED, "releases": RELEASES}


def rules_form(rules: Rules, groups: Sequence[str]) -> dict[str, str]:
    form = {name: str(value or "") for name, value in vars(rules).items() if isinstance(value, str | int)}
    form |= {name: "1" * getattr(rules, name) for name in ("is_practice", "counts_drafts")}
    form |= {name: f"{getattr(rules, name):.10g}" for name in ("weight", "late_percent")}
    dates = {"opens_at": rules.opens_at, "deadline": rules.deadline, "late_until": rules.late_until}
    dates |= {f"deadline:{group}": rules.group_deadlines.get(group) for group in groups}
    return {"attempts": ""} | form | {name: times.box_value(time, rules.time_zone) for name, time in dates.items()}


def rules_from(form: Form, old: Rules, groups: Sequence[str]) -> Rules:
    """A form without `weight` is of the first release, and leaves the rules that came later as they are."""
    zone = forms.choice(form, "time_zone", times.time_zones())

    def time(name: str, was: datetime | None) -> datetime | None:
        return forms.time(form, name, zone, was)

    rules = replace(
        old,
        name=forms.line(form, "name") or old.name,
        language=forms.choice(form, "language", LANGUAGES),
        time_zone=zone,
        deadline=time("deadline", old.deadline),
        attempts=forms.whole(form, "attempts", 1, forms.MOST_ATTEMPTS),
        counted=forms.choice(form, "counted", COUNTED),
        show_marks=forms.choice(form, "show_marks", RELEASES),
        show_solution=forms.choice(form, "show_solution", RELEASES),
        is_practice=bool(form.get("is_practice")),
    )
    if "weight" not in form:
        return rules
    by_group = {group: time(f"deadline:{group}", old.group_deadlines.get(group)) for group in groups}
    rules = replace(
        rules,
        opens_at=time("opens_at", old.opens_at),
        group_deadlines={group: deadline for group, deadline in by_group.items() if deadline},
        late_until=time("late_until", old.late_until),
        late_percent=forms.decimal(form.get("late_percent", "").removesuffix("%"), say("field.late_percent"), _WHOLE),
        counts_drafts=bool(form.get("counts_drafts")),
        weight=forms.decimal(form["weight"], say("field.weight"), _MOST_WEIGHT),
    )
    _check_order(rules)
    return rules


def _check_order(rules: Rules) -> None:
    first = min(_deadlines(rules), default=None)
    if first and rules.opens_at and first < rules.opens_at:
        raise FormError(say("form.opens_too_late"))
    if rules.late_until and (not first or rules.late_until < first):
        raise FormError(say("form.late_too_soon"))


def warning_of_the_past(old: Rules, new: Rules) -> str:
    is_past = any(deadline < now() for deadline in _deadlines(new) - _deadlines(old))
    return say("settings.past") if is_past else ""


def closed_now(rules: Rules) -> Rules:
    time = now()
    return replace(
        rules,
        opens_at=rules.opens_at and min(time, rules.opens_at),
        deadline=min(time, rules.deadline or time),
        group_deadlines={group: min(time, deadline) for group, deadline in rules.group_deadlines.items()},
        late_until=rules.late_until and min(time, rules.late_until),
    )


def _deadlines(rules: Rules) -> set[datetime]:
    return set(filter(None, [rules.deadline, *rules.group_deadlines.values()]))
