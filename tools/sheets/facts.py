"""The lines of a template's first screen."""

from tools.kit import FIXED, SCIENTIFIC, Calls, Fact, Live, Switch

SIZE_BY_POF = "SizeByPof"


def verdict_facts(study: Calls, basis: str) -> list[Fact]:
    return [
        Fact("Verdict", study.verdict(), note=study.not_assessed()),
        Fact("Probability of failure", study.call("POF"), SCIENTIFIC, basis),
        Fact("Target", study.result("target"), SCIENTIFIC),
        Fact("Utilisation ratio", study.call("UR"), FIXED, "the code check"),
    ]


def cumulative_facts(study: Calls) -> list[Fact]:
    """For a POF that grows with the years, whose last year meets the target."""
    verdict, pof, target, ur = verdict_facts(study, "over all the years")
    return [verdict, Fact("Annual POF", study.result("annual_pof"), SCIENTIFIC, "in the last year"), target, pof, ur]


def frequency_facts(study: Calls, basis: str) -> list[Fact]:
    return [
        Fact("Verdict", study.verdict(), note=study.not_assessed()),
        Fact("Failure frequency", study.call("POF"), SCIENTIFIC, basis),
        Fact("Target", study.result("target"), SCIENTIFIC, "per year"),
        Fact("Frequency over target", Live(f"{study.call('POF')}/{study.result('target')}"), FIXED),
    ]


def size_for(study: Calls, name: str, goal: str) -> Live:
    """The input `name` that just meets `goal`. A pipe that needs no concrete at all is good news, not an error."""
    return study.call("SOLVE", name, goal=goal, if_always_met="any will do")


def _unit_and_limit(study: Calls, name: str, goal: str) -> str:
    """What stands beside a solved size: its unit, and the limit that stopped the search, if one did."""
    limit = f"INDEX({study.call('TABLE', 'solution', solve=name, goal=goal)},2,4)"
    return f'IFERROR(VLOOKUP("{name}",Inputs,3,FALSE)&"","")&IFERROR(IF({limit}="","",", at the limit "&{limit}),"")'


def size_to_pass(study: Calls, name: str) -> Live:
    """The input `name` that meets both the code check and the target. It can take seconds, so it has a switch."""
    return Live(f'IF({SIZE_BY_POF}="yes",{size_for(study, name, "pass")},"off")')


def sizing_facts(study: Calls, label: str, name: str, *, by_pof: bool = False) -> list[Fact]:
    """The code check alone can ask for much less than the target does, so each figure says what it meets."""
    choices = ("yes", "no") if by_pof else ("no", "yes")
    to_pass = Live(f'IF({SIZE_BY_POF}="yes",{_unit_and_limit(study, name, "pass")},"")')
    return [
        Fact(f"{label} for UR = 1", size_for(study, name, "ur"), "0.00", Live(_unit_and_limit(study, name, "ur"))),
        Fact(f"{label} for UR and target", size_to_pass(study, name), "0.00", to_pass),
        Fact("Solve for the target too", Switch(SIZE_BY_POF, choices), note="" if by_pof else "slower"),
    ]
