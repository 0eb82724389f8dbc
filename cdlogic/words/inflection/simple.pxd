cimport cython


@cython.locals(
    stem=str, form=str, ending=str, is_ending=bint, cut=Py_ssize_t, kept=Py_ssize_t, forms=list
)
cdef list _forms(list paths, str lemma, bint semitic)


@cython.locals(
    steps=tuple, more=tuple, is_ending=bint, stays_one=bint, cut=Py_ssize_t, back=Py_ssize_t,
    kept=Py_ssize_t, ending=str, added=str, codes=str, more_codes=str, output=str, more_output=str,
    paths=list,
)
cdef list _joined(list firsts, list seconds)
