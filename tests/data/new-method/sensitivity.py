"""`[relay]`: whether an overcurrent relay is sure to see a fault."""

from typing import Annotated

from ..assignment import measures as m
from ..assignment.names import Name, RefersTo
from ..assignment.tables import Named
from ..kernel.formula import Formula
from ..method import Method, Study
from ..network.fault_point import InitialCurrent


class Relay(Named):
    table = "relay"
    stands_alone = False
    fault: Annotated[Name, RefersTo("fault")]
    I_pickup: Annotated[m.Current, m.WIDELY]


# The least current is that of a two-phase fault, √3 / 2 of the three-phase one.
LEAST_CURRENT = Formula("sqrt(3) / 2 * I", "least_current")
SENSITIVITY = Formula("I_least / I_pickup", "sensitivity")


def check_relay(study: Study, relay: Relay) -> None:
    working, initial = study.about(relay), study.result(InitialCurrent, study.problem.faults[relay.fault])
    assert initial
    working.heading("relay")
    least = working.find("I_least", "kA", LEAST_CURRENT(I=initial.current))
    factor = working.find("k_sens", "pu", SENSITIVITY(I_least=least, I_pickup=study.data(relay, "I_pickup")))
    working.headline(least, factor)


METHOD = Method(chapter=105, table=Relay, at_table=check_relay)
