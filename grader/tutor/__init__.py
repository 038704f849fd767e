"""Teaching a solution a step at a time. It knows no method and no web page.

A `lesson` is a variant to work through, `progress` is how far a student has come in it, and the `tutor` takes their
next act. `moves` and `workbench` are their own reduction of a circuit. `teaching` and `figures` put it into a language.
"""
