"""`[vary.mix]`: the least share of the variants in which a choice, such as the regime, goes each way."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from ....derive.assignment.measures import Measure
from ....derive.assignment.validation import as_table
from ....derive.errors import InputError
from ....derive.kernel.derivation import Derivation
from ....derive.messages import Message, StepId, suggestion
from .chance import UnsoundError

Shares = Mapping[str, Mapping[str, Fraction]]
Outcome = tuple[str, str]
_SHARE = Measure(("%",), most=1)
_EXAMPLE = Message('Write "regime.K" = {{ normal = "20 %", limit = "20 %" }}.')


def read_mix(written: object, prefix: str = "") -> Shares:
    """Each word's share, by the id of the step."""
    mix: dict[str, Mapping[str, Fraction]] = {}
    for name, words in as_table(written, "vary.mix").items():
        place = f"vary.mix.{prefix}{name}"
        if not isinstance(words, dict) or not words:
            raise InputError(Message("this must give a share for one or more words"), place=place, remedy=_EXAMPLE)
        # TOML reads an unquoted regime.K as a table within a table.
        if all(isinstance(each, dict) for each in words.values()):
            mix |= read_mix(words, f"{prefix}{name}.")
            continue
        mix[prefix + name] = {word: _share(share, f"{place}.{word}") for word, share in words.items()}
        if sum(mix[prefix + name].values()) > 1:
            raise InputError(
                Message("the shares add up to more than 100 %"), place=place, remedy=Message("Lower one of them.")
            )
    return mix


def _share(written: Any, place: str) -> Fraction:
    try:
        return Fraction(f"{_SHARE.read(written).to('pu'):.9f}")
    except ValueError as error:
        raise InputError(str(error), place=place) from None


class Mix:
    """Keeps the shares as variants are added, so that they hold wherever the table is cut off."""

    def __init__(self, shares: Shares) -> None:
        self._shares = shares
        self._counts: Counter[Outcome] = Counter()
        self._total = 0

    def outcomes(self, derivation: Derivation) -> Iterator[Outcome]:
        for step_id, shares in self._shares.items():
            step, place = derivation.steps.get(step_id), f"vary.mix.{step_id}"
            if not (step and step.options):
                choices = [StepId(each.id) for each in derivation.steps.values() if each.options and each.rule]
                remedy = suggestion(step_id, choices) or Message("Remove it: nothing in this solution is a choice.")
                raise InputError(Message("the solution has no such choice"), place=place, remedy=remedy)
            for word in shares:
                if word not in step.options:
                    raise InputError(
                        Message('it is never "{word}"', word=word), place=place, remedy=suggestion(word, step.options)
                    )
            yield step_id, step.word

    def require(self, derivation: Derivation) -> None:
        """Raise `UnsoundError` if another word is due."""
        for step_id, word in self.outcomes(derivation):
            shares = self._shares[step_id]
            # The number of variants up to which each word's share holds. Two may fall due at once, so look ahead.
            lasts = {each: self._counts[step_id, each] / share for each, share in shares.items()}
            due = min(lasts, key=lasts.__getitem__)
            if word != due and lasts[due] < self._total + len(shares):
                raise UnsoundError("covering", Message('{step} is not "{due}"', step=StepId(step_id), due=due))

    def add(self, derivation: Derivation) -> None:
        self._counts.update(self.outcomes(derivation))
        self._total += 1
