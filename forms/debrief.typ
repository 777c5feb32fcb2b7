// The debrief of a drill.
#import "pages.typ": *
#show: pages

#text(size: 13pt, book.summary.first())
#for line in book.summary.slice(1) [#parbreak()#line]

#if book.rows.len() == 0 { book.faultless } else {
  table(
    columns: (auto, 3fr, 6fr, 3fr, auto), stroke: 0.4pt, inset: 5pt, align: left + horizon,
    table.header(..book.labels.map(label => table.cell(fill: luma(242), label))),
    ..book.rows.flatten(),
  )
}

#v(12mm)
#grid(columns: (1fr, 1fr), ..book.signatures.map(who => [#who #box(width: 50mm, stroke: (bottom: 0.4pt))]))
