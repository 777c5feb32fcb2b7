// The page of a book. Nothing is red: the registers allow no red ink.
#let book = json(bytes(sys.inputs.data))

// A cell is a list of (text, struck).
#let written(cell) = [#cell.map(((words, struck)) => if struck { strike(stroke: 0.6pt, offset: -0.35em, words) } else { words }).join(linebreak())]

#let pages(body) = {
  set document(title: book.title)
  set text(font: "Noto Sans CJK SC", lang: book.language, size: book.font_pt * 1pt)
  set par(leading: 0.5em)
  show regex("[!-~]{13,}"): run => run.text.clusters().map(box).join(h(0pt, weak: true))
  set page(
    width: book.size_mm.at(0) * 1mm, height: book.size_mm.at(1) * 1mm, margin: (x: 10mm, top: 24mm, bottom: 14mm),
    header: grid(
      columns: (1fr, auto, 1fr), column-gutter: 4mm, align: (left + bottom, center + bottom, right + bottom),
      text(size: 9pt, book.station), text(size: 15pt, stroke: 0.02em, book.title), text(size: 9pt, book.period),
    ),
    footer: context align(center, text(size: 8pt, counter(page).display("1 / 1", both: true))),
  )
  body
}
