"""Pokharel et al.: bulletin boards."""

import statistics

from project import markdown_table

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Estimate, run

EXAMPLE = "bulletin-board"
UNEXPLAINED = "No plain reading of the text gives Tables 3 to 5; independent simulators agree with our values."


def final_size(r0: float, printed: float) -> Claim:
    shares = run(EXAMPLE, 1000, "contacts.places.count=1", f"disease.r0={r0}", only="none")[
        "none"
    ].runs["infected_share"]
    large = Estimate.of([share for share in shares if share > 0.2])
    return Claim(
        f"At R0 {r0}, large outbreaks infect {printed:.0%}",
        large.percent(),
        abs(large.mean - printed) < 0.02,
    )


def section() -> str:
    policies = run(EXAMPLE, 4000)
    none, manual, board, both = (policies[name] for name in ("none", "manual", "board", "both"))
    size, length = (
        statistics.median(none.runs[outcome]) for outcome in ("infected_share", "duration_days")
    )
    gap = Estimate.of(
        [
            ours - theirs
            for ours, theirs in zip(
                board.runs["infected_share"], manual.runs["infected_share"], strict=True
            )
        ]
    )
    claims = [
        *(final_size(r0, printed) for r0, printed in ((1.5, 0.583), (2.25, 0.854), (2.5, 0.89))),
        Claim(
            "Table 2: medians of 88% infected and 176 days",
            f"{size:.0%}; {length:.0f} days",
            abs(size / 0.88 - 1) < 0.1 and abs(length / 176 - 1) < 0.1,
        ),
        Claim(
            "Table 2: means of 69% and 149 days",
            f"{none.infected.percent()}; {none['duration_days']} days",
            abs(none.infected.mean - 0.69) < 0.03,
            "They need a first case with exactly 11 infectious days. With the stated exponential period, 40% of outbreaks die out at once.",
        ),
        Claim(
            "Table 3: outbreaks last 95 days (manual) and 87 (board)",
            f"{manual['duration_days']}; {board['duration_days']}",
            abs(manual["duration_days"].mean - 95) < 15,
            UNEXPLAINED,
        ),
        Claim(
            "Table 4: 5.6% infected (manual) and 9.9% (board)",
            f"{manual.infected.percent()}; {board.infected.percent()}",
            abs(manual.infected.mean - 0.056) < 0.02,
            UNEXPLAINED,
        ),
        Claim(
            "Table 5: R is 1.04 to 1.07 under every policy",
            f"{none['r']} (none); {manual['r']} (manual); {board['r']} (board)",
            none["r"].mean < 1.2,
            "That looks like an average over a whole outbreak, which is always near 1. Ours is measured early, where it can tell policies apart.",
        ),
        Claim(
            "The board is comparable to manual tracing",
            f"It infects {gap.percent()} more of the population",
            abs(gap.mean) < 0.02,
        ),
        Claim(
            "Both together beat manual tracing (not simulated there)",
            f"{both.infected.percent()} against {manual.infected.percent()}",
            both.infected.mean < manual.infected.mean,
        ),
    ]
    axes = panels(
        ("Fig. 3: total infected", "day", "mean people"),
        ("Fig. 5: prevalence", "day", "mean people"),
        ("Fig. 6: incidence", "day", "mean infections a day"),
    )
    for panel, series in zip(axes, ("total_infected", "active", "new_infections"), strict=True):
        for name, policy in policies.items():
            panel.plot(range(1, 401), policy.daily[series, "mean"][1:401], label=name)
    axes[1].legend()
    cells = [
        [
            name,
            policy.infected.percent(),
            *(
                str(policy[outcome])
                for outcome in ("duration_days", "peak_active", "peak_incidence", "r")
            ),
        ]
        for name, policy in policies.items()
    ]
    return f"""## Pokharel et al.: bulletin boards

"A case for location based contact tracing". Example: `bulletin-board`, at 4,000 runs.

{claims_table(claims)}

{markdown_table(["policy", "infected", "duration, days", "peak prevalence", "peak incidence", "R"], cells)}

{figure("pokharel", "Mean infections, prevalence and incidence under five policies")}"""
