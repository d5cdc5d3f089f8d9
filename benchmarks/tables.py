"""Tables in Markdown, ready for the manual."""


def markdown(table, digits=3):
    def cell(value):
        if isinstance(value, str):
            return value
        return "" if value != value else f"{value:,.{0 if value == round(value) > 1 else digits}f}"

    rows = [["", *table.columns], ["---"] + ["---:"] * table.shape[1]]
    rows += [[name, *map(cell, values)] for name, *values in table.itertuples()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
