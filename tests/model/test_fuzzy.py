from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, format_number, fuzzy_max


def test_ranking_is_by_expected_then_likely_then_spread():
    ranked = [Fuzzy(4, 4, 7), Fuzzy(4, 4, 8), Fuzzy(5, 5, 5), Fuzzy(4, 5, 6), Fuzzy(0, 5, 10), Fuzzy(1, 1, 18)]
    assert sorted(ranked[3:] + ranked[:3]) == ranked
    assert [number.expected for number in ranked] == [4.75, 5, 5, 5, 5, 5.25]


def test_the_two_max_rules():
    pair = [(0, 5, 20), (7, 8, 9)]
    assert tuple(fuzzy_max(pair, MaxRule.RANK)) == (7, 8, 9)
    assert tuple(fuzzy_max(pair, MaxRule.COMPONENTWISE)) == (7, 8, 20)


def test_sums_are_decimal_and_print_plainly():
    assert str(Fuzzy(0.1, 0.5, 1) + Fuzzy(0.2, 0.5, 2)) == "(0.3, 1, 3)"
    assert [format_number(value) for value in (1e-6, 1e16, 17.0)] == ["0.000001", "10000000000000000", "17"]
