import re
from types import SimpleNamespace

import pytest

from faultbook.derive.errors import InputError
from faultbook.grader.exams.variants import generate
from faultbook.grader.exams.variants.chance import Dice, UnsoundError
from faultbook.grader.exams.variants.mix import Mix, read_mix
from faultbook.grader.exams.variants.vary import Try, Vary
from tests.grader.exams.variants.sitting import case_with


def drawn(case, text):
    """The rows of many tries that meet the conditions on their keys."""
    vary, found = Vary(case_with(case, f"[vary]\n{text}")), []
    for number in range(120):
        attempt = Try(vary, Dice(number))
        try:
            for condition in attempt.conditions:
                condition.require(attempt.quantity)
            found.append({f"{key} {unit}".strip(): text for (key, unit), text in attempt.cells().items()})
        except UnsoundError:
            continue
    return found


def values(case, text, *columns):
    return {" ".join(row[column] for column in columns) for row in drawn(case, text)}


def test_a_draw_is_the_head_of_a_sha256_sum():
    # printf '1\n0\nG.S' | sha256sum
    assert Dice(1, 0).below(2**128, "G.S") == 0x0E45013620F2B0D2195DE07A2924E0A4


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ('"T.uk" = { from = "4 %", to = "4.3 %", step = "0.1 %" }', "T.uk %", "4 4.1 4.2 4.3"),
        ('T.uk = { from = "4 %", to = 0.05, step = "0,4 %" }', "T.uk %", "4 4.4 4.8"),
        ('element.T.S = ["630 kVA", "1 МВА"]', "T.S kVA", "630 1000"),
        ('"T.group" = ["Dyn11", "Yyn0"]', "T.group", "Dyn11 Yyn0"),
        ('"K.kind" = [2, "1,1"]', "K.kind", "2 1,1"),
        ('"T.U_hv" = { same_as = "S.U" }\n"S.U" = ["10 kV", "35 kV"]', "T.U_hv kV", "10 35"),
        ('"T.S" = { same_as = "base.S", times = [2, 3] }', "T.S kVA", "1260 1890"),
        ('"T.S" = { rated_for = "base.S", times = [1, 1.1, 2] }', "T.S kVA", "630 1000 1600"),
        ('"T.uk" = { spread = "4 %" }', "T.uk %", "5.3 5.4 5.5 5.6 5.7"),
    ],
)
def test_each_form(text, column, expected):
    assert values("stiff-bus", text, column) == set(expected.split())


def test_a_phasor():
    text = '"P.I1" = { size = ["2 kA", "500 A"], angle = { from = -90, to = 180, step = 270 } }'
    assert values("components", text, "P.I1 kA") == {"2∠-90°", "2∠180°", "0.5∠-90°", "0.5∠180°"}


def test_values_are_put_in_the_units_of_the_source_table_whose_other_cells_stay_together():
    found = values("cascade-near", '"W1.length" = "25000 m"', "W1.length km", "G.kind", "G.S MVA")
    assert found == {"25 turbo 15", "25 hydro 45"}


def test_alternatives_keep_their_keys_together_and_override_the_rest():
    text = """
    "T.uk" = "5 %"
    one_of.size = [{ T.S = "400 kVA", T.uk = "4 %" }, { T.S = "1000 kVA" }, {}]
    """
    assert values("stiff-bus", text, "T.S kVA", "T.uk %") == {"400 4", "1000 5", "630 5"}


def test_conditions():
    text = """
    "T.S" = ["250 kVA", "400 kVA", "630 kVA", "1 MVA"]
    "base.S" = ["0.5 MVA", "1 MVA"]
    conditions = ["0.3 MVA < T.S <= 0.8 * base.S"]
    """
    assert values("stiff-bus", text, "T.S kVA", "base.S MVA") == {"400 0.5", "400 1", "630 1"}


def test_a_model_fills_the_columns_of_a_table_of_figures():
    text = '"G.model" = "ТВФ-63-2"\n"T1.U_lv" = { same_as = "G.U" }'
    found = values("cascade-near", text, "G.kind", "G.S MVA", "G.U kV", "G.xd_sub", "T1.U_lv kV")
    assert found == {"turbo 78.75 10.5 0.139 10.5", "turbo 78.75 6.3 0.18 6.3"}
    assert "G.model" not in drawn("cascade-near", text)[0]


def test_a_catalogue_choice_keeps_the_voltages_that_the_file_states():
    found = values("catalogue", '"T2.model" = { catalogue = "ТДН 110" }', "T2.model")
    assert found == {"ТДН-10000/110", "ТДН-16000/110"}


