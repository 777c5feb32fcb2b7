// 调车作业通知单 (第288条): forty moves to a sheet in two columns, over a sketch of the tracks as they stand before them.
#import "slip.typ": *

#let cells(text) = text.split("\u{3000}")
#let rows(name) = if field(name) == "" { () } else { field(name).split("\n").map(cells) }
#let per-column = 20
#let heading = cells(slip.lines.columns.map(span => span.text).join())

#let half(moves) = table(
  columns: (7.5mm, 9mm, 7.5mm, 7.5mm, 1fr), rows: 5mm, stroke: 0.4pt, inset: (x: 0.5mm, y: 0.9mm), align: center + horizon,
  ..heading.map(name => text(size: 8pt, name)),
  ..range(per-column).map(index => {
    let move = moves.at(index, default: ("",) * 5)
    let sign = move.at(2).replace("-", "−")
    (
      text(size: 9pt, move.at(0)), fit(size: 10pt, text(stroke: 0.02em, move.at(1))), text(stroke: 0.04em, sign),
      text(size: 10pt, stroke: 0.02em, move.at(3)), align(left, fit(size: 7.5pt, move.slice(4).join(" "))),
    )
  }).flatten(),
)

// The up end is on the left, as on the screen. The tracks of the plan are drawn heavy.
#let sketch = layout(space => {
  let (tracks, worked) = (rows("sketch"), cells(field("worked")))
  let step = calc.min(space.height / calc.max(tracks.len(), 1), 6mm)
  let (size, middle) = (calc.min(step * 0.62, 8pt), step * tracks.len() / 2 + step * 0.3)
  let (lead, first, last) = (18mm, 28mm, space.width - 28mm)
  let rail(from, to, heavy) = place(line(start: from, end: to, stroke: if heavy { 1.3pt } else { 0.35pt }))
  let at(end) = field("end") == end
  for (index, (label, standing)) in tracks.enumerate() {
    let (y, heavy) = (step * (index + 0.85), label in worked)
    rail((first, y), (last, y), heavy)
    rail((lead, middle), (first, y), heavy and at("上行"))
    rail((last, y), (space.width - lead, middle), heavy and at("下行"))
    place(dx: first + 2mm, dy: y - size - 0.3mm, text(size: size, label + "道\u{3000}" + standing))
  }
  for (end, x, names) in if tracks.len() > 0 { (("上行", 0mm, "toward_up"), ("下行", space.width - lead, "toward_down")) } else { () } {
    rail((x, middle), (x + lead, middle), at(end))
    place(dx: x, dy: middle - 9mm, box(width: lead, height: 8mm, align(center + bottom, fit(size: 7.5pt, field(names)))))
    place(dx: x, dy: middle + 1.5mm, box(width: lead, align(center, text(size: 7.5pt, end + "端" + if at(end) { "\n机车" }))))
  }
})

#let sheet(moves) = grid(
  columns: 100%, rows: (9mm, 6mm, 6.5mm, auto, 1fr, 7mm),
  align(horizon, title()),
  align(right + horizon, fit(size: 9.5pt, words("number"))),
  align(horizon, fit(size: 9.5pt, words("engine"))),
  grid(
    columns: (1fr, 1fr), column-gutter: 2mm,
    half(moves), half(moves.slice(calc.min(per-column, moves.len()))),
  ),
  pad(y: 2mm, sketch),
  align(right + horizon, fit(size: 9.5pt, words("seal"))),
)

#print(framed: false, () => if rows("moves") == () { (sheet(()),) } else { rows("moves").chunks(2 * per-column).map(sheet) })
