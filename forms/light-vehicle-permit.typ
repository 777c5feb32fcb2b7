// 附件6 轻型车辆使用书. An entry too long for its box goes on a further sheet.
#import "slip.typ": *

#let boxes = (extent: ("公里", 30), purpose: ("使用目的", 40), text: ("注意事项", 160))
#let is-long(name) = field(name).clusters().len() > boxes.at(name).at(1)
#let short(name) = if is-long(name) { "见续页" } else { field(name) }
#let time(name) = field(name + "_hour") + "时" + field(name + "_minute") + "分"
#let cell(body) = fit(size: 8pt, body)

#let front = grid(
  columns: 100%, rows: (12mm, 1fr),
  align(horizon, title(size: 14pt)),
  pad(bottom: 4mm, table(
    columns: (8fr, 9fr, 17fr, 8fr, 20fr, 13fr, 10fr, 8fr, 15fr), rows: (11mm, 1fr, 18mm),
    stroke: 0.6pt, inset: 1mm, align: center + horizon,
    ..([使用日期], [车种], [使用区间], [上下行别], [起讫时间], [使用目的], [负责人], [承认号码], [承认站 \ 车站值班员]).map(
      heading => text(size: 7.5pt, heading),
    ),
    cell[#field("month")月 \ #field("day")日], cell(field("vehicle")),
    cell[自#field("station")站 \ 至#field("to")站 \ #short("extent") 公里], cell(field("side")),
    cell[自#time("from") \ 至#time("until")], cell(short("purpose")), cell(field("lead")), cell(field("record")),
    cell[#field("station") \ #field("officer")],
    text(size: 7.5pt)[注意事项], table.cell(colspan: 8, align: left + horizon, cell(short("text"))),
  )),
)

#print(framed: false, () => {
  let rest = boxes.keys().filter(is-long).map(name => boxes.at(name).at(0) + "：" + field(name)).join("\n")
  let room = (width - 2 * margin, height - 2 * margin - 18mm)
  let more = if rest == none { () } else { pieces(rest, ..room, 9pt) }
  (front,) + more.map(part => grid(
    columns: 100%, rows: (12mm, 1fr), align(horizon, title(size: 14pt)), breakable(text(size: 9pt, part)),
  ))
})
