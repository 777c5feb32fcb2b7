// 附件1 路票
#import "slip.typ": *

#print(() => (grid(
  columns: 100%, rows: (9mm, 8mm, 9mm, 10mm, 8mm, 1fr), row-gutter: 0.6mm, align: center + horizon,
  title(size: 18pt),
  fit(size: 13pt, words("record")),
  fit(size: 15pt, words("train")),
  fit(size: 16pt, words("section")),
  fit(size: 11pt, stamps),
  grid(
    columns: (1fr, auto), rows: 100%, column-gutter: 2mm, align: (left + bottom, right + bottom),
    fit(size: 9pt, words("seal")), text(size: 9pt, words("serial")),
  ),
),))
