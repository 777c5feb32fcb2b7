// The score sheet of a quiz.
#import "pages.typ": *
#show: pages

// A lamp is its colour, or that of each half, and a mark. The words beside it say the same in black and white.
#let lamp((colours, mark)) = {
  let fill = if colours.len() == 1 { rgb(colours.first()) } else { gradient.linear(..colours.map(rgb)).sharp(2) }
  [#box(circle(radius: 0.42em, fill: fill, stroke: 0.4pt), baseline: 0.05em)#mark ]
}

#text(size: 13pt, book.summary.first())
#for line in book.summary.slice(1) [#parbreak()#line]

#set table.cell(breakable: false)
#table(
  columns: (auto, 5fr, 2fr, 4fr, auto), stroke: 0.4pt, inset: 4pt, align: left + horizon,
  table.header(..book.labels.map(label => table.cell(fill: luma(242), label))),
  ..book.rows.enumerate(start: 1).map(((number, row)) => (
    str(number),
    [#row.question \ #row.lamps.map(lamp).join()#row.look],
    row.given,
    [#row.right#if row.why != "" [\ #text(size: 0.85em, row.why)]],
    row.result,
  )).flatten(),
)

#v(10mm)
#grid(columns: (1fr, 1fr), ..book.signatures.map(who => [#who #box(width: 50mm, stroke: (bottom: 0.4pt))]))
