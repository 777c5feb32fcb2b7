// 附件2 绿色许可证
#import "slip.typ": *

#print(() => (paper(size: 12.5pt)[#h(2em)#words("body")],))
