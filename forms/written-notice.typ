// 附件8 书面通知
#import "slip.typ": *

#print(() => (paper(size: 12.5pt)[
  #v(2mm)
  #words("driver")

  #h(2em)#words("body")
],))
