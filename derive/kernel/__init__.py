"""Units, formulas, the graph of steps that they make, and its replay. It knows nothing of power systems.

A formula is applied to steps, and gives another:

>>> from faultbook.derive.kernel.derivation import Derivation
>>> from faultbook.derive.kernel.formula import Formula
>>> derivation = Derivation()
>>> stage = derivation.about("1")
>>> power, voltage = stage.state("S_b", 100, "MVA"), stage.state("U_b", 10500, "V")
>>> current = stage.find("I_b", "kA", Formula("S / (sqrt(3) * U)")(S=power, U=voltage))
>>> current.id, round(current.value, 3), current.unit
('I_b.1', 5.499, 'kA')

Pint checks its dimensions:

>>> stage.find("I", "kA", Formula("S * U")(S=power, U=voltage))  # doctest: +ELLIPSIS
Traceback (most recent call last):
faultbook.derive.errors.DimensionError: S * U does not give kA: ...

And it can be run again with other numbers:

>>> from faultbook.derive.kernel.replay import Replay
>>> round(Replay({power: 1000.0}).value(current), 2)
54.99
"""
