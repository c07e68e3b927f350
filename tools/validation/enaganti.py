"""Enaganti et al.: the degree of quarantine."""

from typing import Any

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Estimate, Policy, cheapest, run

WHOLE_DEGREES = "degree-0 degree-1 degree-2 degree-3 degree-4"
DAYS = {
    "symptomatic_days": "symptomatic",
    "asymptomatic_days": "asymptomatic",
    "confined_days": "confined",
}


def on_graph(people: int, link_chance: float, *settings: str) -> dict[str, Policy]:
    graph = (
        f"population.size={people}",
        f"contacts.community.mean_degree={(people - 1) * link_chance}",
    )
    return run("quarantine-degree", 200, *graph, *settings, only=WHOLE_DEGREES)


def means(policies: dict[str, Policy], outcome: str) -> list[float]:
    return [policy[outcome].mean for policy in policies.values()]


def listed(policies: dict[str, Policy], outcome: str) -> str:
    return "; ".join(str(policy[outcome]) for policy in policies.values())


def optimum(
    paper: str, expected: int, policies: dict[str, Policy], reason: str = "No reason is known."
) -> Claim:
    best = cheapest(policies)
    return Claim(
        paper,
        f"{best}. Costs by degree: {listed(policies, 'cost')}",
        best == f"degree-{expected}",
        reason,
    )


def draw(panel: Any, policies: dict[str, Policy], with_cost: bool = True) -> None:
    for index, (outcome, label) in enumerate(DAYS.items()):
        heights = [days / 1000 for days in means(policies, outcome)]
        panel.bar(
            [degree + (index - 1) * 0.27 for degree in range(len(policies))],
            heights,
            0.27,
            label=label,
        )
    if with_cost:
        panel.plot(
            [cost / 1000 for cost in means(policies, "cost")], "ko-", label="cost at (1, 2, 3)"
        )
    panel.set_xticks(range(len(policies)))


def prevented_by_isolation(policies: dict[str, Policy]) -> Estimate:
    pairs = zip(
        policies["degree-0"].runs["infected"], policies["degree-1"].runs["infected"], strict=True
    )
    return Estimate.of([1 - isolating / idle for idle, isolating in pairs])


def section() -> str:
    graph, grid = on_graph(2000, 0.006), run("quarantine-degree-grid", 2000)
    sparse, large = on_graph(5000, 0.0015), on_graph(10000, 0.001)
    countries = {
        name: run("households", 200, f"contacts.home.country={name}")
        for name in ("netherlands", "usa", "india", "afghanistan")
    }
    prevented = {name: prevented_by_isolation(policies) for name, policies in countries.items()}
    infected = means(graph, "infected")
    claims = [
        Claim(
            "Infections fall as the degree rises",
            listed(graph, "infected"),
            infected == sorted(infected, reverse=True),
        ),
        *(
            Claim(
                f"Days confined do not simply rise with degree on {name}",
                listed(policies, "confined_days"),
                means(policies, "confined_days") != sorted(means(policies, "confined_days")),
            )
            for name, policies in (("G(5000, 0.0015)", sparse), ("G(10000, 0.001)", large))
        ),
        optimum("Degree 3 is cheapest on G(2000, 0.006)", 3, graph),
        optimum(
            "Degree 1 is cheapest on the grid",
            1,
            grid,
            "The margin is narrow and turns on transmission, which the paper does not state: see the next row.",
        ),
        optimum(
            "(The same, at the transmission of the authors' tool, 0.1)",
            1,
            run("quarantine-degree-grid", 2000, "disease.transmission=0.1"),
        ),
        optimum(
            "Degree 0 is cheapest on G(2000, 0.02) at prices (1, 2, 5)",
            0,
            on_graph(2000, 0.02, "costs.symptomatic_day=5"),
        ),
        *(
            optimum(
                f"With {error}% tracing error, degree {best} is cheapest on G(2000, 0.007)",
                best,
                on_graph(2000, 0.007, f"policies.*.tracing.recall={100 - error}%"),
                "These optima are fragile: the costs are close, and turn on unstated parameters.",
            )
            for error, best in ((0, 3), (20, 4), (40, 0))
        ),
        Claim(
            "Isolation helps most where households are small",
            "Infections prevented: "
            + "; ".join(f"{name} {share.percent()}" for name, share in prevented.items()),
            prevented["netherlands"].mean > prevented["india"].mean > prevented["afghanistan"].mean,
        ),
    ]
    labels = ("degree of quarantine", "thousand person-days")
    axes = panels(
        ("Fig. 3: G(5000, 0.0015)", *labels),
        ("Fig. 6: G(2000, 0.006)", *labels),
        ("Fig. 7: the grid", *labels),
    )
    for panel, policies in zip(axes, (sparse, graph, grid), strict=True):
        draw(panel, policies, with_cost=policies is not sparse)
    axes[2].legend()
    degrees = figure("enaganti-degrees", "Days ill and confined, and cost, by degree of quarantine")
    axes = panels(*((f"Fig. 5: {name}", *labels) for name in countries))
    for panel, policies in zip(axes, countries.values(), strict=True):
        draw(panel, policies, with_cost=False)
        panel.set_ylim(
            0,
            1.05
            * max(max(means(each, outcome)) for each in countries.values() for outcome in DAYS)
            / 1000,
        )
    axes[0].legend(loc="upper right")
    return f"""## Enaganti et al.: the degree of quarantine

"Containing Covid: 'To trace or not to trace?' - That is not the question!". Examples:
`quarantine-degree`, `quarantine-degree-grid` and `households`. Lists run from degree 0 upwards.
Following the authors' tool, 1% start exposed, 30% are asymptomatic, cases are held until they
recover, and nobody is traced through a person already confined.

{claims_table(claims)}

{degrees}

{figure("enaganti-households", "Days ill and confined by degree of quarantine, in four countries")}"""
