"""The built-in solver that suits a general program best."""

from bench.mps_export.program import BilevelProgram


def strongest_for(program: BilevelProgram) -> str:
    """The built-in solver to use by default. If none takes the program, `icut` will say why."""
    from bench.solvers.branch_and_bound.standard_form import standard_form
    from bench.solvers.icut import solver as icut
    from bench.solvers.kkt import solver as kkt

    form = standard_form(program)
    ranges = (form.relaxation.upper - form.relaxation.lower)[: form.num_linking]
    suits_icut = not icut.obstacle(form) and (ranges <= 1).all()
    return "icut" if suits_icut or kkt.obstacle(form) else "kkt"
