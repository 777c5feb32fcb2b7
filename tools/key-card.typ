// The tables of docs/officer/key-card.md on one page.
#set page(paper: "a4", margin: 14mm)
#set document(title: "station-tui key card", date: none)
#set text(font: "Noto Sans CJK SC", size: 9pt, lang: "zh")
#text(size: 16pt)[station-tui 按键卡 Key card]
#context assert.eq(counter(page).final(), (1,), message: "the card no longer fits one page")
#for (title, rows) in json(bytes(sys.inputs.data)) {
  block(above: 1.4em, text(size: 12pt, title))
  table(
    columns: (auto, auto, auto, 1fr), inset: (x: 6pt, y: 4pt), stroke: 0.3pt, fill: (_, y) => if y == 0 { luma(232) },
    ..rows.flatten().map(cell => cell.replace("` `", " / ").replace("`", "")),
  )
}
