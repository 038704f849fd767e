"""What a student's tutor and open practice share: a form becomes an act, and a lesson becomes a page."""

import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from flask import make_response, render_template, request
from werkzeug.datastructures import MultiDict
from werkzeug.wrappers import Response

from ....derive.kernel.step import Step
from ...language.runs import Html, as_html
from ...results import words
from ...tutor import summary
from ...tutor.moves import MOVES
from ...tutor.progress import UNNAMED
from ...tutor.teaching import Teacher
from ...tutor.tutor import Reply, Tutor
from ...tutor.workbench import name_of
from ..pages.common import language

Form = MultiDict[str, str]
_ROWS_KEPT = 4096


class SlipRow(NamedTuple):
    name: str
    advice: Html
    symbols: Sequence[Html]


def say(key: str, **fields: object) -> str:
    return language()(f"tutor.{key}", **fields)


def place(tutor: Tutor) -> str:
    """What a form was printed for. An answer must not go to another step, nor a hint that is sent twice count twice."""
    progress, step = tutor.progress, tutor.current
    where = progress.draw, progress.path, progress.moves.get(progress.reducing), step and tutor.work(step).hints
    return f"{zlib.crc32(repr(where).encode()):x}"


def act(tutor: Tutor, form: Form) -> Reply | None:
    if "again" in form:
        return None
    if "go" in form:
        tutor.go(form["go"])
        return None
    if form.get("place") != place(tutor):
        return Reply("moved_on") if "place" in form else None
    if "move" in form:
        return tutor.move(form["move"], form.getlist("branch"))
    acts = {
        "hint": tutor.hint,
        "open": tutor.open,
        "next": tutor.carry_on,
        "reduce": tutor.reduce,
        "suggest": tutor.suggest,
        "undo": tutor.undo,
    }
    return acts.get(form.get("act", ""), lambda: tutor.answer(form.get("answer", "")))()


def lesson_page(template: str, teacher: Teacher, tutor: Tutor, reply: Reply | None, **context: object) -> str:
    step, form = tutor.current, request.form if request.method == "POST" else request.args
    is_still_typed = not reply or reply.step is step
    return render_template(
        template,
        say=say,
        teacher=teacher,
        tutor=tutor,
        reply=reply,
        step=step,
        bench=tutor.bench,
        place=place(tutor),
        typed=form.get("answer", "") if is_still_typed and form.get("act") in (None, "check", "hint") else "",
        picked=form.getlist("branch") if reply and reply.refusal else (),
        outline=_outline(teacher, tutor),
        done=sum(map(tutor.knows, tutor.lesson.goals)),
        tally=None if tutor.path else summary.in_all(tutor.progress),
        slips=() if tutor.path else list(_slips(teacher, tutor)),
        unnamed=() if tutor.path else _with_unnamed_slips(teacher, tutor),
        moves=MOVES,
        name_of=name_of,
        **context,
    )


def waiting_page(template: str, **context: object) -> Response:
    """It asks again by itself, or offers to send the same form again."""
    fields = list(request.form.items(multi=True))
    page = render_template(template, say=say, notice="waiting", fields=fields, teacher=None, **context)
    again = request.script_root + request.full_path.rstrip("?")
    return make_response(page, 202, {} if fields else {"Refresh": f"1; url={again}"})


def no_numbers_page(template: str, **context: object) -> tuple[str, int]:
    return render_template(template, say=say, notice="no_numbers", fields=(), teacher=None, **context), 409


def slip_name(slip: summary.Slip, own_words: Mapping[str, str]) -> str:
    if slip.is_refused:
        return say(f"refusal.{slip.name}.name")
    return words.mistake_name(own_words.get(slip.name, slip.name), language())


def _outline(teacher: Teacher, tutor: Tutor) -> Html:
    """The asked steps, and under the one in hand the parts that lead to where the student is."""
    path = tutor.path

    def rows(steps: Sequence[Step], depth: int) -> Iterator[str]:
        for step in steps:
            card, is_on_the_way = teacher.card(step), path[depth : depth + 1] == [step]
            state = tutor.work(step).outcome or ("ready" if depth or tutor.can_reach(step) else "locked")
            is_current = is_on_the_way and depth + 1 == len(path)
            before, after = _row(teacher.language.code, step.id, card.symbol, card.name, depth, state, is_current)
            yield before + teacher.value(tutor, step) + after
            if is_on_the_way:
                yield from rows(tutor.branches_from(step, depth + 1), depth + 1)

    return Html("".join(rows(tutor.lesson.goals, 0)))


@lru_cache(_ROWS_KEPT)
def _row(code: str, step_id: str, symbol: Html, name: Html, depth: int, state: str, is_current: bool) -> list[str]:
    """A line of the outline, before and after its value. It is the same for every variant."""
    context = {"id": step_id, "symbol": symbol, "name": name, "depth": depth, "state": state, "is_current": is_current}
    return render_template("web/tutor/row.html", say=say, **context).split("<value>")


def _slips(teacher: Teacher, tutor: Tutor) -> Iterator[SlipRow]:
    own_words, made = summary.with_own_words([tutor.lesson.solution]), list(summary.slips_of(tutor.progress))
    for slip in dict.fromkeys(slip for slip, _ in made):
        advice = () if slip.is_refused else words.mistake_advice(own_words.get(slip.name, slip.name), language())
        goals = {goal for each, goal in made if each == slip}
        yield SlipRow(slip_name(slip, own_words), as_html(advice), _symbols(teacher, goals))


def _with_unnamed_slips(teacher: Teacher, tutor: Tutor) -> list[Html]:
    return _symbols(teacher, {work.goal for work in tutor.progress.work.values() if UNNAMED in work.slips})


def _symbols(teacher: Teacher, goals: Collection[str]) -> list[Html]:
    cards = (teacher.card(goal) for goal in teacher.lesson.goals if goal.id in goals)
    return [card.symbol or card.name for card in cards]
