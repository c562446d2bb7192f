"""The report of `optimize`."""

from rich.table import Table
from rich.text import Text

from burnproof.optimum import Candidate, Optimum
from burnproof.terminal.console import Report, add_row, heading, line, note, table
from burnproof.terminal.verdict import closing_lines, timeline
from burnproof.verifying import Verdict
from validation.wording import clock


def optimum_report(optimum: Optimum, with_front: bool) -> Report:
    yield line(optimum.name, "bold")
    if with_front and optimum.front:
        yield heading("The front: each plan is the cheapest that ends by then")
        yield _front(optimum)
    if optimum.verdict is None:
        yield line("")
        yield from map(note, optimum.notes)
        yield Text.assemble(("No plan meets the limits.", "bold red"), f" {_nearest(optimum)}")
        return
    yield heading("The new plan, as flown")
    yield timeline(optimum.verdict._judged)
    yield line("")
    yield from map(note, optimum.notes)
    if own := optimum.original:
        yield line(f"Your plan: {_price(own)}")
    yield line(f"This plan: {_price(optimum.verdict)}")
    if own:
        yield line(_saving(own, optimum.verdict), "bold")
    if optimum.floor_dv_km_s:
        yield line(f"The transfers alone take {optimum.floor_dv_km_s * 1000:,.3f} m/s.")
    yield from closing_lines(optimum.verdict._judged)


def _price(plan: Candidate | Verdict) -> str:
    return f"{plan.total_dv_km_s * 1000:,.3f} m/s in {plan.duration_s:,.2f} s ({clock(plan.duration_s)})"


def _saving(own: Candidate, new: Verdict) -> str:
    dv = round((own.total_dv_km_s - new.total_dv_km_s) * 1000, 3)
    time = own.duration_s - new.duration_s
    when = (
        "at the same time" if abs(time) < 0.5 else f"{clock(abs(time))} {'sooner' if time > 0 else 'later'}"
    )
    return f"It {'saves' if dv >= 0 else 'spends a further'} {abs(dv):,.3f} m/s, and ends {when}."


def _nearest(optimum: Optimum) -> str:
    nearest = optimum.nearest
    if nearest is None:
        return "None was found at all. Lower min_altitude, or shorten the stays."
    # Rounded up, so that the figure shown can be asked for.
    time = f"{int(nearest.duration_s) + 1} s"
    dv = f"{int(nearest.total_dv_km_s * 1e6 + 1) / 1000:.3f} m/s"
    late = optimum.deadline_s is not None and nearest.duration_s > optimum.deadline_s + 1e-6
    if late and optimum.max_dv_km_s is not None and nearest.total_dv_km_s > optimum.max_dv_km_s:
        return f"Neither can be met alone. The fastest plan takes {time} and {dv}."
    if late:
        return f"The nearest deadline that can be met is {time} ({clock(nearest.duration_s)}), for {dv}."
    return f"The nearest budget that can be met is {dv}, in {time} ({clock(nearest.duration_s)})."


def _front(optimum: Optimum) -> Table:
    grid = table(">Ends at", ">Seconds", ">Δv m/s", ">Over floor", "")
    own, chosen = optimum.original, optimum.verdict
    rows = [*optimum.front, *([own] if own and not any(one is own for one in optimum.front) else [])]
    for one in sorted(rows, key=lambda row: (round(row.duration_s, 3), row.total_dv_km_s)):
        taken = (
            chosen is not None
            and abs(one.duration_s - chosen.duration_s) + abs(one.total_dv_km_s - chosen.total_dv_km_s) * 1e4
            < 0.1
        )
        remark = ", ".join(["your plan"] * (one is own) + ["chosen"] * taken)
        costs = (
            f"{abs(dv) * 1000:,.3f}"
            for dv in (one.total_dv_km_s, one.total_dv_km_s - (optimum.floor_dv_km_s or 0))
        )
        add_row(
            grid,
            clock(one.duration_s),
            f"{one.duration_s:,.0f}",
            *costs,
            remark,
            style="green" if taken else "yellow" if remark else "",
        )
    return grid
