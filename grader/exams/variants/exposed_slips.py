"""The slips that a variant must expose. They are fixed, so that a file and a seed always give the same variants."""

from collections.abc import Collection, Iterator

from ....derive.kernel.derivation import Derivation
from ....derive.kernel.formula import steps_behind
from ....derive.kernel.slips import known_slips
from ....derive.kernel.step import Rule, Step

# fmt: off
EXPOSED = frozenset({
    "no-sqrt3", "percent", "not-rebased", "ratio-ignored", "unsquared", "wrong-stage", "emf-one", "xd-for-xd-sub",
    "wrong-regime", "wrong-machine", "peak-for-rms", "route-not-doubled", "neutral-not-tripled",
})
# fmt: on


def slips_on_the_way(
    derivation: Derivation, target: Step, settled: Collection[Step]
) -> Iterator[tuple[Step, str, Rule]]:
    """Each step between the `settled` ones and `target`, the nearest first, with each mistake in it and its rule."""
    for step in steps_behind(target, settled):
        slips = known_slips(derivation, step)
        yield from ((step, mistake, rule) for mistake, rule in slips if mistake in EXPOSED or step.wording)
