// Any book as a table: 行车日志, the registers, and 附件7 调度命令登记簿.
#import "pages.typ": *
#show: pages

#table(
  columns: book.widths.map(width => width * 1fr), stroke: 0.4pt, inset: (x: 2.5pt, y: 4.5pt), align: left + horizon,
  table.header(..book.header.map(cell => table.cell(
    x: cell.x, y: cell.y, colspan: cell.width, rowspan: cell.height, align: center + horizon, fill: luma(242),
    cell.text,
  ))),
  ..book.rows.map(row => row.map(written)).flatten(),
)
