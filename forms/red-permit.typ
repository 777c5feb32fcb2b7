// 附件3 红色许可证, and its notice when that goes alone
#import "slip.typ": *

#print(() => (paper(size: 10pt, signing: 14mm)[
  #h(2em)#words("body")

  #align(center, text(size: 1.3em, tracking: 0.25em, stroke: 0.02em, words("notice")))

  #words("theirs")

  #words("ours")
],))
