// A sheet of a permit's size with two rulers, to show that a printer neither scales nor crops.
#import "slip.typ": *

#let ruler(length, angle) = rotate(angle, origin: top + left, {
  place(line(length: length * 1mm, stroke: 0.4pt))
  for at in range(length + 1) {
    let long = if calc.rem(at, 10) == 0 { 4mm } else if calc.rem(at, 5) == 0 { 2.8mm } else { 1.6mm }
    let side = if angle == 0deg { 90deg } else { -90deg }
    place(dx: at * 1mm, line(length: long, angle: side, stroke: 0.25pt))
  }
})

#print(() => ({
  place(dx: 8mm, ruler(100, 0deg))
  place(dy: 8mm, ruler(60, 90deg))
  for at in range(0, 101, step: 10) { place(dx: 3mm + at * 1mm, dy: 5mm, box(width: 10mm, align(center, text(size: 7pt, str(at))))) }
  for at in range(10, 61, step: 10) { place(dx: 5mm, dy: 7mm + at * 1mm, text(size: 7pt, str(at))) }
  place(dx: 14mm, dy: 14mm, box(width: 98mm, {
    align(center, text(size: 14pt, stroke: 0.02em, field("title")))
    text(size: 9.5pt, field("text"))
  }))
},))
