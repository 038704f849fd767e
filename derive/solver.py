"""Apply every method that a problem's data allow."""

from .assignment.problem import Problem
from .errors import InputError
from .messages import Message, either
from .method import Study
from .methods import every_method, schema


def derive(problem: Problem) -> Study:
    study, standard = Study(problem), problem.conventions.standard
    methods = [method for method in every_method().values() if method.standard in ("hand", standard)]
    for fault in problem.faults.values():
        able = [method for method in methods if fault.kind in method.fault_kinds]
        of_standard = [method for method in able if method.standard != "hand"]
        if not of_standard:
            study.by_hand.append(fault)
        for method in of_standard or able:
            if method.at_fault:
                method.at_fault(study, fault)
    for method in methods:
        if method.table and method.at_table:
            for table in problem.tables(method.table):
                method.at_table(study, table)
        if method.conclude:
            earlier = len(study.derivation.steps)
            method.conclude(study)
            study.derivation.supplements += (len(study.derivation.steps) - earlier) * method.is_supplement

    derivation = study.derivation
    if not derivation.steps:
        others = [f"[{name}]" for name, table in schema().named.items() if table.stands_alone and name != "fault"]
        remedy = Message("Add a [fault.K] table with its bus, or a {tables} table.", tables=either(others))
        raise InputError(Message("there is nothing to calculate"), place="fault", remedy=remedy)
    if any(fault.is_short_circuit or fault.is_break for fault in study.by_hand):
        derivation.warnings += study.network.assumptions()
    derivation.sections = [section for section in derivation.sections if section.items]
    return study
