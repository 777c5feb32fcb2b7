// The train graph and the track chart, on a ten-minute grid. Passenger trains are red, as on a dispatcher's graph.
#import "pages.typ": *
#show: pages

#let colours = (passenger: rgb("#c00000"), other: rgb("#0030a0"), closure: rgb("#c00000"), limit: rgb("#c00000"))
#let inks = (red: rgb("#c00000"), blue: rgb("#0030a0"), black: black)
#let left-margin = 22mm
#let width = book.size_mm.at(0) * 1mm - 20mm - left-margin - 4mm
#let room = book.size_mm.at(1) * 1mm - 38mm - 24mm
#let pad2(number) = if number < 10 { "0" + str(number) } else { str(number) }
#let centred(x, y, body) = place(dx: x - 4mm, dy: y - 4mm, box(width: 8mm, height: 8mm, align(center + horizon, body)))

#for sheet in book.pages {
  pagebreak(weak: true)
  let unit = calc.min(room / (sheet.height + 0.3), if book.bars { 16mm } else { 70mm })
  let height = (sheet.height + 0.3) * unit
  let x(minute) = (minute - sheet.start) / book.minutes * width
  let y(level) = (level + 0.15) * unit
  [#sheet.day #h(1fr) #book.legend]
  v(7mm)
  h(left-margin)
  box(width: width, height: height, {
    for step in range(book.minutes + 1) {
      let clock = sheet.clock + step
      if calc.rem(clock, 10) == 0 {
        let (hour, minute) = (calc.rem(calc.quo(clock, 60), 24), calc.rem(clock, 60))
        let pen = if minute == 0 { 0.7pt + luma(110) } else if minute == 30 {
          (paint: luma(140), thickness: 0.4pt, dash: "dashed")
        } else { 0.25pt + luma(180) }
        place(dx: x(sheet.start + step), line(angle: 90deg, length: height, stroke: pen))
        if calc.rem(minute, 30) == 0 { place(dx: x(sheet.start + step) - 3mm, dy: -4mm, pad2(hour) + ":" + pad2(minute)) }
      }
    }
    for (level, name) in sheet.levels {
      place(dy: y(level), line(length: width, stroke: 0.4pt + luma(120)))
      place(dx: -left-margin, dy: y(level) - 1.2mm, box(width: left-margin - 2mm, align(right, text(size: 8pt, name))))
    }
    place(box(width: width, height: height, clip: true, for s in sheet.strokes {
      let ink = if s.pen == none { colours.at(s.kind) } else { inks.at(s.pen.ink) }
      let paint = if s.staged { ink } else if s.planned { ink.lighten(if s.pen == none { 40% } else { 60% }) } else { ink }
      let (x1, y1, x2, y2) = (x(s.x1), y(s.y1), x(s.x2), y(s.y2))
      let thickness = if s.kind == "closure" { 2pt } else if book.bars { 2.5pt } else if s.planned { 0.4pt } else { 0.9pt }
      let dash = if s.staged { "dash-dotted" } else if s.planned and not book.bars { "dashed" } else if (
        s.kind == "limit" or (s.pen != none and s.pen.dashed)
      ) { (5pt, 3pt) }
      if book.bars { x2 = calc.max(x2, x1 + 0.6mm) }
      place(line(start: (x1, y1), end: (x2, y2), stroke: (paint: paint, thickness: thickness, dash: dash)))
      // One line of two is closed: blue dashes above the bar for the up line, and below it for the down line.
      if s.kind == "closure" and s.side != 0 {
        let off = s.side * 0.9mm
        place(line(start: (x1, y1 + off), end: (x2, y1 + off), stroke: (paint: inks.blue, thickness: 0.7pt, dash: "dashed")))
      }
      if s.pen != none and s.pen.mark != "" and y1 != y2 and not s.planned {
        let fill = inks.at(if s.pen.mark_ink == none { s.pen.ink } else { s.pen.mark_ink })
        centred(x1 + (x2 - x1) * 0.35, y1 + (y2 - y1) * 0.35, text(size: 6.5pt, fill: fill, s.pen.mark))
      }
      // Planned and actual numbers sit at different places along their lines, so that both can be read.
      let along = if y1 == y2 { 0 } else if s.planned { 0.12 } else { 0.55 }
      let from = if y1 == y2 { calc.max(x1, 0mm) } else { x1 }
      if s.label == "" { continue }
      place(dx: from + (x2 - x1) * along, dy: y1 + (y2 - y1) * along, rotate(
        if y1 == y2 { 0deg } else { calc.atan2((x2 - x1) / 1mm, (y2 - y1) / 1mm) }, origin: top + left,
        box(width: 30mm, move(dy: if s.side < 0 { -3.4mm } else { -2.6mm }, text(size: 6pt, fill: paint, s.label))),
      ))
    }))
    for note in sheet.at("notes", default: ()) {
      let away = if note.circled { 3.4mm } else { 1mm }
      let figure = text(size: 5.5pt, fill: inks.at(note.ink), note.text)
      centred(
        x(note.x) + if note.before { -away } else { away }, y(note.y) + if note.above { -1.9mm } else { 1.9mm },
        if note.circled { circle(radius: 1.7mm, inset: 0pt, stroke: 0.4pt + inks.at(note.ink), align(center + horizon, box(width: 6mm, figure))) } else { figure },
      )
    }
  })
}
