from fractions import Fraction

from hypothesis import strategies as st


@st.composite
def matrices(draw, least, most):
    """With many ties and zeros or with few, and with up to two more rows than goods."""
    goods = draw(st.integers(least, most))
    entries = draw(
        st.sampled_from([[0, 0, 1, 2, 3], [0, 1, Fraction(1, 3), Fraction(5, 2), 10**20], range(50, 99)])
    )
    row = st.lists(st.sampled_from(entries), min_size=goods, max_size=goods)
    return draw(st.lists(row, min_size=1, max_size=goods + 2))
