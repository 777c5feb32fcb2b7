// A terminal of 80 by 24, cell by cell.
#let (across, down) = (6.6pt, 14.5pt)
#let cells = json(bytes(sys.inputs.data))
#set page(width: 80 * across + 12pt, height: 24 * down + 12pt, margin: 6pt, fill: rgb("121212"))
#set text(font: ("DejaVu Sans Mono", "Noto Sans CJK SC"), size: 11pt, top-edge: 11pt, lang: "zh")
#for c in cells {
  place(dx: c.x * across, dy: c.y * down, rect(
    width: across * if c.wide { 2 } else { 1 } + 0.6pt, height: down + 0.6pt, fill: rgb(c.paper),
  ))
}
#for c in cells.filter(c => c.text != " ") {
  let weight = if c.bold { "bold" } else { "regular" }
  place(dx: c.x * across, dy: c.y * down, text(fill: rgb(c.ink), weight: weight, size: if c.wide { 12.5pt } else { 11pt }, c.text))
}
