from hypothesis import given
from hypothesis import strategies as st

from bench.mps_export.arrays import as_names
from bench.mps_export.libraries.names import fit_names

awkward = st.sampled_from(["", "z0", "z1", "a", "a_2", "a 2", "*a", "_*a", "a\n2", "a\u00a02"])


@given(st.lists(awkward | st.text(max_size=3), max_size=12))
def test_any_names_become_fit_and_fit_ones_are_kept(names):
    fitted = as_names("names", fit_names(names, "z", "variable"), len(names), "z")
    for name in {"z0", "z1", "a", "a_2", "_*a"} & set(names):
        assert fitted[names.index(name)] == name
