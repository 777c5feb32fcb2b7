// 附件5 出站/跟踪调车通知书
#import "slip.typ": *

#print(() => (paper(size: 12.5pt)[
  #v(4mm)
  #words("record")

  #words("body")
],))
