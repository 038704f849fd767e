import pytest

from faultbook.derive.assignment.windings import parse_group


def iec(group, count):
    high, *lower = parse_group(group, count)
    return high.connection + "".join(f"{'a' if it.is_auto else it.connection.lower()}{it.clock}" for it in lower)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *(("YNd11", "YNd11"), ("ynD", "YNd11"), ("YN/D-11", "YNd11"), ("YN-d-11", "YNd11"), ("Y/Y0", "Yy0")),
        *(("Yн/Δ-11", "YNd11"), ("Ун/Д–11", "YNd11"), ("Y0/Δ-11", "YNd11"), ("Y₀/∆ − 11", "YNd11")),
        *(("Д/Ун-11", "Dyn11"), ("Y/Y0-12", "Yyn0"), ("У/Ун-0", "Yyn0"), ("У/Zн-11", "Yzn11"), ("D/YN-5", "Dyn5")),
    ],
)
def test_two_windings(written, meant):
    assert iec(written, 2) == meant


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *(("YN/D/D-1-1", "YNd1d1"), ("YN/D/Y-1-0", "YNd1y0"), ("YN/D/D-11-11", "YNd11d11"), ("YN/D/D-1", "YNd1d1")),
        *(("YN/YN/D-0-11", "YNyn0d11"), ("YN,yn0,d11", "YNyn0d11"), ("YN/YN/D-11", "YNyn0d11")),
        *(("Ун/Д-Д-11-11", "YNd11d11"), ("YN/d-1/d-11", "YNd1d11"), ("YN-yn0-d11", "YNyn0d11")),
        *(("Y0/Y0/Δ-12-11", "YNyn0d11"), ("Y0/Y/Δ-12-11-11", "YNy0d11"), ("YN/yn0/d-11", "YNyn0d11")),
        *(("Yн авто/Δ-0-11", "YNa0d11"), ("Ун.авто/Д-0-11", "YNa0d11"), ("YNauto/D-0-11", "YNa0d11")),
    ],
)
def test_three_windings(written, meant):
    assert iec(written, 3) == meant


@pytest.mark.parametrize(
    ("written", "count"),
    [("YN/D-1-1", 2), ("YNd11-1", 2), ("YN/D-0", 2), ("YN/D/D-1-2", 3), ("YN/D/D-0", 3), ("Y5d11", 2), ("YNd11", 3)],
)
def test_a_group_that_cannot_be_built_or_says_two_things_is_refused(written, count):
    with pytest.raises(ValueError, match=written):
        parse_group(written, count)
