// A book that gives each row a page: 交接班簿 and the incident report.
#import "pages.typ": *
#show: pages

#for row in book.rows {
  pagebreak(weak: true)
  table(
    columns: (36mm, 1fr), stroke: 0.4pt, inset: 6pt, fill: (x, _) => if x == 0 { luma(242) },
    ..book.labels.zip(row.map(written)).flatten(),
  )
  v(10mm)
  if book.signatures != () { grid(columns: (1fr,) * book.signatures.len(), ..book.signatures) }
}
