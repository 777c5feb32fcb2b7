// What all slips share. Everything typed by people arrives as JSON strings, so none of it is markup.
#let slip = json(bytes(sys.inputs.data))
#let (width, height) = slip.size_mm.map(n => n * 1mm)
#let margin = 4mm
#let padding = 3mm

#let field(name) = slip.fields.at(name, default: "")

// Lets a long run of letters or digits wrap instead of leaving the sheet.
#let breakable(body) = {
  show regex("[!-~]{20,}"): run => run.text.clusters().map(box).join(h(0pt, weak: true))
  body
}

#let blank(value) = if value == "" {
  box(width: 2.4em, stroke: (bottom: 0.4pt), outset: (bottom: 0.2em))
} else {
  underline(offset: 0.2em, stroke: 0.4pt, evade: false, text(stroke: 0.02em, "\u{a0}" + value + "\u{a0}"))
}

// One line of forms/wording.toml.
#let words(name) = slip.lines.at(name).map(span => {
  let body = if span.filled { blank(span.text) } else { span.text }
  // Two lines: one alone is lost among the strokes of a character such as 未.
  let cross(offset, body) = strike(stroke: 0.07em, offset: offset, body)
  if span.struck { cross(-0.24em, cross(-0.48em, body)) } else { body }
}).join()

// Shrinks the body until it fits the space that it is given.
#let fit(body, size: 11pt) = layout(space => {
  let at(size) = block(width: space.width, breakable(text(size: size, body)))
  let tried = size
  while tried > 2pt and measure(at(tried)).height > space.height { tried *= 0.94 }
  at(tried)
})

// Cuts a text into pieces that each fit a space. Needs a context.
#let pieces(whole, width, height, size) = {
  let fits(part) = measure(block(width: width, breakable(text(size: size, part.join())))).height <= height
  let (rest, found) = (whole.clusters(), ())
  while rest.len() > 0 {
    let (low, high) = (1, calc.min(rest.len(), 3000))
    while low < high {
      let middle = calc.quo(low + high + 1, 2)
      if fits(rest.slice(0, middle)) { low = middle } else { high = middle - 1 }
    }
    found.push(rest.slice(0, low).join())
    rest = rest.slice(low)
  }
  found
}

#let title(size: 16pt) = align(center, text(size: size, tracking: 0.25em, stroke: 0.02em, words("title")))

#let stamps = slip.stamps.map(stamp => box(
  stroke: 1pt, radius: if stamp == "副" { 50% } else { 1pt }, inset: 0.3em, text(stroke: 0.02em, stamp),
)).join(h(0.5em))

// The gaps are for the station's seal and the signature, which are put on by hand.
#let signature() = align(right + bottom, fit(size: 10pt)[
  #words("seal")#h(18mm) \
  #v(1mm) #words("date")
])

// A permit or notice: heading, body, and room to sign.
#let paper(body, size: 11.5pt, signing: 20mm) = grid(
  columns: 100%, rows: (auto, 1fr, signing), row-gutter: 3.5mm,
  [#title() #if "serial" in slip.lines { v(-1mm); align(right, text(size: 10pt, words("serial"))) }],
  fit(size: size, { set par(leading: 0.95em, spacing: 0.95em); body }),
  signature(),
)

#let _sheet(body, copy, index, count, framed) = box(width: width, height: height, inset: margin, {
  if slip.practice {
    place(center + horizon, text(size: 60pt, fill: luma(222), "演练"))
  }
  block(width: 100%, height: 100%, stroke: if framed { 0.8pt }, inset: if framed { padding } else { 0pt }, body)
  let marks = (
    if slip.practice { "演练" },
    if slip.reprint > 0 { "补打（第" + str(slip.reprint) + "次）" },
    if copy != "" { copy + "联" },
  ).filter(mark => mark != none)
  place(top + left, dx: 1.5mm, dy: 1.5mm, text(size: 8pt, stroke: 0.02em, marks.join(linebreak())))
  let sheets = if count > 1 { "　第" + str(index + 1) + "页 共" + str(count) + "页" }
  place(bottom + left, dx: 1.5mm, dy: -1.2mm, text(size: 6pt, if not slip.shows_serial { slip.fields.serial } + sheets))
})

#let _cut-marks = for (x, y) in ((0, 0), (0, 1), (1, 0), (1, 1)) {
  let at(dx, dy, angle) = place(
    top + left, dx: x * width + dx, dy: y * height + dy, line(length: 3mm, angle: angle, stroke: 0.3pt),
  )
  at(if x == 0 { -4mm } else { 1mm }, 0mm, 0deg)
  at(0mm, if y == 0 { -4mm } else { 1mm }, 90deg)
}

// `make` returns the sheets of one copy. It runs in a context, so it may measure.
#let print(make, framed: true) = {
  set document(title: slip.fields.serial)
  set text(font: "Noto Sans CJK SC", lang: "zh", size: 11pt)
  set page(width: width, height: height, margin: 0pt) if not slip.a4
  set page(paper: "a4", margin: 15mm) if slip.a4
  set page(paper: "a5", margin: (x: 5mm, y: 12mm), flipped: width > 134mm) if slip.sheet == "a5"
  context {
    let bodies = make()
    let sheets = slip.copies.map(copy => bodies.enumerate().map(
      ((index, body)) => _sheet(body, copy, index, bodies.len(), framed),
    )).flatten()
    for sheet in sheets {
      if slip.a4 {
        align(center, block(breakable: false, below: 14mm, width: width, align(left, { _cut-marks; sheet })))
      } else {
        block(spacing: 0pt, breakable: false, sheet)
      }
    }
  }
}