def test_a_model_overrides_the_figures_in_the_file():
    text = '"T.model" = "ТМН-1000/35"\n"T.U_hv" = "35 kV"'
    assert values("stiff-bus", text, "T.model", "T.S MVA", "T.uk %", "T.Pk kW") == {"ТМН-1000/35 1 6.5 11.6"}


@pytest.mark.parametrize("shares", [{"a": 0.2, "b": 0.2}, {"a": 0.5, "b": 0.5}, {"b": 0.7}, {"a": 0.1, "b": 0.6}])
def test_the_mix_holds_against_draws_that_always_favour_one_word(shares):
    mix, words = Mix(read_mix({"choice": shares})), []
    for _ in range(60):
        for word in "ab":
            derivation = SimpleNamespace(steps={"choice": SimpleNamespace(options=("a", "b"), word=word)})
            try:
                mix.require(derivation)
            except UnsoundError:
                continue
            mix.add(derivation)
            words.append(word)
            break
        assert all(words.count(word) > share * len(words) - 1 for word, share in shares.items())
    assert all(words.count(word) >= share * 60 for word, share in shares.items())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"T.ukk" = ["5 %"]', "vary.T.ukk: unknown key. Did you mean T.uk"),
        ('"T.S" = [400, 630]', "vary.T.S: 400 has no unit"),
        ('"T.S" = ["400 kV"]', "vary.T.S: kV is the wrong unit"),
        ('"T.S" = []', "vary.T.S: the list is empty"),
        ('"T.S" = [["400 kVA"]]', "vary.T.S: this must be a single value"),
        ('"T.S" = {}', "vary.T.S.from: this key is missing"),
        ('"K.kind" = [4]', "vary.K.kind: 4 is not allowed here"),
        ('"K.kind" = { from = 1, to = 3, step = 1 }', "vary.K.kind: this key is not a quantity"),
        ('"T.uk" = { from = "4 %", to = "6 %" }', "vary.T.uk.step: this key is missing"),
        ('"T.uk" = { from = "4 %", to = "6 %", stp = "1 %" }', "vary.T.uk.stp: unknown key. Did you mean step"),
        ('"T.uk" = { from = "6 %", to = "4 %", step = "1 %" }', "vary.T.uk: from is above to"),
        ('"T.uk" = { from = "4 %", to = "6 %", step = 0.5 }', "vary.T.uk: step must be above zero, and no more"),
        ('"T.Pk" = { from = "4 kW", to = "6 kW", step = "0 kW" }', "vary.T.Pk: step must be above zero"),
        ('"T.uk" = { size = 1, angle = 2 }', "vary.T.uk: this form does not suit the key"),
        ('"T.S" = { same_as = "S.U" }', "T.S and S.U are not both of one kind"),
        ('"T.S" = { same_as = "S.S" }', "vary.T.S, same_as S.S: unknown key"),
        ('"T.S" = { same_as = "S.S_sc" }', "S.S_sc has no value to follow"),
        ('"T.S" = { same_as = "base.S" }\n"base.S" = { same_as = "T.S" }', "in a circle: T.S → base.S → T.S"),
        ('"S.S_sc" = { spread = "10 %" }', "vary.S.S_sc: there is no value to spread"),
        ('"T.model" = { catalogue = "turbo" }', "vary.T.model: this names no transformer"),
        ('"T.model" = ["ТДН-16001/110"]', "Did you mean ТДН-16000/110"),
        ("one_of = [1]", "vary.one_of: this must hold named lists of tables"),
        ('one_of.size = [{ "T.S" = "1 kV" }]', "vary.one_of.size[1].T.S: kV is the wrong unit"),
        ('T.uk = "5 %"\nconditions = ["T.uk"]', '"T.uk" is not a comparison'),
        ('T.uk = "5 %"\nconditions = ["T.uk < 5 kV"]', "compares kV with pu"),
        ('T.uk = "5 %"\nconditions = ["I_sub.Q > 0"]', "is no key, step or value. Did you mean I_sub.K"),
        ('T.uk = "5 %"\nconditions = ["__import__(\'os\').getpid() > 0"]', "is no key, step or value"),
        ('T.uk = "5 %"\nconditions = ["S.S_sc > 0"]', "S.S_sc has no number to compare"),
        ('T.uk = "5 %"\nmix.regime.K = { limit = "20 %" }', "vary.mix.regime.K: the solution has no such choice"),
        ('T.uk = "5 %"\nmix.regime.K = { limit = "60 %", normal = "60 %" }', "add up to more than 100 %"),
        ('T.uk = "5 %"\nmix.regime = "20 %"', "vary.mix.regime: this must give a share"),
    ],
)
def test_a_fault_in_vary_is_named(text, message):
    with pytest.raises(InputError, match=f"^own.toml: .*{re.escape(message)}"):
        generate(case_with("stiff-bus", f"[vary]\n{text}"), 1, 1)
