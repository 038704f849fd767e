from concurrent.futures import ThreadPoolExecutor
from time import sleep

from faultbook.grader.web.once import Once


def test_a_crowd_that_wants_one_thing_has_it_made_once():
    made = []

    def make(name):
        sleep(0.02)
        made.append(name)
        return name.upper()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(Once(make, 2), "aaaabbbb")) == list("AAAABBBB")
    assert sorted(made) == ["a", "b"]


def test_the_oldest_thing_makes_room_and_is_made_again():
    powers = Once(pow, 2)
    assert [powers(2, exponent) for exponent in (1, 2, 3)] == [2, 4, 8]
    assert [powers.has(2, exponent) for exponent in (1, 2, 3)] == [False, True, True]
    assert powers(2, 1) == 2
