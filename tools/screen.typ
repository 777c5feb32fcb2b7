// A terminal of 160 by 45, cell by cell.
#let (across, down) = (6.6pt, 13pt)
#let cells = json(bytes(sys.inputs.data))
#set page(width: 160 * across + 12pt, height: 45 * down + 12pt, margin: 6pt, fill: rgb("121212"))
#set text(font: ("DejaVu Sans Mono", "Noto Sans CJK SC"), size: 11pt, top-edge: 10.2pt, lang: "zh")
#for c in cells {
  place(dx: c.x * across, dy: c.y * down, rect(
    width: across * if c.wide { 2 } else { 1 } + 0.6pt, height: down + 0.6pt, fill: rgb(c.paper),
  ))
}
// Braille is drawn, as this font shows the dots that are not raised too.
#let bits(c) = str.to-unicode(c.text.first()) - 0x2800
#let is-braille(c) = 0 <= bits(c) and bits(c) < 256
#for c in cells.filter(is-braille) {
  for (bit, x, y) in ((1, 0, 0), (2, 0, 1), (4, 0, 2), (64, 0, 3), (8, 1, 0), (16, 1, 1), (32, 1, 2), (128, 1, 3)) {
    if bits(c).bit-and(bit) != 0 {
      place(dx: (c.x + x / 2 + 0.1) * across, dy: (c.y + y / 4 + 0.05) * down, circle(radius: 1.1pt, fill: rgb(c.ink)))
    }
  }
}
#for c in cells.filter(c => c.text != " " and not is-braille(c)) {
  let weight = if c.bold { "bold" } else { "regular" }
  place(dx: c.x * across, dy: c.y * down, text(fill: rgb(c.ink), weight: weight, size: if c.wide { 12.5pt } else { 11pt }, c.text))
}
