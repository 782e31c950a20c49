import pytest

from tests.comparisons import PAGE, comparisons, table_of


@pytest.fixture(scope="module")
def found(reference):
    return comparisons(reference)


def test_every_comparison_is_within_what_is_allowed_or_is_marked_as_missed(found):
    assert [one.title for one in found if (one.worst <= one.allowed) == one.is_missed] == []
    assert [len(one.pairs) for one in found[:4]] == [33, 20, 7, 6]


def test_the_manual_has_todays_figures(found):
    assert table_of(found) in PAGE.read_text("utf-8")
