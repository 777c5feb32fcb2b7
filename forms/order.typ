// 附件4 调度命令. A text too long for the sheet goes on over further, numbered sheets.
#import "slip.typ": *

#let label-width = 20mm
#let text-height = 56mm
#let inset = 1.8mm
#let room = (width - 2 * margin - label-width - 2 * inset, text-height - 2 * inset)

#let sheet(addressees, body, size) = grid(
  columns: 100%, rows: (10mm, 8mm, auto, 1fr),
  align(horizon, { title(); place(right + horizon, text(size: 9pt, stamps)) }),
  align(right + horizon, fit(size: 10.5pt, words("date"))),
  table(
    columns: (label-width, 1fr, 24mm, 32mm), rows: (14mm, text-height), stroke: 0.6pt, inset: inset,
    align: (x, y) => if calc.even(x) { center + horizon } else if y == 0 { left + horizon } else { left + top },
    [受令处所], fit(addressees), [调度员姓名], fit(field("by")),
    [内　容], table.cell(colspan: 3, breakable(text(size: size, body))),
  ),
  pad(top: 2mm, right: 22mm, align(right + horizon, fit(size: 10pt, words("seal")))),
)

#print(framed: false, () => {
  let (addressees, body) = (field("addressees"), field("text"))
  if addressees.clusters().len() > 80 {
    body += "\n受令处所：" + addressees
    addressees = "见内容"
  }
  let size = (12pt, 11pt, 10pt).find(size => pieces(body, ..room, size).len() <= 1)
  if size == none { size = 10pt }
  let parts = pieces(body, ..room, size)
  (if parts == () { ("",) } else { parts }).map(part => sheet(addressees, part, size))
})
