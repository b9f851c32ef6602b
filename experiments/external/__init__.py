"""Programs that csplab is compared with: XCSP3 and FlatZinc solvers, and nauty."""
