"""Short-circuit currents by IEC 60909: one equivalent source at the fault, and corrected impedances in ohms.

| module | its part of the standard |
|---|---|
| `voltages` | nominal voltages, and the voltage factor c |
| `impedances`, `transformers`, `zero_sequence` | each element's impedance, with its correction factor |
| `circuits` | referral by the rated ratios, and the network as a fault sees it |
| `initial`, `peak`, `decay` | the currents |
| `comparison` | the same faults by the hand method |
"""

from ...assignment.tables import SHORT_CIRCUITS
from ...method import Method, Study
from .keys import TABLES, IecFault


def short_circuit(study: Study, fault: IecFault) -> None:
    # Most assignments use the hand method, and need not wait for these imports.
    from .decay import currents_in_time
    from .initial import initial_current
    from .peak import peak_current

    initial = initial_current(study, fault)
    currents_in_time(study, fault, initial, peak_current(study, fault, initial))


def conclude(study: Study) -> None:
    from .comparison import compare_methods
    from .scope import state_scope

    if faults := [fault for fault in study.problem.tables(IecFault) if fault.is_short_circuit]:
        compare_methods(study, faults)
        state_scope(study, faults)


METHOD = Method(
    chapter=5,
    standard="iec60909",
    fault_kinds=SHORT_CIRCUITS,
    at_fault=short_circuit,
    conclude=conclude,
    adds_keys=TABLES,
)
