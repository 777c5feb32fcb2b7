// 运统1 列车编组顺序表. The rulebook has no blank of it.
#import "pages.typ": *
#show: pages

#for (name, value) in book.heading [#box[#text(fill: luma(80), name)#h(1.5mm)#text(size: 10pt, value)#h(6mm)] ]

#table(
  columns: book.widths.map(width => width * 1fr), stroke: 0.4pt, inset: (x: 2.5pt, y: 3.2pt),
  align: (x, _) => horizon + if x in (0, 3, 4, 5, 9) { right } else { left },
  table.header(..book.labels.map(label => table.cell(align: center + horizon, fill: luma(242), label))),
  ..book.rows.flatten().map(cell => table.cell(breakable: false, cell)),
)

#text(size: 10pt, book.totals)
#for line in book.findings [#parbreak()#line]

#v(6mm)
#grid(columns: (1fr, 1fr), ..book.signatures.map(who => [#who #box(width: 45mm, stroke: (bottom: 0.4pt))]))
