"""The tables and sentences of the docs that hold a measured figure."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean, geometric_mean, median

from figures import Figures
from report import Row, markdown
from standings import US, best_peer, depth_ratios, grouped, is_proof, peers, races

_WORST = 5
_PACE_EXACT = "PACE 2020 exact"
_PACE_HEURISTIC = "PACE 2020 heuristic"
_FRESH = "not tuned on"


def sections(figures: Figures) -> dict[str, str]:
    writers = {
        "proofs": proofs,
        "hard": hard_proofs,
        "trees": trees,
        "progress": progress,
        "bounds": bounds,
        "orders": orders,
        "large": large_graphs,
        "paper": paper,
        "census": census,
        "many": many_graphs,
        "long": long_proofs,
        "limits": limits,
    }
    texts = {name: write(figures.suites[name]) for name, write in writers.items()}
    return texts | {"setting": setting(figures), "headline": headline(figures.suites)}


def setting(figures: Figures) -> str:
    facts = figures.setting
    return (
        f"All figures on this page come from one run, on {figures.date} at commit "
        f"{facts['commit']}. The machine has {facts['cores']} cores ({facts['processor']}) and "
        f"Python {facts['python']}.\n"
    )


def headline(suites: dict[str, list[Row]]) -> str:
    exact = grouped(suites["proofs"], "kind")[_PACE_EXACT]
    kinds = grouped(suites["trees"], "kind")
    tuned = [row for row in suites["trees"] if row["kind"] != _FRESH]
    seconds = kinds[_FRESH][0]["limit"]
    matrices = suites["orders"]
    counts = {name: sum(map(is_proof, own)) for name, own in grouped(exact, "solver").items()}
    others = ", ".join(f"{name} {counts[name]}" for name in peers(exact))
    rows = [
        [
            f"PACE 2020 instances proved in {exact[0]['limit']} s, of the {len(races(exact))} "
            "with a published depth",
            f"{counts[US]} ({others})",
        ],
        [
            f"depth in {seconds} s over that of the best of {_listed(peers(tuned))}, "
            f"on {len(races(tuned))} graphs",
            _mean_and_worst(depth_ratios(tuned)),
        ],
        [
            f"the same on {len(races(kinds[_FRESH]))} generated graphs that were not tuned on",
            _mean_and_worst(depth_ratios(kinds[_FRESH])),
        ],
        *(
            [
                f"`order`: {name} over METIS's, on {len(matrices)} large graphs",
                _mean_and_worst([row[name] for row in matrices]),
            ]
            for name in ("height", "flops", "time")
        ),
    ]
    return markdown(["what", "figure"], rows)


def proofs(rows: list[Row]) -> str:
    solvers = [US, *peers(rows)]
    counts = (
        [kind, len(races(own))]
        + [sum(map(is_proof, grouped(own, "solver")[name])) for name in solvers]
        for kind, own in (grouped(rows, "kind") | {"**all**": rows}).items()
    )
    pairs = [
        (race[US], min(done, key=lambda row: row["seconds"]))
        for race in races(rows)
        if (done := [row for name, row in race.items() if name != US and is_proof(row)])
    ]
    lost = [(ours, other) for ours, other in pairs if _proof_seconds(ours) > other["seconds"]]
    lost.sort(key=lambda pair: pair[1]["seconds"] - _proof_seconds(pair[0]))
    worst = (
        [ours["graph"], _outcome(ours), f"{other['solver']} {_outcome(other)}"]
        for ours, other in lost[:_WORST]
    )
    return _parts(
        markdown([f"proved in {rows[0]['limit']} s", "graphs", *solvers], counts),
        f"A peer proves {len(pairs)} of these graphs, and is faster than treedepth on {len(lost)}. "
        f"On {sum(other['seconds'] < 1 for _, other in lost)} of those it needs less than a "
        "second. These are the largest losses:",
        markdown(["graph", US, "the faster peer"], worst),
    )


def hard_proofs(rows: list[Row]) -> str:
    proved = (
        [r["graph"], r["vertices"], r["depth"], f"{r['seconds']:.1f}", r["megabytes"]]
        for r in rows
        if is_proof(r)
    )
    left = (
        [r["graph"], r["vertices"], f"{r['lower_bound']}..{r['depth']}", r["limit"]]
        for r in rows
        if not is_proof(r)
    )
    return _parts(
        markdown(["proved", "vertices", "tree-depth", "seconds", "MB"], proved),
        markdown(["not proved", "vertices", "interval", "after seconds"], left),
    )


def trees(rows: list[Row]) -> str:
    others = peers(rows)
    kinds = grouped(rows, "kind")
    ratios = (
        [kind, len(races(own)), *(_mean_and_worst(depth_ratios(own, peer)) for peer in others)]
        for kind, own in (kinds | {"**all**": rows}).items()
    )
    pairs = [(race[US], best_peer(race)) for race in races(rows)]
    pairs.sort(key=lambda pair: pair[1]["depth"] / pair[0]["depth"])
    lost = [(ours, other) for ours, other in pairs if ours["depth"] > other["depth"]]
    worst = (
        [ours["graph"], ours["kind"], ours["depth"], f"{other['solver']} {other['depth']}"]
        for ours, other in lost[:_WORST]
    )
    missing = [
        f"{name} on {count}"
        for name, own in grouped(rows, "solver").items()
        if (count := sum(not row["depth"] for row in own))
    ]
    scores = [
        f"{name} {fmean(100 * r['known'] / (r['depth'] or math.inf) for r in own):.1f}"
        for name, own in grouped(kinds[_PACE_HEURISTIC], "solver").items()
    ]
    return _parts(
        markdown([f"our depth in {rows[0]['limit']} s over that of", "graphs", *others], ratios),
        f"A graph is left out of a column if that peer gave no valid tree: {_listed(missing)}."
        if missing
        else "",
        f"The best peer's tree is shallower than ours on {len(lost)} of the {len(pairs)} graphs, "
        f"and as deep on {sum(ours['depth'] == other['depth'] for ours, other in pairs)}.",
        markdown(["largest losses", "kind", US, "the best peer"], worst) if lost else "",
        f"On PACE's heuristic instances, the scores are {_listed(scores)}.",
    )


def progress(rows: list[Row]) -> str:
    longest = max(row["limit"] or 0 for row in rows)
    last = races(row for row in rows if row["limit"] in (longest, None))
    pairs = [(race[US], best_peer(race)) for race in last]
    lost = [
        f"{other['solver']} on {ours['graph']}, with {other['depth']} against our {ours['depth']}"
        for ours, other in pairs
        if other["depth"] < ours["depth"]
    ]
    ahead = f"a peer is ahead on {len(lost)} of these {len(pairs)} graphs"
    cases = f": {'; '.join(lost)}" if lost else ""
    return f"After {longest} s, {ahead}{cases}.\n"


def bounds(rows: list[Row]) -> str:
    lines = (
        [
            r["graph"],
            f"{r['vertices']:,}",
            f"{r['lower_bound']}..{r['depth']}",
            f"{r['depth'] / r['lower_bound']:.1f}",
        ]
        for r in sorted(rows, key=lambda row: row["lower_bound"] / row["depth"])
    )
    header = ["graph", "vertices", f"interval after {rows[0]['limit']} s", "depth over lower bound"]
    return markdown(header, lines)


def orders(rows: Sequence[Row]) -> str:
    """The summary comes first, and then the graphs from the most flops to the fewest."""
    _, *names = rows[0]
    summaries = [
        {"graph": f"**{title}**"} | {name: summary(row[name] for row in rows) for name in names}
        for title, summary in (("worst", max), ("mean", geometric_mean))
    ]
    lines = [*summaries, *sorted(rows, key=lambda row: -row["flops"])]
    return markdown(
        ["graph", *names], ([r["graph"], *(f"{r[name]:.2f}" for name in names)] for r in lines)
    )


def large_graphs(rows: list[Row]) -> str:
    lines = (
        [
            r["graph"],
            f"{r['vertices']:,}",
            f"{r['read']:.1f}" if "read" in r else "",
            f"{r['seconds']:.1f}",
            f"{r['depth']:.0f}" + ", proved" * r.get("finished", False),
            f"{r['megabytes']:.0f}",
        ]
        for r in rows
    )
    return markdown(
        ["graph", "vertices", "seconds to read", "seconds in all", "depth", "MB"], lines
    )


def paper(rows: list[Row]) -> str:
    def line(method: str, least: int, most: int) -> list[object]:
        own = [r for r in rows if r["solver"] == method and least <= r["vertices"] <= most]
        done = [row for row in own if row["finished"]]
        seconds, megabytes = (max(r[key] for r in done or own) for key in ("seconds", "megabytes"))
        counts = f"{len(done)} of {len(own)}"
        return [f"`{method}`", f"{least} to {most}", counts, f"{seconds:.1f}", megabytes]

    lines = [line("dp", 1, 30), line("fgp", 1, 30), line("fgp", 31, 40), line("fgp", 41, 64)]
    return markdown(["method", "vertices", "proved", "most seconds", "most MB"], lines)


def census(rows: list[Row]) -> str:
    lines = ([r["vertices"], f"{r['graphs']:,}", f"{r['seconds']:.1f}"] for r in rows)
    return markdown(["vertices", "connected graphs", "seconds"], lines)


def many_graphs(rows: list[Row]) -> str:
    lines = (
        [
            f"local threads: {r['threads']}" if "threads" in r else f"Dask workers: {r['workers']}",
            f"{r['solve_many']:.1f}",
            f"{r['batch']:.1f}",
        ]
        for r in rows
    )
    header = [f"seconds for {rows[0]['graphs']:,} graphs", "`solve_many`", "`treedepth batch`"]
    return markdown(header, lines)


def long_proofs(rows: list[Row]) -> str:
    names = "seconds", "kills", "tasks", "merging", "megabytes back"
    lines = ([row["run"], *(row[name] or "" for name in names)] for row in rows)
    header = ["run", "seconds", "kills", "seconds in tasks", "seconds merging", "MB sent back"]
    return markdown(header, lines)


def limits(rows: list[Row]) -> str:
    titles = {
        "time": "seconds past the time limit, for a run that reaches it",
        "signals": "seconds from a signal to the exit",
        "memory": "peak memory over the memory limit",
        "start": "seconds for the command on a tiny graph",
        "numpy": "seconds for Python to import NumPy alone",
    }
    reached = [row for row in rows if row["figure"] >= 0]
    values = {name: [r["figure"] for r in own] for name, own in grouped(reached, "check").items()}
    lines = (
        [title, len(values[name]), f"{median(values[name]):.2f}", f"{max(values[name]):.2f}"]
        for name, title in titles.items()
    )
    return markdown(["what", "runs", "median", "worst"], lines)


def _proof_seconds(row: Row) -> float:
    return row["seconds"] if is_proof(row) else 2 * row["limit"]


def _outcome(row: Row) -> str:
    return f"{row['seconds']:.2f} s" if is_proof(row) else "no proof"


def _mean_and_worst(ratios: Sequence[float]) -> str:
    return f"{geometric_mean(ratios):.2f}, worst {max(ratios):.2f}" if ratios else "no tree"


def _listed(names: Iterable[str]) -> str:
    *most, last = list(names) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def _parts(*parts: str) -> str:
    return "\n".join(part.rstrip("\n") + "\n" for part in parts if part)
