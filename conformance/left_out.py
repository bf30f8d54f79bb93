"""The tests that are not run, by file and name, and why."""

_MESSAGE = "it compares HiGHS's own message text"

LEFT_OUT = {
    "test_linprog::test_highs_status_message": _MESSAGE,
    "test_linprog::TestLinprogHiGHSSimplexDual::test_maxiter": (
        "it needs HiGHS's iteration count: we solve the model within the limit of three"
    ),
    "test_linprog::test_integrality_without_highs": (
        "it wants `integrality` dropped under 'highs-ds' and 'highs-ipm', "
        "where programs written for our first release rely on its being honoured"
    ),
    "test_milp::test_result": _MESSAGE,
    "test_cvxpy::test_standard[test_lp_7]": "it is only for the solver SDPA, in multiple precision",
}
